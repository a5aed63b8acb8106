// What the route of operations answers: see docs/contributors/editing-internals.md.

export type Arguments = Record<string, unknown>;
export type SavingState = "saving" | "saved" | "refused" | "offline" | "full";
export type Direction = "undo" | "redo";

export interface Fault {
  cause: string;
  path: (string | number)[];
}

export type Summary = { title: string; lines: string[] }[];

/** A colleague's change that stands in the way. */
export interface TheirChange {
  author: string | null;
  revision: number;
  summary: Summary;
}

export interface Accepted {
  ok: true;
  revision: number;
  changed: { kind: string; id: string }[];
  summary: Summary;
  notes: string[];
  run?: string | null;
  line?: string | null;
  slots?: Record<string, string> | null;
}

export interface Refused {
  ok: false;
  code?: string;
  faults: Fault[];
  theirs?: TheirChange[];
  mine?: Summary;
}

export type Answer = Accepted | Refused;

export interface ApplyOptions {
  /** The revision that was drawn when the user began. */
  revision?: number;
  /** Lets the server tell a retry from a new operation. */
  key?: string;
  /** Whether the run that the answer names becomes the selected one. */
  selects?: boolean;
  onSaved?: (answer: Accepted) => void;
  onFaults?: (faults: Fault[]) => unknown;
  /** Resolves to "mine" to apply the operation all the same. */
  onClash?: (answer: Refused) => Promise<string | void>;
  beforeRedraw?: (answer: Answer) => void;
}

/** An entry in the list of what can be undone or redone. */
export interface Step {
  revision: number;
  title: string;
  lines?: string[];
}
