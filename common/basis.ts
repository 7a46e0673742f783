/** What a result was proved on, besides the text of its own document. It holds only while this does. */
export interface Basis {
  /** The other files that were read, its reference among them. */
  inputs: { uri: string; hash: string }[];
  /** The settings that say how the design is read, as one text. */
  settings?: string;
  /** The top that the user picked, where the text leaves it open. */
  top?: string;
}

export interface FileChange {
  uri: string;
  original: string;
  text: string;
}

/** What the editor must know of a result before it applies it. */
export interface Provenance {
  basis?: Basis;
  /** Set if the result may break the budget that its file states, which this says in a sentence. */
  overBudget?: string;
  /** Whether it was made from an approximate text that names no reference. */
  addsUp?: boolean;
  /** The directives that the user accepted for it, such as `cycles 64`. */
  accepted?: string[];
  /** Present if it is the design's own RTL: each file that it changes, the top's first. */
  changes?: FileChange[];
  /** Of a whole design: its operators, what was assumed and every reason, as plain text. */
  account?: string;
}
