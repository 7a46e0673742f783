// What is known of one word in the exact design and in the approximate one, at every cycle.
import type { Node } from "../../../datapath/datapath";
import {
  holds,
  hull,
  type Interval,
  isZero,
  minus,
  overlap,
  plus,
  point,
  reach,
  shiftInto,
  spanOf,
  windowOf,
  ZERO,
} from "../../../datapath/interval";
import type { Obstacle } from "../claim";
import { type Form, shiftedForm } from "./form";

/**
 * There are two integers that equal the word, modulo 2^width, in the two designs. They lie in
 * `exact` and `approximate`, and the second minus the first lies in `error`. So sums and products
 * need no thought of wrapping. Only what reads the word as a number does.
 */
export interface Spread {
  exact: Interval;
  approximate: Interval;
  error: Interval;
}

export const SIDES = ["error", "exact", "approximate"] as const;

export interface Value extends Spread {
  /** The same integers as a sum of others. It only holds within one cycle. */
  form?: Form;
  /** Why the error is large, if it is. */
  obstacle?: Obstacle;
}

/** How a word is read further on. `isDirect` says that no arithmetic lies between. */
export interface Reading {
  width: number;
  signed: boolean;
  isDirect: boolean;
}

export function exactly(range: Interval): Value {
  return { exact: range, approximate: range, error: ZERO };
}

/** Any word, the same in both designs. */
export function unknown({ width, signed }: Omit<Reading, "isDirect">): Value {
  return exactly(windowOf(width, signed));
}

/** Any two words. */
export function lost({ width, signed }: Omit<Reading, "isDirect">, obstacle?: Obstacle): Value {
  const window = windowOf(width, signed);
  return { exact: window, approximate: window, error: minus(window, window), obstacle };
}

export function isExact({ error }: Spread): boolean {
  return isZero(error);
}

/** Whether the error is so large that it says little. */
export function isVague({ error }: Spread, width: number): boolean {
  return reach(error) > 0n && reach(error) << 2n >= 1n << BigInt(width);
}

export function withoutForm(value: Value): Value {
  return value.form ? { ...value, form: undefined } : value;
}

/** Each interval, cut to what the other two allow. */
export function tightened(value: Value): Value {
  const error = overlap(value.error, minus(value.approximate, value.exact));
  const exact = overlap(value.exact, minus(value.approximate, error));
  const approximate = overlap(value.approximate, plus(exact, error));
  // A contradiction is a case that never arises, and for that any answer is right.
  if ([error, exact, approximate].some(({ low, high }) => low > high)) return value;
  const obstacle = isZero(error) ? undefined : value.obstacle;
  return { exact, approximate, error, form: value.form, obstacle };
}

/** Other integers for the same words. Both amounts must be multiples of 2^width. */
export function shifted(value: Value, ofExact: bigint, ofApproximate = ofExact): Value {
  if (ofExact === 0n && ofApproximate === 0n) return value;
  const { form, obstacle } = value;
  return {
    exact: plus(value.exact, point(ofExact)),
    approximate: plus(value.approximate, point(ofApproximate)),
    error: plus(value.error, point(ofApproximate - ofExact)),
    form: form && ofExact === ofApproximate ? shiftedForm(form, ofExact) : undefined,
    obstacle,
  };
}

/** The multiple of 2^width that is nearest to the middle of an interval. */
export function nearestTurn({ low, high }: Interval, width: number): bigint {
  const bits = BigInt(width);
  return ((low + high + (1n << bits) - 1n) >> (bits + 1n)) << bits;
}

/** With the integers whose difference is least. */
export function centred(value: Value, width: number): Value {
  return shifted(value, 0n, -nearestTurn(value.error, width));
}

/** The only multiple of 2^width in an interval, if it has just one. */
export function soleTurn({ low, high }: Interval, width: number): bigint | undefined {
  const bits = BigInt(width);
  const turn = (high >> bits) << bits;
  return turn >= low && turn - (1n << bits) < low ? turn : undefined;
}

/** The words as signed or unsigned numbers, if neither can wrap. */
export function fitted(value: Value, width: number, signed: boolean): Value | undefined {
  const ofExact = shiftInto(value.exact, width, signed);
  const ofApproximate = shiftInto(value.approximate, width, signed);
  if (ofExact === undefined || ofApproximate === undefined) return undefined;
  return shifted(value, ofExact, ofApproximate);
}

/** The same, but equal words may wrap. */
function fittedOrEqual(value: Value, width: number, signed: boolean): Value | undefined {
  return fitted(value, width, signed) ?? (isExact(value) ? unknown({ width, signed }) : undefined);
}

/** The words as signed or unsigned numbers. `node` is blamed if one may wrap without the other. */
export function asNumber(value: Value, width: number, signed: boolean, node: Node): Value {
  const fit = fittedOrEqual(value, width, signed);
  if (fit) return fit;
  const [exact, approximate] = [value.exact, value.approximate].map((range) => {
    const shift = shiftInto(range, width, signed);
    return shift === undefined ? windowOf(width, signed) : plus(range, point(shift));
  });
  const obstacle = value.obstacle ?? { kind: "wraps", node };
  return { exact, approximate, error: minus(approximate, exact), obstacle };
}

/** No interval is longer than says anything, so that numbers stay small. */
export function compact(value: Value, reading: Reading): Value {
  const turn = 1n << BigInt(reading.width);
  if (spanOf(value.error) >= 2n * turn) return lost(reading, value.obstacle);
  if (spanOf(value.exact) < turn) return value;
  const exact = windowOf(reading.width, reading.signed);
  const { error, obstacle } = value;
  return { exact, approximate: plus(exact, error), error, obstacle };
}

/** The obstacle of the value with the largest error that has one. */
export function obstacleOf(...values: Value[]): Obstacle | undefined {
  let worst: Value | undefined;
  for (const value of values)
    if (value.obstacle && (!worst || reach(value.error) > reach(worst.error))) worst = value;
  return worst?.obstacle;
}

export function hullOf(a: Value, b: Value): Value {
  return {
    exact: hull(a.exact, b.exact),
    approximate: hull(a.approximate, b.approximate),
    error: hull(a.error, b.error),
    obstacle: obstacleOf(a, b),
  };
}

/** What holds of a word that is one of two. Undefined stands for a word that is never defined. */
export function join(
  a: Value | undefined,
  b: Value | undefined,
  reading: Reading,
): Value | undefined {
  const { width, signed, isDirect } = reading;
  if (!a || !b) {
    const only = a ?? b;
    return (
      only && (fitted(withoutForm(only), width, signed) ?? compact(withoutForm(only), reading))
    );
  }
  const both = (fit: typeof fitted, sign: boolean): Value | undefined => {
    const first = fit(a, width, sign);
    const second = first && fit(b, width, sign);
    return second && hullOf(first, second);
  };
  const inWindow =
    both(isDirect ? fittedOrEqual : fitted, signed) ??
    both(fitted, !signed) ??
    (isExact(a) && isExact(b)
      ? undefined
      : (both(fittedOrEqual, signed) ?? both(fittedOrEqual, !signed)));
  if (inWindow) return inWindow;
  const near = shifted(b, nearestTurn(minus(a.exact, b.exact), width));
  return compact(hullOf(centred(a, width), centred(near, width)), reading);
}

export function covers(outer: Spread | undefined, inner: Spread | undefined): boolean {
  return !inner || (!!outer && SIDES.every((side) => holds(outer[side], inner[side])));
}

/** Whether `outer` allows all that `inner` does, whichever integers each has chosen. */
export function allows(
  outer: Value | undefined,
  inner: Value | undefined,
  reading: Reading,
): boolean {
  return covers(outer, inner) || covers(outer, join(outer, inner, reading));
}
