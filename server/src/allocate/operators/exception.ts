// The one choice of operands that takes a signed product past the word that holds all its others.
import { hull, type Interval, plus, point, scaled, times, ZERO } from "../../datapath/interval";
import { constantVector, type Vector } from "../../netlist/bit-vectors";
import { TRUE } from "../../netlist/xag";
import type { Lemma } from "../../proof/design/lemma";
import { and, type Listing, not, or, repeated } from "./listing";
import { wordFor } from "./points";
import { isSquare, rangeOfInteger, type Sum } from "./sum";

export interface Exception {
  /** They are all true just for those operands. */
  literals: Vector;
  /** The site's integer there, and elsewhere. */
  value: bigint;
  others: Interval;
}

export function signedWidthOf(range: Interval): number {
  return wordFor(hull(range, point(-1n))).width;
}

/** Both factors are at their least there. */
export function exceptionOf({ products, weights, constant }: Sum): Exception | undefined {
  if (products.length !== 1 || weights.size > 0) return undefined;
  const [{ left, right, other, factor }] = products;
  if (other || !left.signed || !right.signed) return undefined;
  const literals = [left, right]
    .flatMap(({ bits }) => [...not(bits.slice(0, -1)), bits[bits.length - 1]])
    .filter((literal) => literal > TRUE);
  const [a, b] = [left, right].map(rangeOfInteger);
  const above = ({ low, high }: Interval): Interval => ({ low: low + 1n, high });
  const rest = isSquare(products[0])
    ? { low: 0n, high: (a.low + 1n) ** 2n }
    : hull(times(above(a), b), times(a, above(b)));
  const value = a.low * b.low * factor + constant;
  const others = plus(scaled(rest, factor), point(constant));
  const isWider = signedWidthOf(point(value)) > signedWidthOf(others);
  return isWider ? { literals: [...new Set(literals)], value, others } : undefined;
}

/** The usual result, but the exact one for the exception. */
export function withException(
  listing: Listing,
  { literals, value }: Exception,
  usual: Vector,
): Vector {
  listing.note(
    "Only the least operands take the product out of its word. They get the exact result.",
  );
  let tests = literals;
  while (tests.length > 1) {
    const half = tests.length >> 1;
    const both = listing.define("least", and(tests.slice(0, half), tests.slice(half, 2 * half)));
    tests = [...both, ...tests.slice(2 * half)];
  }
  const isLeast = repeated(tests[0], usual.length);
  const exact = constantVector(value, usual.length);
  const [sets, clears] = [exact, not(exact)].map((bits) =>
    bits.map((bit, at) => (bit === TRUE ? isLeast[at] : bit)),
  );
  return listing.define("chosen", or(sets, and(not(clears), usual)));
}

/** The lemma of an operator that makes the exception, from what it keeps to for the other operands. */
export function lemmaWith(
  { value, others }: Omit<Exception, "literals">,
  { error, ranges: { exact, approximate } }: Required<Pick<Lemma, "error" | "ranges">>,
): Lemma {
  return {
    error: hull(error, ZERO),
    ranges: { exact, approximate: hull(approximate, point(value)) },
    exception: { value, exact: others, approximate },
  };
}
