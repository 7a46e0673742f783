// Sums of products as synthesis builds them: one tree of full adders, and a Brent-Kung adder.
import { constantVector, resize, type Vector } from "../../netlist/bit-vectors";
import { fullAdder } from "../../netlist/full-adder";
import { FALSE, type Literal, TRUE, type Xag } from "../../netlist/xag";
import { trimmed } from "../lower";

/** A factor, or the product of two. Each is read as signed, so an unsigned one has a 0 on top. */
export interface Term {
  factors: Vector[];
  isNegated: boolean;
}

/** Rows are compressed once there are this many, so that gates which belong together lie together. */
const MOST_ROWS = 96;

/** ABC rewrites a prefix adder of up to about this many bits into a plain carry chain. */
const LONGEST_RIPPLE = 24;

const inverted = (vector: Vector): Vector => vector.map((bit) => bit ^ 1);

/** a + b + carry, and then the carry out. */
export function prefixSum(graph: Xag, a: Vector, b: Vector, carry: Literal): Vector {
  const halves = a.map((bit, at) => graph.xor(bit, b[at]));
  const passes = [...halves];
  const makes = a.map((bit, at) => graph.and(bit, b[at]));
  makes[0] = carry === TRUE ? graph.or(a[0], b[0]) : fullAdder(graph, a[0], b[0], carry).carry;
  const join = (first: number, span: number): void => {
    for (let at = first; at < a.length; at += 2 * span) {
      makes[at] = graph.or(makes[at], graph.and(passes[at], makes[at - span]));
      passes[at] = graph.and(passes[at], passes[at - span]);
    }
  };
  if (halves.filter((half) => half > TRUE).length <= LONGEST_RIPPLE) {
    for (let at = 1; at < a.length; at++)
      makes[at] = graph.or(makes[at], graph.and(passes[at], makes[at - 1]));
  } else {
    let span = 1;
    for (; span < a.length; span *= 2) join(2 * span - 1, span);
    for (; span >= 1; span /= 2) join(3 * span - 1, span);
  }
  return [carry, ...makes].map((bit, at) => graph.xor(bit, halves[at] ?? FALSE));
}

/** Its gates are shared with those of a − b. */
export function prefixLess(graph: Xag, a: Vector, b: Vector, signed: boolean): Literal {
  const top = a.length - 1;
  const borrow = prefixSum(graph, a, inverted(b), TRUE)[a.length] ^ 1;
  return signed ? graph.xor(borrow, graph.xor(a[top], b[top])) : borrow;
}

/** Modulo 2^width. */
export function sumOfTerms(graph: Xag, terms: Term[], width: number): Vector {
  const [first, second] = terms.toSorted((a, b) => Number(a.isNegated) - Number(b.isNegated));
  if (terms.length === 2 && !first.isNegated && terms.every((one) => one.factors.length === 1)) {
    const [a, b] = [first, second].map(({ factors }) => resize(factors[0], width, true));
    return prefixSum(graph, a, second.isNegated ? inverted(b) : b, Number(second.isNegated)).slice(
      0,
      width,
    );
  }
  const rows: Vector[] = [];
  const compressed: Vector[] = [];
  let constant = 0n;
  // Products first: the columns that only hold their signs are then alike, and share their adders.
  for (const term of terms.toSorted((a, b) => b.factors.length - a.factors.length)) {
    for (const row of rowsOf(graph, term, width)) {
      rows.push(term.isNegated ? inverted(row) : row);
      if (term.isNegated) constant++;
    }
    if (rows.length > MOST_ROWS)
      compressed.push(...twoRows(graph, packed(rows.splice(0), 0n, width)));
  }
  const zero = constantVector(0n, width);
  const [a = zero, b = zero] = twoRows(graph, packed([...rows, ...compressed], constant, width));
  return prefixSum(graph, a, b, FALSE).slice(0, width);
}

/** One for each bit of the narrower factor, each extended to the whole width. */
function rowsOf(graph: Xag, { factors }: Term, width: number): Vector[] {
  if (factors.length === 1) return [resize(factors[0], width, true)];
  const [narrow, wide] = factors.map(trimmed).sort((a, b) => a.bits.length - b.bits.length);
  const row = (bits: Vector, by: Literal, shift: number): Vector =>
    Array.from({ length: width }, (_, at) => graph.and(bits[at - shift] ?? FALSE, by));
  const extended = resize(wide.bits, width, wide.signed);
  return narrow.bits
    .slice(0, width)
    .flatMap((bit, at) =>
      narrow.signed && at === narrow.bits.length - 1 && at < width - 1
        ? [row(inverted(extended), bit, at), row([TRUE], bit, at)]
        : [row(extended, bit, at)],
    );
}

/** The same sum in as few rows as its highest column has bits. */
function packed(rows: Vector[], offset: bigint, width: number): Vector[] {
  const lists = Array.from({ length: width }, (): Literal[] => []);
  let constant = offset;
  for (const row of rows) {
    row.forEach((bit, at) => {
      if (bit === TRUE) constant += 1n << BigInt(at);
      else if (bit !== FALSE) lists[at].push(bit);
    });
  }
  constantVector(constant, width).forEach((bit, at) => bit === TRUE && lists[at].push(bit));
  const height = lists.reduce((most, bits) => Math.max(most, bits.length), 0);
  return Array.from({ length: height }, (_, row) => lists.map((bits) => bits[row] ?? FALSE));
}

function twoRows(graph: Xag, rows: Vector[]): Vector[] {
  let next = 0;
  for (; rows.length - next > 2; next += 3) {
    const [x, y, z] = rows.slice(next, next + 3);
    // With a constant first, the adder folds to a half adder.
    const cells = x.map((bit, at) =>
      z[at] === TRUE ? fullAdder(graph, TRUE, bit, y[at]) : fullAdder(graph, bit, y[at], z[at]),
    );
    rows.push(
      cells.map(({ sum }) => sum),
      cells.map((_, at) => cells[at - 1]?.carry ?? FALSE),
    );
  }
  return rows.slice(next);
}
