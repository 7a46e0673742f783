// Arithmetic on what is known of integers. Nothing here wraps.
import {
  greatest,
  hull,
  type Interval,
  least,
  minus,
  overlap,
  plus,
  point,
  reach,
  scaled,
  times,
  ZERO,
} from "../../../datapath/interval";
import { atomForm, type AtomName, boundsOfForm, type Form, shiftedForm, sumOfForms } from "./form";
import { isExact, obstacleOf, SIDES, type Value } from "./value";

/** A value that has a form, if only that of an atom. */
export type Term = Value & { form: Form };

export function named(name: AtomName, value: Value): Term {
  return value.form ? (value as Term) : { ...value, form: atomForm(name, value) };
}

/** The atom that stands for a word as a signed or an unsigned number. */
export const numberName = (node: number, signed: boolean): string =>
  `${node} as ${signed ? "signed" : "unsigned"}`;

export function sum(parts: [Term, bigint][], constant = 0n): Term {
  const { form: unshifted, cancels } = sumOfForms(
    parts.map(([{ form }, factor]) => [form, factor]),
  );
  const form = shiftedForm(unshifted, constant);
  const obstacle = obstacleOf(...parts.map(([value]) => value));
  const result = {
    exact: point(constant),
    approximate: point(constant),
    error: ZERO,
    form,
    obstacle,
  };
  const tighter = cancels ? boundsOfForm(form) : undefined;
  for (const side of SIDES) {
    for (const [value, factor] of parts)
      result[side] = plus(result[side], scaled(value[side], factor));
    const both = tighter && overlap(result[side], tighter[side]);
    if (both && both.low <= both.high) result[side] = both;
  }
  return result;
}

export const floorShift = ({ low, high }: Interval, bits: bigint): Interval => ({
  low: low >> bits,
  high: high >> bits,
});

export const outwardShift = ({ low, high }: Interval, bits: bigint): Interval => ({
  low: low >> bits,
  high: -(-high >> bits),
});

/** Over 2^bits, rounded down. `rest` names the bits that are dropped. */
export function shiftedDown(value: Term, bits: bigint, rest: AtomName): Term {
  const range = { low: 0n, high: (1n << bits) - 1n };
  const error = isExact(value) ? ZERO : minus(range, range);
  const dropped = atomForm(rest, { exact: range, approximate: range, error });
  const { form } = sumOfForms([
    [value.form, 1n],
    [dropped, -1n],
  ]);
  return {
    exact: floorShift(value.exact, bits),
    approximate: floorShift(value.approximate, bits),
    error: outwardShift(value.error, bits),
    form: { ...form, shift: form.shift + bits },
    obstacle: value.obstacle,
  };
}

/** Rounded down, by any amount in a range that both designs agree on. */
export function shiftedDownBy(value: Value, { low, high }: Interval): Value {
  const over = (range: Interval): Interval => hull(floorShift(range, low), floorShift(range, high));
  const error = hull(outwardShift(value.error, low), outwardShift(value.error, high));
  const { obstacle } = value;
  return { exact: over(value.exact), approximate: over(value.approximate), error, obstacle };
}

export function product(a: Value, b: Value): Value {
  return {
    exact: times(a.exact, b.exact),
    approximate: times(a.approximate, b.approximate),
    error: overlap(
      plus(times(a.error, b.approximate), times(a.exact, b.error)),
      plus(times(a.error, b.exact), times(a.approximate, b.error)),
    ),
    obstacle: obstacleOf(a, b),
  };
}

export function square(a: Value): Value {
  const squared = (range: Interval): Interval => ({
    low: greatest(greatest(range.low, -range.high), 0n) ** 2n,
    high: reach(range) ** 2n,
  });
  return {
    exact: squared(a.exact),
    approximate: squared(a.approximate),
    error: times(a.error, plus(a.exact, a.approximate)),
    obstacle: a.obstacle,
  };
}

/** Of the real quotients, for a divisor above 0. `slack` of 1 rounds outwards, and 0 towards zero. */
function over(a: Interval, b: Interval, slack: 0n | 1n): Interval {
  const away = (value: bigint, by: bigint): bigint =>
    (value + (value < 0n ? -slack : slack) * (by - 1n)) / by;
  return {
    low: a.low < 0n ? away(a.low, b.low) : a.low / b.high,
    high: a.high > 0n ? away(a.high, b.low) : a.high / b.high,
  };
}

/** Rounded towards 0, for a divisor that is above 0 in both designs. */
export function quotient(a: Value, b: Value): Value {
  // a'/b' − a/b = (a' − a)/b' − a · (b' − b)/(b · b')
  const real = minus(
    over(a.error, b.approximate, 1n),
    over(times(a.exact, b.error), times(b.exact, b.approximate), 1n),
  );
  return {
    exact: over(a.exact, b.exact, 0n),
    approximate: over(a.approximate, b.approximate, 0n),
    error: { low: least(real.low, 0n), high: greatest(real.high, 0n) },
    obstacle: obstacleOf(a, b),
  };
}
