/** One run, as psiweb/pages/editing/day_strip.py sends it. Times are seconds, and trains are counted from 0. */
export interface Row {
  id: string;
  line: string;
  way: string;
  color: string;
  first: number;
  every: number;
  /** The run's usual days, and then each other set of days that a train has. */
  daySets: DaySet[];
  /** For each train, its place in `daySets`. */
  trains: number[];
  replaced: number[];
  number: [first: number, step: number] | null;
  /** Each train's own number, where they follow no pattern. */
  numbers: string[];
  links: { name: string; holds: number[]; lapsed: number[] }[];
}

/** The days of a train, with the server's words for them. A cancelled train has none. */
export interface DaySet {
  name: string;
  ever: boolean;
  /** Whether they include the day on show. */
  today: boolean;
  /** For the fields of a form. */
  typed: Record<string, string>;
}

/** A drag along a row. */
export interface Gesture {
  move(time: number): void;
  end(isDone: boolean): void;
}
