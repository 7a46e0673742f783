// Where an error of a given span may lie.
import { type Interval, plus } from "../datapath/interval";
import type { Lemma } from "../proof/design/lemma";
import type { Curve, Demand } from "./operators/points";

/**
 * Cheapest first. All but `free` keep the result inside the exact one's range, and the last two
 * keep the error to one side of 0. So each may avoid a wrap that those before it risk.
 */
export const MANNERS = ["free", "inside", "below", "above"] as const;
export type Manner = (typeof MANNERS)[number];

export function spanOf({ low, high }: Interval): number {
  return Number(high - low);
}

export function demandOf(curve: Curve, manner: Manner, span: number): Demand {
  const whole = BigInt(Math.floor(span));
  const low = { free: -(whole / 2n), inside: -(whole / 2n), below: -whole, above: 0n }[manner];
  return { error: { low, high: low + whole }, range: manner === "free" ? undefined : curve.range };
}

/** What is true of every operator that meets a demand. */
export function lemmaOf(curve: Curve, { error, range }: Demand): Lemma {
  return { error, ranges: { exact: curve.range, approximate: range ?? plus(curve.range, error) } };
}
