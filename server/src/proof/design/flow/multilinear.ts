// Polynomials in real variables, none of which is multiplied by itself. Such a polynomial is linear
// along each edge of a box, so it has its extremes at the corners.
import { floorDivided, hull, type Interval, plus, point, scaled } from "../../../datapath/interval";

/** The sum of its terms, over a divisor above 0. A term's key has bit i set if variable i is a factor of it. */
export interface Multilinear {
  terms: Map<number, bigint>;
  divisor: bigint;
}

/** A key has room for this many. */
export const MOST_VARIABLES = 30;
/** With more in the products of one polynomial, its corners are not tried. */
const MOST_TRIED = 10;

export function constantOf(value: bigint): Multilinear {
  return { terms: new Map([[0, value]]), divisor: 1n };
}

export function variableOf(index: number): Multilinear {
  return { terms: new Map([[1 << index, 1n]]), divisor: 1n };
}

/** Undefined unless the polynomial is just one variable. */
export function soleVariable(polynomial: Multilinear): number | undefined {
  const { terms, divisor } = polynomial;
  const [variable] = variablesOf(polynomial);
  const isSole = divisor === 1n && terms.size === 1 && terms.get(1 << variable) === 1n;
  return isSole ? variable : undefined;
}

/** Each part times its factor, and the sum over `by`. */
export function sumOf(parts: [Multilinear, bigint][], by = 1n): Multilinear {
  const common = parts.reduce((all, [{ divisor }]) => (all % divisor ? all * divisor : all), 1n);
  const terms = new Map<number, bigint>();
  for (const [part, factor] of parts)
    for (const [key, coefficient] of part.terms)
      addTerm(terms, key, coefficient * factor * (common / part.divisor));
  return { terms, divisor: common * by };
}

/** Undefined if the two have a variable in common, or too many together. */
export function productOf(a: Multilinear, b: Multilinear): Multilinear | undefined {
  const [ours, theirs] = [variablesOf(a), variablesOf(b)];
  if (ours.length + theirs.length > MOST_TRIED || ours.some((one) => theirs.includes(one)))
    return undefined;
  const terms = new Map<number, bigint>();
  for (const [key, coefficient] of a.terms)
    for (const [other, factor] of b.terms) addTerm(terms, key | other, coefficient * factor);
  return { terms, divisor: a.divisor * b.divisor };
}

/** Two variables with one range, of which the first is at most the second. */
export type Order = [lower: number, upper: number];

/**
 * The integers that it can be while each variable is in its range. Undefined if it has too many.
 *
 * An order cuts the square of its variables along the diagonal, which makes no new corner. Unless a
 * term has both, the polynomial is linear on that half. Orders must be about the same two variables.
 */
export function integersOf(
  polynomial: Multilinear,
  ranges: Interval[],
  orders: Order[] = [],
): Interval | undefined {
  // A variable that is in no product and no order adds its own range.
  const products = [...polynomial.terms.keys()].filter((key) => key & (key - 1));
  const tied = [...products, ...orders.flat().map((one) => 1 << one)].reduce((a, b) => a | b, 0);
  const all = variablesOf(polynomial);
  const variables = all.filter((one) => (tied >> one) & 1);
  if (variables.length > MOST_TRIED) return undefined;
  const loose = all
    .filter((one) => !variables.includes(one))
    .map((one) => scaled(ranges[one], polynomial.terms.get(1 << one) as bigint));
  const cuts = orders
    .map((order) => order.map((variable) => 1 << variable))
    .filter(([a, b]) => [...polynomial.terms.keys()].every((key) => !(key & a && key & b)));
  /** `lows` and `highs` have the bits of the variables that were put at those ends. */
  const over = (
    terms: Map<number, bigint>,
    at: number,
    lows: number,
    highs: number,
  ): Interval[] => {
    if (cuts.some(([lower, upper]) => highs & lower && lows & upper)) return [];
    if (at === variables.length) return [point(terms.get(0) ?? 0n)];
    const [bit, { low, high }] = [1 << variables[at], ranges[variables[at]]];
    const given = (end: bigint): Map<number, bigint> => {
      const rest = new Map<number, bigint>();
      for (const [key, coefficient] of terms)
        addTerm(rest, key & ~bit, key & bit ? coefficient * end : coefficient);
      return rest;
    };
    return [
      ...over(given(low), at + 1, lows | bit, highs),
      ...over(given(high), at + 1, lows, highs | bit),
    ];
  };
  const { low, high } = loose.reduce(plus, over(polynomial.terms, 0, 0, 0).reduce(hull));
  const { divisor } = polynomial;
  return { low: -floorDivided(-low, divisor), high: floorDivided(high, divisor) };
}

function addTerm(terms: Map<number, bigint>, key: number, coefficient: bigint): void {
  const total = (terms.get(key) ?? 0n) + coefficient;
  if (total === 0n) terms.delete(key);
  else terms.set(key, total);
}

function variablesOf({ terms }: Multilinear): number[] {
  const all = [...terms.keys()].reduce((keys, key) => keys | key, 0);
  const variables: number[] = [];
  for (let at = 0; all >> at; at++) if ((all >> at) & 1) variables.push(at);
  return variables;
}
