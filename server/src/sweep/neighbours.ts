// A result that keeps one budget keeps every looser one, so budgets are taken tightest first.
import { fraction, type Fraction, isAbove } from "../../../common/fraction";
import {
  type GivenLimits,
  limitsWords,
  parseBound,
  parseLimit,
  worstCaseParts,
} from "../metrics/limits";
import { LIMIT_NAMES, type LimitName } from "../metrics/metrics";

/** Limits on single words count as their sum. */
export function sizeOf(metric: LimitName, text: string, range: bigint): Fraction {
  if (metric !== "wce" || !limitsWords(text)) return parseLimit(metric, text, range);
  const bounds = worstCaseParts(text).map(({ value }) => parseBound(value, range));
  return fraction(
    bounds.reduce((sum, bound) => sum + bound, 0n),
    1n,
  );
}

/** For each figure: −1 where `a` is the tighter, 1 where `b` is, and 0 where they are equal. */
function differences(a: GivenLimits, b: GivenLimits, range: bigint): number[] {
  return LIMIT_NAMES.map((metric) => {
    const [x, y] = [a[metric], b[metric]].map((text) =>
      text === undefined ? undefined : sizeOf(metric, text, range),
    );
    if (!x || !y) return Number(!x) - Number(!y);
    return Number(isAbove(x, y)) - Number(isAbove(y, x));
  });
}

/** An order in which each budget comes after all that are within it. */
export function tightestFirst(a: GivenLimits, b: GivenLimits, range: bigint): number {
  return differences(a, b, range).find((difference) => difference !== 0) ?? 0;
}

/** Whether keeping `inner` implies keeping `outer`. */
export function isWithin(inner: GivenLimits, outer: GivenLimits, range: bigint): boolean {
  return differences(inner, outer, range).every((difference) => difference <= 0);
}
