// The expressions of a design as its author wrote them, each with its value.
import type { Node } from "./datapath";

/** A stretch of one of the user's files. */
export interface Extent {
  path: string;
  start: number;
  end: number;
  /** Of its start, from 1. */
  line: number;
  column: number;
}

/**
 * One evaluation of a piece of text: in one instance, one pass of a loop and one call of a function.
 * Parentheses are left out.
 */
export interface Expression {
  /** As written, such as `*`, `>>>`, `<` or `?:`, and `neg` for a minus sign. Absent for a leaf. */
  operator?: string;
  /** In the order of the text. */
  operands: Expression[];
  /** Its value at the width of its context. That of an operator is a `site` node of its own. */
  node: Node;
  /** Whether its context is signed. */
  signed: boolean;
  /** How many of the low bits of `node` anything reads. */
  used: number;
  text: string;
  extent: Extent;
  /** The path of its instance. Empty in the top. */
  instance: string;
  /**
   * Evaluations with one key cannot be told apart by any edit, except by the values of their
   * constant operands or by their passes. So they must be replaced alike, or not at all.
   */
  key: string;
  /** The number of its pass through the loops around it, if an edit can test that. */
  pass?: number;
  /** Why its text cannot be replaced, such as that a macro wrote it. */
  fixed?: string;
  /** How many operators for different constants its evaluations can have, if that is limited. */
  mostConstants?: number;
  /** Whether an attribute asks for a DSP block here. */
  isForDsp?: boolean;
}

/** An expression that a function of some of its subexpressions may replace. */
export interface Site {
  root: Expression;
  /** In the order of the text. They cut every path down from the root. */
  leaves: Expression[];
  /** Whether its operator is only for the pass of its root. All sites of one text agree in this. */
  isByPass?: boolean;
}
