// The values of Yosys's word-level cells over 0, 1 and x, as a simulator computes them.
import { Bit, type Cell, numberIn, type Signal } from "./rtlil";

const { Zero, One, X } = Bit;

const not = (a: Bit): Bit => (a === X ? X : a ^ 1);
const and = (a: Bit, b: Bit): Bit => (a === Zero || b === Zero ? Zero : Math.max(a, b));
const or = (a: Bit, b: Bit): Bit => not(and(not(a), not(b)));
const xor = (a: Bit, b: Bit): Bit => (a === X || b === X ? X : a ^ b);
const choose = (s: Bit, a: Bit, b: Bit): Bit => (s === Zero ? a : s === One || a === b ? b : X);
const any = (bits: Signal): Bit => bits.reduce(or, Zero);

/** Undefined if a bit is x. */
export function integerOf(bits: Signal, signed = false): bigint | undefined {
  if (bits.includes(X)) return undefined;
  const value = BigInt(`0b0${bits.toReversed().join("")}`);
  return signed && bits.length > 0 ? BigInt.asIntN(bits.length, value) : value;
}

const BITWISE: Record<string, (a: Bit, b: Bit) => Bit> = {
  $buf: (a) => a,
  $pos: (a) => a,
  $not: not,
  $and: and,
  $or: or,
  $xor: xor,
  $xnor: (a, b) => not(xor(a, b)),
};

const LOGICAL: Record<string, (a: Signal, b: Signal) => Bit> = {
  $reduce_and: (a) => a.reduce(and, One),
  $reduce_or: any,
  $reduce_bool: any,
  $reduce_xor: (a) => a.reduce(xor, Zero),
  $reduce_xnor: (a) => a.reduce(xor, One),
  $logic_not: (a) => not(any(a)),
  $logic_and: (a, b) => and(any(a), any(b)),
  $logic_or: (a, b) => or(any(a), any(b)),
};

const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined> = {
  // It stands for a function, of which only that it passes an x on matters here.
  $body: (a) => a,
  $neg: (a) => -a,
  $add: (a, b) => a + b,
  $sub: (a, b) => a - b,
  $mul: (a, b) => a * b,
  $div: (a, b) => (b === 0n ? undefined : a / b),
  $mod: (a, b) => (b === 0n ? undefined : a % b),
  $lt: (a, b) => a < b,
  $le: (a, b) => a <= b,
  $gt: (a, b) => a > b,
  $ge: (a, b) => a >= b,
};

/** Whether bit i of the output depends only on bit i of each input that is as wide. */
export function isBitwise({ type }: Cell): boolean {
  return type in BITWISE || /^\$(bw)?mux$|dff|latch/.test(type);
}

/** The output of a cell without state, given its pins' values. Undefined for an unknown type. */
export function evaluate(cell: Cell, pins: Record<string, Signal>): Signal | undefined {
  const { type } = cell;
  const { A: a = [], B: b = [], S: s = [] } = pins;
  const [isSignedA, isSignedB] = [numberIn(cell, "A_SIGNED") > 0, numberIn(cell, "B_SIGNED") > 0];
  const width = cell.pins.Y.length;
  const each = (bit: (index: number) => Bit): Signal => cell.pins.Y.map((_, index) => bit(index));
  const aAt = (index: number): Bit => a[index] ?? (isSignedA ? (a.at(-1) ?? Zero) : Zero);
  const bAt = (index: number): Bit => b[index] ?? (isSignedB ? (b.at(-1) ?? Zero) : Zero);
  const single = (bit: Bit): Signal => each((index) => (index === 0 ? bit : Zero));
  if (type in BITWISE) return each((index) => BITWISE[type](aAt(index), bAt(index)));
  if (type in LOGICAL) return single(LOGICAL[type](a, b));
  if (type in ARITHMETIC) {
    const [left, right] = [integerOf(a, isSignedA), integerOf(b, isSignedB)];
    const value =
      left === undefined || right === undefined ? undefined : ARITHMETIC[type](left, right);
    if (value === undefined) return /^\$[lg]/.test(type) ? single(X) : each(() => X);
    const digits = BigInt.asUintN(width, BigInt(value)).toString(2);
    return each((index) => Number(digits[digits.length - 1 - index] ?? 0));
  }
  if (/^\$(eq|ne)x?$/.test(type)) {
    const compare = type.endsWith("x") ? (one: Bit, other: Bit): Bit => Number(one !== other) : xor;
    const longer = a.length > b.length ? a : b;
    const differs = any(longer.map((_, index) => compare(aAt(index), bAt(index))));
    return single(type.startsWith("$eq") ? not(differs) : differs);
  }
  if (/^\$(ss?h[lr]|shiftx?)$/.test(type)) {
    const amount = integerOf(b, isSignedB && type.startsWith("$shift"));
    if (amount === undefined) return each(() => X);
    const by = Number(type.endsWith("l") ? -amount : amount);
    const past = (at: number): Bit =>
      type === "$shiftx" ? X : at >= 0 && (at < width || type === "$sshr") ? aAt(at) : Zero;
    return each((index) => a[index + by] ?? past(index + by));
  }
  if (type === "$mux") return each((index) => choose(s[0], a[index], b[index]));
  if (type === "$bwmux") return each((index) => choose(s[index], a[index], b[index]));
  if (type === "$pmux") {
    const chosen = s.indexOf(One);
    return each((index) =>
      chosen >= 0 ? b[chosen * width + index] : s.includes(X) ? X : a[index],
    );
  }
  if (type === "$bmux" || type === "$demux") {
    const chosen = Number(integerOf(s) ?? NaN);
    if (Number.isNaN(chosen)) return each(() => X);
    return each((index) =>
      type === "$bmux" ? a[chosen * width + index] : (a[index - chosen * a.length] ?? Zero),
    );
  }
  return undefined;
}
