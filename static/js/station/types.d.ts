// What psiweb/pages/results/platform_chart.py sends.

export type TrainKey = [run: string, repetition: number];

/** A bar of the platform chart. It is moved by the train that `run` and `repetition` name. */
export interface Stay {
  run: string;
  repetition: number;
  position: number;
  platform: string | null;
  /** From its arrival until the track is free again, in seconds. */
  held: [from: number, until: number];
  pinned: boolean;
  trains: TrainKey[];
}

export interface Outcome {
  trains: number;
  unfit: string[];
  count: number;
  clashes: string[];
  /** The trains that are in these clashes on the day on show. */
  rivals: TrainKey[];
}

/** What it would mean to move the one train, and to move its whole run. */
export interface Trial {
  train: Outcome;
  run: Outcome;
}
