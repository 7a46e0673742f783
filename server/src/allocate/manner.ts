// Where an error of a given span may lie.
import { type Interval, overlap, plus, windowOf } from "../datapath/interval";
import type { Lemma } from "../proof/design/lemma";
import { type Curve, type Demand, wordFor } from "./operators/points";

/**
 * Cheapest first, and each may avoid a wrap that those before it risk. `word` keeps the result in
 * the narrowest word that holds the exact one, and the rest in the exact one's own range. The last
 * two keep the error to one side of 0.
 */
export const MANNERS = ["free", "word", "inside", "below", "above"] as const;
export type Manner = (typeof MANNERS)[number];

export function spanOf({ low, high }: Interval): number {
  return Number(high - low);
}

export function rangeOf({ range }: Curve, manner: Manner): Interval | undefined {
  const { width, signed } = wordFor(range);
  return manner === "free" ? undefined : manner === "word" ? windowOf(width, signed) : range;
}

export function demandOf(curve: Curve, manner: Manner, span: number): Demand {
  const whole = BigInt(Math.floor(span));
  const low = manner === "below" ? -whole : manner === "above" ? 0n : -(whole / 2n);
  return { error: { low, high: low + whole }, range: rangeOf(curve, manner) };
}

/** What is true of every operator that meets a demand. */
export function lemmaOf(curve: Curve, { error, range }: Demand): Lemma {
  const reached = plus(curve.range, error);
  const approximate = range ? overlap(range, reached) : reached;
  return { error, ranges: { exact: curve.range, approximate } };
}
