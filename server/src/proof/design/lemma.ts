// What is known of one place where an approximate design differs from the exact one.
import type { Design } from "../../datapath/design";
import type { Interval } from "../../datapath/interval";

/**
 * For any operands, given alike to the exact expression and to its replacement, there are integers
 * that equal their results modulo 2^width, and lie in these intervals.
 */
export interface Lemma {
  /** The replacement's integer minus the expression's. */
  error: Interval;
  /** Of the two integers. Without them the lemma says nothing of wrapping. */
  ranges?: { exact: Interval; approximate: Interval };
  /**
   * The expression is a `mul`, and its integer the product of two in these intervals, which equal
   * the operands modulo their width. The replacement's integer lies between 0 and that product.
   */
  inward?: Interval[];
  /** For some operands both integers are `value`. For all others they lie in these narrower ranges. */
  exception?: { value: bigint; exact: Interval; approximate: Interval };
}

/**
 * Two designs as one. With each `site` node read as its operand, `design` is the exact design. With
 * each read as its operand plus some error that its lemma allows, it is the approximate one. Nodes
 * that only serve assumptions and conditions are the exact design's.
 */
export interface Paired {
  design: Design;
  /** By the `index` of the `site` nodes. Undefined where a site is exact. */
  lemmas: (Lemma | undefined)[];
}
