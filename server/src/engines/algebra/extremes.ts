// The least and the greatest value of a polynomial in variables that are 0 or 1.
import { abs } from "../../../../common/fraction";
import { greatest, type Interval, least } from "../../datapath/interval";
import type { Term } from "./polynomial";

/** Every value lies in the interval. */
export interface Extremes extends Interval {
  /** Whether both ends are reached. */
  isExact: boolean;
}

interface Peak {
  value: bigint;
  isExact: boolean;
}

/** Steps for each group of variables: some 20 ms. Enough for any bilinear form of 17 × 17 bits. */
const USUAL_EFFORT = 2 ** 22;
/** Handling a term of a branch takes about as long as this many steps of an enumeration. */
const STEPS_PER_TERM = 100;

/**
 * Groups of variables that share no term are bounded apart. A group is solved exactly if `effort`
 * allows. The result is never wider than the sum of the weights, which an effort of 0 comes near.
 */
export function extremesOf(terms: Iterable<Term>, effort = USUAL_EFFORT): Extremes {
  const all = [...terms];
  const known = new Map<string, Peak>();
  const [below, above] = [-1n, 1n].map((sign) =>
    sumOverGroups(
      all.map((term) => ({ ...term, coefficient: sign * term.coefficient })),
      (group) => {
        const key = shapeOf(group);
        const peak = known.get(key) ?? peakOf(group, effort);
        known.set(key, peak);
        return peak;
      },
    ),
  );
  return { low: -below.value, high: above.value, isExact: below.isExact && above.isExact };
}

function sumOverGroups(terms: Term[], solve: (group: Term[]) => Peak): Peak {
  const open = withoutUnate(terms);
  const total = { value: 0n, isExact: true };
  for (const { variables, coefficient } of open)
    if (variables.length === 0) total.value += coefficient;
  for (const group of groupsOf(open)) {
    const { value, isExact } = solve(group);
    total.value += value;
    total.isExact &&= isExact;
  }
  return total;
}

/** The effort halves with each branch, which limits the depth. */
function peakOf(group: Term[], effort: number): Peak {
  const enumerated = enumerate(group, effort);
  if (enumerated !== undefined) return { value: enumerated, isExact: true };
  if (effort < group.length * STEPS_PER_TERM) {
    const value = group.reduce((sum, { coefficient }) => sum + greatest(coefficient, 0n), 0n);
    return { value, isExact: false };
  }
  let [variable, doubt] = [0, -1n];
  for (const [candidate, { low, high }] of slopesOf(group))
    if (least(-low, high) > doubt) [variable, doubt] = [candidate, least(-low, high)];
  const [zero, one] = [false, true].map((value) =>
    sumOverGroups(assigned(group, new Map([[variable, value]])), (part) =>
      peakOf(part, ((effort / 2) * part.length) / group.length),
    ),
  );
  return zero.value > one.value ? zero : one;
}

/** For each variable, bounds on what setting it adds. */
function slopesOf(terms: Term[]): Map<number, { low: bigint; high: bigint }> {
  const slopes = new Map<number, { low: bigint; high: bigint }>();
  for (const { variables, coefficient } of terms) {
    for (const variable of variables) {
      let slope = slopes.get(variable);
      if (!slope) slopes.set(variable, (slope = { low: 0n, high: 0n }));
      if (variables.length === 1 || coefficient < 0n) slope.low += coefficient;
      if (variables.length === 1 || coefficient > 0n) slope.high += coefficient;
    }
  }
  return slopes;
}

/** Sets each variable whose best value does not depend on the others. The maximum stays. */
function withoutUnate(terms: Term[]): Term[] {
  for (;;) {
    const values = new Map<number, boolean>();
    for (const [variable, { low, high }] of slopesOf(terms))
      if (low >= 0n || high <= 0n) values.set(variable, low >= 0n);
    if (values.size === 0) return terms;
    terms = assigned(terms, values);
  }
}

function assigned(terms: Term[], values: Map<number, boolean>): Term[] {
  const merged = new Map<string, Term>();
  for (const { variables: all, coefficient } of terms) {
    if (all.some((variable) => values.get(variable) === false)) continue;
    const variables = all.filter((variable) => !values.has(variable));
    const key = variables.join();
    const term = merged.get(key);
    if (term) term.coefficient += coefficient;
    else merged.set(key, { variables, coefficient });
  }
  return [...merged.values()].filter(({ coefficient }) => coefficient !== 0n);
}

function termsByVariable(terms: Term[]): Map<number, Term[]> {
  const lists = new Map<number, Term[]>();
  for (const term of terms) {
    for (const variable of term.variables) {
      const list = lists.get(variable);
      if (list) list.push(term);
      else lists.set(variable, [term]);
    }
  }
  return lists;
}

/** Constants are left out. */
function groupsOf(terms: Term[]): Term[][] {
  const lists = termsByVariable(terms);
  const groups: Term[][] = [];
  for (const [first] of lists.values()) {
    const group = new Set([first]);
    for (const { variables } of group) {
      for (const variable of variables) {
        for (const term of lists.get(variable) ?? []) group.add(term);
        lists.delete(variable);
      }
    }
    groups.push([...group]);
  }
  return groups;
}

/** Equal for groups that differ only in the names of their variables, and list them alike. */
function shapeOf(group: Term[]): string {
  const names = new Map<number, number>();
  const nameOf = (variable: number): number =>
    names.get(variable) ?? names.set(variable, names.size).size - 1;
  return group.map((term) => `${term.coefficient}:${term.variables.map(nameOf).join()}`).join(" ");
}

/** Variables no two of which share a term, such as one operand of a product. */
function apartOf(lists: Map<number, Term[]>): Set<number> {
  const greedily = (order: number[]): Set<number> => {
    const apart = new Set<number>();
    for (const variable of order)
      if (!lists.get(variable)?.some(({ variables }) => variables.some((one) => apart.has(one))))
        apart.add(variable);
    return apart;
  };
  const ascending = [...lists.keys()].sort((a, b) => a - b);
  const byUse = [...lists].sort((a, b) => a[1].length - b[1].length).map(([variable]) => variable);
  return [ascending, ascending.toReversed(), byUse]
    .map(greedily)
    .reduce((best, one) => (one.size > best.size ? one : best));
}

/**
 * Tries all values of some variables in Gray's order. The polynomial is linear in the rest, so each
 * of those is best set where its slope is positive. Undefined if that takes more than `effort`, or
 * numbers that a double does not hold.
 */
function enumerate(group: Term[], effort: number): bigint | undefined {
  const lists = termsByVariable(group);
  const apart = [...apartOf(lists)];
  const tried = [...lists]
    .filter(([variable]) => !apart.includes(variable))
    .map(([, terms]) => terms)
    .sort((a, b) => a.length - b.length);
  const steps = tried.reduce(
    (sum, { length }, place) => sum + length * 2 ** (tried.length - 1 - place),
    0,
  );
  if (steps > effort || tried.length > 30) return undefined;
  const bits = group.reduce((all, { coefficient }) => all | coefficient, 0n);
  const unit = bits & -bits || 1n;
  const size = group.reduce((sum, { coefficient }) => sum + abs(coefficient) / unit, 0n);
  if (size > Number.MAX_SAFE_INTEGER) return undefined;

  const places = new Map(group.map((term, place) => [term, place]));
  const touched = tried.map((terms) => Int32Array.from(terms, (one) => places.get(one) as number));
  const weights = Float64Array.from(group, ({ coefficient }) => Number(coefficient / unit));
  /** For each term, the slope that it adds to. Slope 0 counts whatever its sign. */
  const owners = Int32Array.from(
    group,
    ({ variables }) => apart.findIndex((variable) => variables.includes(variable)) + 1,
  );
  /** For each term, the tried variables that it needs. */
  const needs = new Int32Array(group.length);
  touched.forEach((terms, place) => terms.forEach((term) => (needs[term] |= 1 << place)));
  const slopes = new Float64Array(apart.length + 1);
  needs.forEach((need, term) => need === 0 && (slopes[owners[term]] += weights[term]));
  let value = slopes.reduce((sum, slope) => sum + Math.max(slope, 0), 0);
  let [best, ones] = [value, 0];
  for (let step = 1; step < 2 ** tried.length; step++) {
    const bit = step & -step;
    ones ^= bit;
    const sign = ones & bit ? 1 : -1;
    const terms = touched[31 - Math.clz32(bit)];
    for (let at = 0; at < terms.length; at++) {
      const term = terms[at];
      if (needs[term] & ~(ones | bit)) continue;
      const before = slopes[owners[term]];
      const after = (slopes[owners[term]] += sign * weights[term]);
      value += owners[term] === 0 ? after - before : Math.max(after, 0) - Math.max(before, 0);
    }
    if (value > best) best = value;
  }
  return BigInt(best) * unit;
}
