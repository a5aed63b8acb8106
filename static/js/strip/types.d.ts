/** One run, as psiweb/pages/editing/day_strip.py sends it. Times are seconds, and trains are counted from 0. */
export interface Row {
  id: string;
  line: string;
  way: string;
  color: string;
  first: number;
  every: number;
  days: number;
  /** The days of each train. */
  trains: number[];
  replaced: number[];
  number: [first: number, step: number] | null;
  /** Each train's own number, where they follow no pattern. */
  numbers: string[];
  links: { name: string; holds: number[]; lapsed: number[] }[];
}

/** A drag along a row. */
export interface Gesture {
  move(time: number): void;
  end(isDone: boolean): void;
}
