// What the engines find out about an error, before it is put into words.
import type { Figure } from "../../../common/figures";
import { decimalText, fraction, type Fraction, fractionText } from "../../../common/fraction";

export interface Mean {
  value: Fraction;
  /** The 99% interval of an estimate. A proved mean has none. */
  interval?: [number, number];
}

export interface Worst {
  value: bigint;
  /** If not, the true worst case is at least this. */
  isProved: boolean;
  pattern?: Uint8Array;
}

/** The share of the inputs whose error distance lies in a range, both ends included. */
export interface Bucket {
  from: bigint;
  to: bigint;
  share: Mean;
}

export type Finding = Mean | Worst | Mean[] | Bucket[];

/** A distribution with more values than this is given in powers of two. */
export const MOST_VALUES = 256;

export function isProved(finding: Finding | undefined): boolean {
  if (!finding) return false;
  if (Array.isArray(finding))
    return finding.every((one) => !("share" in one ? one.share : one).interval);
  return "isProved" in finding ? finding.isProved : !finding.interval;
}

/** The mean of a weighted sum. */
export function meanOf(sum: bigint, total: bigint): Mean {
  return { value: fraction(sum, total) };
}

export function totalOf(values: bigint[]): bigint {
  return values.reduce((sum, one) => sum + one, 0n);
}

/** Made once, since that takes far longer than using it. */
let ends: Intl.NumberFormat | undefined;

export function meanFigure({ value, interval }: Mean): Figure {
  if (!interval)
    return { value: decimalText(value), fraction: fractionText(value), status: "proved" };
  ends ??= new Intl.NumberFormat("en-US", { useGrouping: false, maximumSignificantDigits: 12 });
  return {
    value: decimalText(value, 8),
    interval: [ends.format(interval[0]), ends.format(interval[1])],
    status: "estimated",
  };
}

/** A value that an engine has shown to be the largest. */
export function worstOf({ value, pattern }: Omit<Worst, "isProved">): Worst {
  return { value, pattern, isProved: true };
}
