// What a site offers: areas against errors.
import type { Site } from "../../datapath/expression";
import { type Interval, reach } from "../../datapath/interval";
import { bitLength } from "../../netlist/bit-vectors";
import type { Literal } from "../../netlist/xag";
import type { Lemma } from "../../proof/design/lemma";
import type { Operand, Operator } from "../operator";
import type { Local } from "./local";

/** What an operator keeps to besides its error. Each costs some area. */
export interface Shape {
  /** The result stays in here, in the reading of `Curve.range`. With that range, nothing newly wraps. */
  range?: Interval;
  /** The result lies between 0 and the exact one. Only a curve with `inward` heeds it. */
  isInward?: boolean;
  /** The result is exact for the curve's `exception`, and `range` is only about the other operands. */
  excepts?: boolean;
  /** The result is exact when every operand that is not constant is 0. */
  keepsZero?: boolean;
  /** The mean error on uniform operands is near 0. */
  isUnbiased?: boolean;
  /** Its adders are as shallow as those of synthesis. Otherwise their carries ripple. */
  isFast?: boolean;
  prices?: Prices;
}

/** What the rest of the design saves, in µm². The best circuit has the least area less these. */
export interface Prices {
  /** For each low bit of the result that is always 0. */
  outputBit: number;
  /** For each leaf, for each of its low bits that is not read. */
  operandBits: number[];
}

export interface Demand extends Shape {
  /** It need not hold 0. */
  error: Interval;
}

/** One cheaper circuit, of which only the figures are known until `operator` is called. */
export interface Point {
  /** An estimate in µm², on the scale of `Curve.exactArea`. */
  area: number;
  lemma: Lemma;
  /** How many low bits of the result are always 0. */
  constantBits: number;
  /** For each leaf, how many of its low bits are not read. */
  unreadBits: number[];
  /** Builds the circuit. It gives the same object each time. Only twins have two, by their site. */
  operator(site?: Site): Operator;
}

export interface Curve {
  /** Equal for sites that compute the same of operands of the same widths. They share a curve. */
  key: string;
  local: Local;
  /** As in `Operator`. */
  kind: string;
  operands: Operand[];
  /** Of the result: the `used` bits of the site's root. */
  width: number;
  /** Of the exact integer that every lemma of this curve speaks of. */
  range: Interval;
  /** If the site is a product that can be made to err towards 0, the ranges of its factors. */
  inward?: Interval[];
  /** If one choice of operands needs a wider word than all the others. */
  exception?: { value: bigint; others: Interval };
  /** Whether its operators must stay plain sums, so that their gates may not be searched. */
  isPlain?: boolean;
  /** An estimate of what synthesis makes of the expression as it is written. */
  exactArea: number;
  /**
   * A ladder by rising error and falling area, with a few steps for each doubling of the error. Each
   * error is as near to centred as is free. The first may have no error, and still save area.
   */
  points(shape?: Shape): Point[];
  /** The smallest circuit that meets the demand. It is finer than the ladder. */
  within(demand: Demand): Point | undefined;
}

/** What a low bit of 0 is taken to save where the caller does not say. */
const USUAL_OUTPUT_PRICE = 4;

/** The area, less what the rest of the design saves. */
export function netArea(
  point: Pick<Point, "area" | "constantBits" | "unreadBits">,
  prices?: Prices,
): number {
  const own = point.area - point.constantBits * (prices?.outputBit ?? USUAL_OUTPUT_PRICE);
  return (prices?.operandBits ?? []).reduce(
    (rest, price, leaf) => rest - price * point.unreadBits[leaf],
    own,
  );
}

/** Those that are smaller than every one with less error, by rising error. */
export function ladderOf(points: Point[]): Point[] {
  const errorOf = ({ lemma }: Point): number => Number(reach(lemma.error));
  const ladder: Point[] = [];
  for (const point of points.toSorted((a, b) => errorOf(a) - errorOf(b) || a.area - b.area))
    if (point.area < (ladder.at(-1)?.area ?? Infinity)) ladder.push(point);
  return ladder;
}

/** For each leaf, how many of its low bits are not among the inputs that are read. */
export function unreadBitsOf(leaves: Literal[][], read: Set<Literal>): number[] {
  return leaves.map((bits) => {
    const first = bits.findIndex((bit) => read.has(bit));
    return first < 0 ? bits.length : first;
  });
}

/** The numbers that move all of `inner` into `outer`. */
export function offsetsInto(outer: Interval, inner: Interval): Interval {
  return { low: outer.low - inner.low, high: outer.high - inner.high };
}

/** The number nearest to `aim` among those with the most low zeros, up to `zeros`. */
export function roundest({ low, high }: Interval, aim: bigint, zeros: number): bigint | undefined {
  for (let shift = BigInt(zeros); shift >= 0n; shift--) {
    const [first, last] = [-(-low >> shift), high >> shift];
    const near = (2n * aim + (1n << shift)) >> (shift + 1n);
    if (first <= last) return (near < first ? first : near > last ? last : near) << shift;
  }
  return undefined;
}

/** The narrowest word that holds a range. */
export function wordFor({ low, high }: Interval): { width: number; signed: boolean } {
  const size = Math.max(...[low, high].map((end) => bitLength(end < 0n ? ~end : end)));
  return { width: Math.max(1, size + Number(low < 0n)), signed: low < 0n };
}
