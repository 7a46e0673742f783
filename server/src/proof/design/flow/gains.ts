// The nodes of a loop that are a word times some factor in a range: a product with a coefficient, a
// shift or a quotient by one, a choice, and glue such as a clamp.
import type { Node } from "../../../datapath/datapath";
import { holds, hull, type Interval, least, minus, times, ZERO } from "../../../datapath/interval";
import { bitLength } from "../../../netlist/bit-vectors";
import { named, product, quotient, shiftedDownBy, type Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import { atomForm, boundsOfForm, type Form, sumOfForms } from "./form";
import type { Glue } from "./glue-cut";
import { Slopes } from "./slopes";
import { asNumber, fitted, isExact, obstacleOf, type Spread, type Value } from "./value";

/** Bits after the point of a reciprocal, beyond those of the divisor. */
const RECIPROCAL_BITS = 16;

/** The integers of `value` lie between two forms. Its ends are only asked for where they matter. */
export interface Gain {
  value: Value;
  /** What the ends are made from. */
  from: Term[];
  ends(): Form[] | undefined;
  /** Gains with one parameter lie at the same place between their ends. */
  parameter?: string;
  /** The word that gives the factor. */
  coefficient?: Node;
  /** What glue can be for any argument. */
  range?(): Spread | undefined;
}

const termOf = ({ values }: Cycle, node: Node): Term => named(node, values[node] as Value);

function numberOf(cycle: Cycle, node: Node, signed: boolean): Term | undefined {
  const [term, { width }] = [termOf(cycle, node), cycle.cells[node]];
  const fit = isExact(term) ? asNumber(term, width, signed, node) : fitted(term, width, signed);
  return fit && named(`${node} as ${signed ? "signed" : "unsigned"}`, fit);
}

/** (factor · word + rest) / 2^shift for each of the factors. */
function endsOf(word: Term, factors: bigint[], rest: Form, shift: bigint): Form[] {
  return factors.map((factor) => {
    const { form } = sumOfForms([
      [word.form, factor],
      [rest, 1n],
    ]);
    return { ...form, shift: form.shift + shift };
  });
}

function roundingOf(node: Node, word: Term, range: Interval): Form {
  const error = isExact(word) ? ZERO : minus(range, range);
  return atomForm(`${node} rounds`, { exact: range, approximate: range, error });
}

/** `position` is the coefficient's among the operands. */
export function productGain(cycle: Cycle, node: Node, position: number): Gain {
  const { operands } = cycle.cells[node];
  const [by, word] = [position, 1 - position].map((at) => termOf(cycle, operands[at]));
  // a'·b' − a·b = a·(b' − b) + (a' − a)·b'
  const error = times(by.error, word.approximate);
  const rest = atomForm(`${node} rest`, { exact: ZERO, approximate: ZERO, error });
  const gain = { value: product(by, word), from: [word], coefficient: operands[position] };
  const { terms, constant, shift } = by.form;
  const isPlain = terms.size === 1 && shift === 0n && isExact(by);
  if (!isPlain || !holds(by.exact, boundsOfForm(by.form).exact)) {
    const { low, high } = hull(by.exact, by.approximate);
    return { ...gain, ends: () => endsOf(word, [low, high], rest, 0n) };
  }
  const [[name, { factor, atom }]] = terms;
  const { low, high } = atom.exact;
  const factors = [low, high].map((end) => constant + factor * end);
  const parameter = `times ${name} ${low} ${high}`;
  return { ...gain, parameter, ends: () => endsOf(word, factors, rest, 0n) };
}

/** For a shift down or a quotient, by an amount that both designs agree on. */
export function divisionGain(cycle: Cycle, node: Node): Gain | undefined {
  const { op, width, signed, operands } = cycle.cells[node];
  const word = numberOf(cycle, operands[0], signed);
  const by = numberOf(cycle, operands[1], signed && op === "div");
  if (!word || !by || !isExact(by)) return undefined;
  const { low, high } = by.exact;
  const gain = {
    from: [word],
    coefficient: low < high ? operands[1] : undefined,
    parameter: `${op} ${operands[1]} ${width} ${low} ${high}`,
  };
  if (op === "shr") {
    const [fewest, most] = [low, high].map((bits) => least(bits, BigInt(width)));
    const rest = roundingOf(node, word, { low: 1n - (1n << most), high: 0n });
    const value = shiftedDownBy(word, { low: fewest, high: most });
    return { ...gain, value, ends: () => endsOf(word, [1n, 1n << (most - fewest)], rest, most) };
  }
  if (low <= 0n) return undefined;
  const shift = BigInt(bitLength(high) + RECIPROCAL_BITS);
  const [one, both] = [1n << shift, hull(word.exact, word.approximate)];
  // It rounds towards 0.
  const rounding = { low: both.high > 0n ? 1n - one : 0n, high: both.low < 0n ? one - 1n : 0n };
  const factors = [one / high, (one + low - 1n) / low];
  const rest = roundingOf(node, word, rounding);
  return { ...gain, value: quotient(word, by), ends: () => endsOf(word, factors, rest, shift) };
}

/** For a multiplexer whose select both designs agree on. */
export function choiceGain(cycle: Cycle, node: Node): Gain {
  const { operands } = cycle.cells[node];
  const { signed } = cycle.readingOf(node);
  const [a, b] = operands.slice(1).map((one) => numberOf(cycle, one, signed) ?? termOf(cycle, one));
  const value = {
    exact: hull(a.exact, b.exact),
    approximate: hull(a.approximate, b.approximate),
    error: hull(a.error, b.error),
    obstacle: obstacleOf(a, b),
  };
  return { value, from: [a, b], parameter: `select ${operands[0]}`, ends: () => [a.form, b.form] };
}

/** `moving` are the leaves that lie in the loop. */
export function glueGain(cycle: Cycle, glue: Glue, moving: Node[]): Gain | undefined {
  const { root, leaves } = glue;
  if (leaves.some((leaf) => !cycle.values[leaf])) return undefined;
  const { width, signed: usual } = cycle.readingOf(root);
  for (const signed of [usual, !usual]) {
    const value = fitted(cycle.values[root] as Value, width, signed);
    if (!value) continue;
    const slopes = new Slopes(cycle, glue, moving, signed);
    const from = moving.map((leaf) => termOf(cycle, leaf));
    return { value, from, ends: () => slopes.ends(), range: () => slopes.range() };
  }
  return undefined;
}
