// Bitwise logic with a word that is all ones or all zeros, which is a choice in another spelling.
import type { Op } from "../../../datapath/datapath";
import { point } from "../../../datapath/interval";
import { sum, type Term } from "./arithmetic";
import { exactly, fitted, isExact, join, type Reading, type Value } from "./value";

/** `and`, `or` or `xor` of two words. Undefined unless `mask` is such a word, and the same in both designs. */
export function masked(op: Op, word: Term, mask: Value, reading: Reading): Value | undefined {
  const range = isExact(mask) ? fitted(mask, reading.width, true)?.exact : undefined;
  if (!range || range.low < -1n || range.high > 0n) return undefined;
  const withZeros = op === "and" ? exactly(point(0n)) : word;
  const withOnes =
    op === "and" ? word : op === "or" ? exactly(point(-1n)) : sum([[word, -1n]], -1n);
  if (range.low === range.high) return range.low === 0n ? withZeros : withOnes;
  return join(withZeros, withOnes, reading);
}
