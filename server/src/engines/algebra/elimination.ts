// Bounds on a polynomial in variables that are 0 or 1, by eliminating one variable after another.
// Dechter, "Bucket Elimination: A Unifying Framework for Reasoning".
import { abs } from "../../../../common/fraction";
import { type Interval, plus, point, ZERO } from "../../datapath/interval";
import { bitLength } from "../../netlist/bit-vectors";
import { firstIndex } from "../../runtime/bisect";
import type { Term } from "./polynomial";

/** Sums of whole numbers under 2^53 are exact in doubles. */
const EXACT_BITS = 52;
/** A set of variables is this many words, each a small integer. */
const WORD = 30;

/** The least and the greatest value of some terms, for each value of the variables that are left. */
interface Table {
  scope: number[];
  low: Float64Array;
  high: Float64Array;
}

/**
 * Every value lies in the interval. The heaviest terms are solved together, as many as tables over
 * `window` variables allow, and the others count by their weights. What a truncated product loses
 * is heavy only in a narrow band, so its bound is close at any width.
 */
export function boundByElimination(terms: Iterable<Term>, window: number): Interval {
  let total = ZERO;
  const open: Term[] = [];
  for (const term of terms) {
    if (term.variables.length > 0) open.push(term);
    else total = plus(total, point(term.coefficient));
  }
  for (const group of groupsOf(open)) total = plus(total, boundGroup(group, window));
  return total;
}

/** Terms that no chain of shared variables joins are in different groups. */
function groupsOf(terms: Term[]): Term[][] {
  const parents = new Map<number, number>();
  const rootOf = (variable: number): number => {
    let root = variable;
    for (let parent; (parent = parents.get(root)) !== undefined;) root = parent;
    if (root !== variable) parents.set(variable, root);
    return root;
  };
  for (const { variables } of terms) {
    const root = rootOf(variables[0]);
    for (const variable of variables) {
      const other = rootOf(variable);
      if (other !== root) parents.set(other, root);
    }
  }
  const groups = new Map<number, Term[]>();
  for (const term of terms) {
    const root = rootOf(term.variables[0]);
    if (!groups.get(root)?.push(term)) groups.set(root, [term]);
  }
  return [...groups.values()];
}

function boundGroup(group: Term[], window: number): Interval {
  const size = group.reduce((sum, { coefficient }) => sum + abs(coefficient), 0n);
  const shift = BigInt(Math.max(0, bitLength(size) - EXACT_BITS));
  const names = new Map<number, number>();
  const nameOf = (variable: number): number =>
    names.get(variable) ?? names.set(variable, names.size).size - 1;
  const terms = group.map(({ variables, coefficient }) => ({
    scope: variables.map(nameOf),
    coefficient,
    weight: Number(coefficient / (1n << shift)),
  }));
  // A term of one variable never widens a table.
  const rank = ({ scope, weight }: (typeof terms)[0]): number =>
    scope.length === 1 ? Number.MAX_VALUE : Math.abs(weight);
  terms.sort((a, b) => rank(b) - rank(a));
  const scopes = terms.map(({ scope }) => scope);
  let count = terms.length;
  let order = orderOf(scopes, names.size, window);
  if (!order) {
    count = firstIndex(count, (last) => !orderOf(scopes.slice(0, last + 1), names.size, window));
    order = orderOf(scopes.slice(0, count), names.size, window) as number[];
  }
  const solved = eliminate(terms.slice(0, count), order);
  let [low, high] = solved.map((end) => BigInt(end) << shift);
  terms.forEach(({ coefficient, weight }, at) => {
    const rest = at < count ? coefficient - (BigInt(weight) << shift) : coefficient;
    if (rest < 0n) low += rest;
    else high += rest;
  });
  return { low, high };
}

/** The variable with the fewest neighbours goes first. Undefined if one has more than `window`. */
function orderOf(scopes: number[][], count: number, window: number): number[] | undefined {
  const words = Math.ceil(count / WORD);
  const near = new Int32Array(count * words);
  const degrees = new Int32Array(count);
  const join = (scope: number[]): void => {
    for (const a of scope) {
      for (const b of scope) {
        const [at, bit] = [a * words + Math.floor(b / WORD), 1 << (b % WORD)];
        if (a === b || near[at] & bit) continue;
        near[at] |= bit;
        degrees[a]++;
      }
    }
  };
  scopes.forEach(join);
  const left = Array.from({ length: count }, (_, variable) => variable);
  const order: number[] = [];
  while (left.length > 0) {
    let best = 0;
    for (let at = 1; at < left.length; at++) if (degrees[left[at]] < degrees[left[best]]) best = at;
    const [variable] = left.splice(best, 1);
    if (degrees[variable] > window) return undefined;
    const neighbours = left.filter(
      (other) => near[variable * words + Math.floor(other / WORD)] & (1 << (other % WORD)),
    );
    for (const other of neighbours) degrees[other]--;
    join(neighbours);
    order.push(variable);
  }
  return order;
}

function eliminate(terms: { scope: number[]; weight: number }[], order: number[]): number[] {
  const turns = new Int32Array(order.length);
  order.forEach((variable, turn) => (turns[variable] = turn));
  const firstOf = (scope: number[]): number =>
    scope.reduce((first, variable) => Math.min(first, turns[variable]), order.length);
  const buckets = order.map(() => ({ terms: [] as typeof terms, tables: [] as Table[] }));
  for (const term of terms) buckets[firstOf(term.scope)].terms.push(term);
  const ends = [0, 0];
  buckets.forEach((bucket, turn) => {
    const scope = [order[turn]];
    const bitOf = (variable: number): number =>
      1 << (scope.includes(variable) ? scope.indexOf(variable) : scope.push(variable) - 1);
    const masks = bucket.terms.map((term) => term.scope.reduce((all, one) => all | bitOf(one), 0));
    const places = bucket.tables.map((table) => table.scope.map(bitOf));
    const size = 1 << scope.length;
    const low = new Float64Array(size);
    masks.forEach((mask, at) => (low[mask] += bucket.terms[at].weight));
    for (let bit = 1; bit < size; bit *= 2)
      for (let row = bit; row < size; row = (row + 1) | bit) low[row] += low[row ^ bit];
    const high = low.slice();
    bucket.tables.forEach((table, at) => addTable(low, high, table, places[at]));
    for (let row = 0; row < size / 2; row++) {
      low[row] = Math.min(low[2 * row], low[2 * row + 1]);
      high[row] = Math.max(high[2 * row], high[2 * row + 1]);
    }
    const rest = scope.slice(1);
    if (rest.length > 0) buckets[firstOf(rest)].tables.push({ scope: rest, low, high });
    else [ends[0], ends[1]] = [ends[0] + low[0], ends[1] + high[0]];
  });
  return ends;
}

/** `places` has, for each variable of the table, its bit in the rows that it is added to. */
function addTable(low: Float64Array, high: Float64Array, table: Table, places: number[]): void {
  const rows = new Int32Array(low.length);
  for (let bit = 1; bit < rows.length; bit *= 2) {
    const own = places.includes(bit) ? 1 << places.indexOf(bit) : 0;
    for (let row = 0; row < bit; row++) rows[bit + row] = rows[row] | own;
  }
  for (let row = 0; row < rows.length; row++) {
    low[row] += table.low[rows[row]];
    high[row] += table.high[rows[row]];
  }
}
