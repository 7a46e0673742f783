// Polynomials in real variables, none of which is multiplied by itself. Such a polynomial is linear
// along each edge of a box, so it has its extremes at the corners.
import { hull, type Interval, point } from "../../../datapath/interval";

/** The sum of its terms, over 2^shift. A term's key has bit i set if variable i is a factor of it. */
export interface Multilinear {
  terms: Map<number, bigint>;
  shift: bigint;
}

/** A key has room for this many. */
export const MOST_VARIABLES = 30;
/** With more in one polynomial, its corners are not tried. */
const MOST_TRIED = 10;

export function constantOf(value: bigint): Multilinear {
  return { terms: new Map([[0, value]]), shift: 0n };
}

export function variableOf(index: number): Multilinear {
  return { terms: new Map([[1 << index, 1n]]), shift: 0n };
}

/** Each part times its factor, and the sum over 2^down. */
export function sumOf(parts: [Multilinear, bigint][], down = 0n): Multilinear {
  const shift = parts.reduce((most, [part]) => (part.shift > most ? part.shift : most), 0n);
  const terms = new Map<number, bigint>();
  for (const [part, factor] of parts)
    for (const [key, coefficient] of part.terms)
      addTerm(terms, key, (coefficient * factor) << (shift - part.shift));
  return { terms, shift: shift + down };
}

/** Undefined if the two have a variable in common, or too many together. */
export function productOf(a: Multilinear, b: Multilinear): Multilinear | undefined {
  const [ours, theirs] = [variablesOf(a), variablesOf(b)];
  if (ours.length + theirs.length > MOST_TRIED || ours.some((one) => theirs.includes(one)))
    return undefined;
  const terms = new Map<number, bigint>();
  for (const [key, coefficient] of a.terms)
    for (const [other, factor] of b.terms) addTerm(terms, key | other, coefficient * factor);
  return { terms, shift: a.shift + b.shift };
}

/** The integers that it can be while each variable is in its range. Undefined if it has too many. */
export function integersOf(polynomial: Multilinear, ranges: Interval[]): Interval | undefined {
  const variables = variablesOf(polynomial);
  if (variables.length > MOST_TRIED) return undefined;
  const over = (terms: Map<number, bigint>, position: number): Interval => {
    if (position === variables.length) return point(terms.get(0) ?? 0n);
    const [bit, { low, high }] = [1 << variables[position], ranges[variables[position]]];
    const [first, second] = [low, high].map((end) => {
      const rest = new Map<number, bigint>();
      for (const [key, coefficient] of terms)
        addTerm(rest, key & ~bit, key & bit ? coefficient * end : coefficient);
      return over(rest, position + 1);
    });
    return hull(first, second);
  };
  const { low, high } = over(polynomial.terms, 0);
  return { low: -(-low >> polynomial.shift), high: high >> polynomial.shift };
}

function addTerm(terms: Map<number, bigint>, key: number, coefficient: bigint): void {
  const total = (terms.get(key) ?? 0n) + coefficient;
  if (total === 0n) terms.delete(key);
  else terms.set(key, total);
}

function variablesOf({ terms }: Multilinear): number[] {
  const all = [...terms.keys()].reduce((keys, key) => keys | key, 0);
  return Array.from({ length: MOST_VARIABLES }, (_, at) => at).filter((at) => (all >> at) & 1);
}
