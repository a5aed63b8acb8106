// What solver/plots/figure.py and psiweb/pages send for a diagram, and what the scripts make of it.
import type { Point } from "../lib/geometry.js";

/** The first and the last minute in sight. */
export type View = number[];

export interface Station {
  node: string;
  name: string;
  position: number;
}

export interface TrainFacts {
  run: string;
  repetition: number;
  label: string;
  dayBefore: boolean;
  /** The index of its first point among the events of its run. */
  event: number;
  /** Of each stop of its run. Left out if it has none. */
  platforms?: (string | null)[];
}

export interface TrainPoint {
  position: number;
  minute: number;
}

export interface Train extends TrainFacts {
  line: string;
  color: string;
  /** Departure, arrival, departure, … */
  points: TrainPoint[];
}

export interface DrawnTrain extends Train {
  pixels: Point[];
}

/** The nearest train, and the index of the point at which the nearest piece of it begins. */
export interface Hit {
  train: DrawnTrain;
  piece: number;
  distance: number;
}

export interface Trace {
  /** A null ends each train. */
  x: (number | null)[];
  y: (number | null)[];
  line: { color?: string };
  name?: string;
  meta: { layer: string; line: string; trains: TrainFacts[]; closed?: boolean };
}

export interface Meta {
  swapped: boolean;
  window: View;
  stations: Station[];
  importance: number[];
}

export interface Layout {
  xaxis: { range: number[] };
  yaxis: { range: number[] };
  shapes: object[];
  dragmode?: "pan" | false;
  meta: Meta;
}

export interface Figure {
  data: Trace[];
  layout: Layout;
}

/** A run of the working copy. Its times are seconds. */
export interface DraftRun {
  id: string;
  pinned: boolean;
  times: number[];
  slots: [earliest: number, latest: number][] | null;
  trains: [repetition: number, start: number][];
}

export interface Clash {
  trains: [run: string, repetition: number][];
  minute: number;
  /** The position of its station, or of both ends of its section. Null if it lies off the corridor. */
  place: number[] | null;
  /** The stations of its own corridor, if it lies off this one. */
  via: string[];
  message: string;
}

export interface Clashes {
  marks: Clash[];
  count: number;
  onOtherDays: number;
}

/** The figure of the working copy carries more. */
export interface DraftMeta extends Meta {
  revision: number;
  runs: DraftRun[];
  clashes: Clashes;
}

/** One train of a run, or all of them if `repetition` is null. */
export interface Choice {
  run: string | null;
  repetition: number | null;
}

/** A move that the figure does not show yet. */
export interface Move extends Choice {
  /** In minutes. */
  by: number;
  revision: number;
  times: number[];
  clashes: Clashes;
  isSaved?: boolean;
}
