// Closed intervals of integers.

export interface Interval {
  readonly low: bigint;
  readonly high: bigint;
}

export const ZERO: Interval = { low: 0n, high: 0n };

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** Rounded down, where `/` rounds towards 0. The divisor is above 0. */
export function floorDivided(value: bigint, divisor: bigint): bigint {
  return value / divisor - BigInt(value % divisor < 0n);
}

export function point(value: bigint): Interval {
  return { low: value, high: value };
}

/** The numbers that a word of this width can be. */
export function windowOf(width: number, signed: boolean): Interval {
  const low = signed ? -(1n << BigInt(width - 1)) : 0n;
  return { low, high: low + (1n << BigInt(width)) - 1n };
}

export function plus(a: Interval, b: Interval): Interval {
  return { low: a.low + b.low, high: a.high + b.high };
}

export function minus(a: Interval, b: Interval): Interval {
  return { low: a.low - b.high, high: a.high - b.low };
}

export function scaled({ low, high }: Interval, factor: bigint): Interval {
  return factor < 0n
    ? { low: high * factor, high: low * factor }
    : { low: low * factor, high: high * factor };
}

export function times(a: Interval, b: Interval): Interval {
  return hull(scaled(a, b.low), scaled(a, b.high));
}

/** The least interval that holds both. */
export function hull(a: Interval, b: Interval): Interval {
  return { low: least(a.low, b.low), high: greatest(a.high, b.high) };
}

/** What both hold. Its `low` is above its `high` if that is nothing. */
export function overlap(a: Interval, b: Interval): Interval {
  return { low: greatest(a.low, b.low), high: least(a.high, b.high) };
}

export function holds(outer: Interval, inner: Interval): boolean {
  return outer.low <= inner.low && inner.high <= outer.high;
}

export function isZero({ low, high }: Interval): boolean {
  return low === 0n && high === 0n;
}

/** The largest absolute value. */
export function reach({ low, high }: Interval): bigint {
  return greatest(-low, high);
}

export function spanOf({ low, high }: Interval): bigint {
  return high - low;
}

/** The multiple of 2^width that takes an interval into a word's window, if one does. */
export function shiftInto(range: Interval, width: number, signed: boolean): bigint | undefined {
  const window = windowOf(width, signed);
  const shift = window.low + BigInt.asUintN(width, range.low - window.low) - range.low;
  return range.high + shift <= window.high ? shift : undefined;
}
