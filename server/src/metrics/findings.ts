// What the engines find out about an error, before it is put into words.
import { BUDGET_METRICS } from "../../../common/choices";
import type { Fraction } from "../../../common/fraction";

/** `pwce` is the probability of the worst case, `me` the mean signed error, `bits` each output's error rate. */
export const METRICS = [...BUDGET_METRICS, "pwce", "me", "bits", "distribution"] as const;
export type MetricName = (typeof METRICS)[number];

export const ENGINES = [
  "exhaustive",
  "bdd",
  "tables",
  "counting",
  "sat",
  "algebra",
  "sampling",
] as const;
export type EngineName = (typeof ENGINES)[number] | "trace" | "equivalence";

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

export type MeanName = "er" | "med" | "mse" | "mred" | "mhd" | "pwce" | "me";

export interface Findings extends Partial<Record<MeanName, Mean>> {
  wce?: Worst;
  maxhd?: Worst;
  bits?: Mean[];
  distribution?: Bucket[];
}

/** A distribution with more values than this is given in powers of two. */
export const MOST_VALUES = 256;

/** The bucket of the distances that have this many bits. */
export function bucketOf(bits: number, share: Mean): Bucket {
  return { from: (1n << BigInt(bits)) >> 1n, to: (1n << BigInt(bits)) - 1n, share };
}

export function isProved(finding: Findings[MetricName]): boolean {
  if (!finding) return false;
  if (Array.isArray(finding))
    return finding.every((one) => !("share" in one ? one.share : one).interval);
  return "isProved" in finding ? finding.isProved : !finding.interval;
}
