// Where an error of a given span may lie.
import { hull, type Interval, overlap, plus, windowOf, ZERO } from "../datapath/interval";
import type { Lemma } from "../proof/design/lemma";
import { lemmaWith, signedWidthOf } from "./operators/exception";
import { type Curve, type Demand, type Shape, wordFor } from "./operators/points";

/**
 * Cheapest first, and each may avoid a wrap that those before it risk. `word` keeps the result in
 * the narrowest word that holds the exact one, and the rest in the exact one's own range. `below`
 * and `above` keep the error to one side of 0. The last two are for products: `excepting` is exact
 * where one leaves its word, and `inward` only errs towards 0.
 */
export const MANNERS = ["free", "word", "inside", "below", "above", "excepting", "inward"] as const;
export type Manner = (typeof MANNERS)[number];

export function spanOf({ low, high }: Interval): number {
  return Number(high - low);
}

/** For any other curve, the manners of products are the same as `inside`. */
export function offers({ inward, exception }: Curve, manner: Manner): boolean {
  return manner === "inward" ? !!inward : manner !== "excepting" || !!exception;
}

export function shapeOf({ range, inward, exception }: Curve, manner: Manner): Shape {
  const { width, signed } = wordFor(range);
  if (manner === "excepting" && exception) return { range: roomBeside(exception), excepts: true };
  if (manner === "inward" && inward) return { range: hull(range, ZERO), isInward: true };
  return manner === "free" ? {} : { range: manner === "word" ? windowOf(width, signed) : range };
}

/** The word of the other operands, but for half of what they leave free on top, which rounding adds. */
function roomBeside({ others }: NonNullable<Curve["exception"]>): Interval {
  const { low, high } = windowOf(signedWidthOf(others), true);
  return { low, high: (others.high + high) >> 1n };
}

export function demandOf(curve: Curve, manner: Manner, span: number): Demand {
  const whole = BigInt(Math.floor(span));
  const shape = shapeOf(curve, manner);
  const isBelow = manner === "below" || (shape.isInward && curve.range.low >= 0n);
  const isAbove = manner === "above" || (shape.isInward && curve.range.high <= 0n);
  const low = isBelow ? -whole : isAbove ? 0n : -(whole / 2n);
  return { error: { low, high: low + whole }, ...shape };
}

/** What is true of every operator that meets a demand. */
export function lemmaOf(curve: Curve, { error, range, isInward, excepts }: Demand): Lemma {
  const reached = plus(curve.range, error);
  const approximate = range ? overlap(range, reached) : reached;
  const usual = { error, ranges: { exact: curve.range, approximate } };
  if (excepts && curve.exception) return lemmaWith(curve.exception, usual);
  return isInward ? { ...usual, inward: curve.inward } : usual;
}
