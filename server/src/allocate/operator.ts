// A cheaper circuit for a site.
import type { Site } from "../datapath/expression";
import type { Literal, XagData } from "../netlist/xag";
import type { Lemma } from "../proof/design/lemma";

/** What an operator takes for one leaf of its site. */
export interface Operand {
  /** The leaf's value is this many low bits, extended. */
  width: number;
  signed: boolean;
  /** The leaf's value, unsigned in `width` bits, if the operator is only right for that one. */
  constant?: bigint;
}

/** Bitwise logic on vectors of one length. */
export type Formula = Literal[] | { op: "&" | "|" | "^"; of: Formula[] };

/** Some of an operator's logic as one vector, so that its text is short and has names. */
export type Step = { name: string; note?: string; outputs: Literal[] } & (
  | { formula: Formula }
  /** The first output is `first`, and output i + 1 is generate[i] | propagate[i] & output i. */
  | { first: Literal; generate: Literal[]; propagate: Literal[] }
  /** Vectors of the operator's inputs, as long as the outputs. Synthesis chooses the adder. */
  | { op: "+" | "-"; left: Literal[]; right: Literal[] }
);

/** Plain data. Equal sites share one object. */
export interface Operator {
  /** A word or two for a function's name, such as `product` or `sum_of_products`. */
  kind: string;
  /** One for each leaf. */
  operands: Operand[];
  /** Its inputs are the bits of all the operands, constant ones too, each lowest first. */
  graph: XagData;
  /** The low `root.used` bits of the site's value. */
  outputs: Literal[];
  /** How `graph` was built, in order. Absent where it was searched gate by gate. */
  steps?: Step[];
  /** What the search believes. The last check proves its own. */
  lemma: Lemma;
  /** In µm². */
  area: number;
}

export interface Replacement {
  site: Site;
  operator: Operator;
}
