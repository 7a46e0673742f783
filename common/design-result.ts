// What is told of a whole design: its operators, its words, and what a proof assumed.

/** A line to add to the design, such as `cycles 64`. `N` stands for a number that only the user knows. */
export interface Advice {
  directive: string;
  /** What it would state, in a sentence. */
  meaning: string;
}

/** Why an operator was left exact. */
export interface Reason {
  kind:
    | "control"
    | "wraps"
    | "accumulates"
    | "crosses-clocks"
    | "exact-when"
    | "proof-ran-out"
    | "not-editable"
    | "outside-region"
    | "no-gain";
  /** A sentence that names the signal. */
  text: string;
  advice: Advice[];
}

/** One expression of the text, with all its evaluations that were treated alike. */
export interface OperatorReport {
  file: string;
  line: number;
  column: number;
  text: string;
  /** Instance paths. The top's is empty. */
  instances: string[];
  /** How many times the design has it. The figures are of all together. */
  count: number;
  areaBefore: number;
  areaAfter: number;
  /** Of one evaluation's own result, in decimal. */
  error: { low: string; high: string };
  /** Of the design's bound, from 0 to 1. */
  share: number;
  reason?: Reason;
}

export interface WordReport {
  name: string;
  /** The error that is proved not to be passed, in decimal. */
  bound: string;
  limit?: string;
}

export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

export interface ChangedFile {
  path: string;
  /** The whole new text, and the edits that make it from the old one, in order. */
  text: string;
  edits: TextEdit[];
}

export interface DesignResult {
  files: ChangedFile[];
  words: WordReport[];
  /** All that the bound rests on, each as a phrase such as "after reset". */
  assumed: string[];
  operators: OperatorReport[];
  flipFlops: { before: number; after: number };
  /** In µm². It is no part of the other areas. */
  memoryArea: { before: number; after: number };
}
