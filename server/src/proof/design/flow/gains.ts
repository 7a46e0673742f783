// The nodes of a loop that are a word times some factor in a range: a product with a coefficient, a
// shift or a quotient by one, a choice, and glue such as a clamp.
import { isWiring, type Node } from "../../../datapath/datapath";
import {
  holds,
  hull,
  type Interval,
  least,
  minus,
  plus,
  scaled,
  spanOf,
  times,
  ZERO,
} from "../../../datapath/interval";
import { named, numberName, product, quotient, shiftedDownBy, sum, type Term } from "./arithmetic";
import { jumpOf, whenTaken } from "./crossing";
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
  return fit && named(numberName(node, signed), fit);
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

function errorOf(node: Node, error: Interval): Form {
  return atomForm(`${node} rest`, { exact: ZERO, approximate: ZERO, error });
}

/** `position` is the coefficient's among the operands. */
export function productGain(cycle: Cycle, node: Node, position: number): Gain {
  const { operands } = cycle.cells[node];
  const [by, word] = [position, 1 - position].map((at) => termOf(cycle, operands[at]));
  // a'·b' − a·b = a·(b' − b) + (a' − a)·b'
  const rest = errorOf(node, times(by.error, word.approximate));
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
  const shift = BigInt(high.toString(2).length + RECIPROCAL_BITS);
  const [one, both] = [1n << shift, hull(word.exact, word.approximate)];
  // It rounds towards 0.
  const rounding = { low: both.high > 0n ? 1n - one : 0n, high: both.low < 0n ? one - 1n : 0n };
  const factors = [one / high, (one + low - 1n) / low];
  const rest = roundingOf(node, word, rounding);
  return { ...gain, value: quotient(word, by), ends: () => endsOf(word, factors, rest, shift) };
}

/** For a multiplexer whose select both designs agree on, or that makes no jump. */
export function choiceGain(cycle: Cycle, node: Node): Gain | undefined {
  const [select, ...branches] = cycle.cells[node].operands;
  const { signed } = cycle.readingOf(node);
  const isAgreed = isExact(cycle.values[select] as Value);
  const [a, b] = branches.map((one, at) => {
    const term = numberOf(cycle, one, signed) ?? termOf(cycle, one);
    return isAgreed ? term : whenTaken(cycle, select, at === 0, one, term);
  });
  const value = {
    exact: hull(a.exact, b.exact),
    approximate: hull(a.approximate, b.approximate),
    error: hull(a.error, b.error),
    obstacle: obstacleOf(a, b),
  };
  if (isAgreed)
    return { value, from: [a, b], parameter: `select ${select}`, ends: () => [a.form, b.form] };
  const gap = sum([
    [a, 1n],
    [b, -1n],
  ]);
  const jump = jumpOf(cycle, select, gap.form);
  if (!jump) return undefined;
  // The result is b + s·(λ·w + jump), and s·w moves by a share θ of what w does. So its error is
  // θ·(a's) + (1 − θ)·(b's) + s'·jump' − s·jump − θ·(jump's), or one branch's where s' is s.
  const crossed = hull(jump.approximate, scaled(jump.exact, -1n));
  const error = hull(minus(crossed, hull(jump.error, ZERO)), ZERO);
  const rest = errorOf(node, error);
  return {
    value: { ...value, error: plus(value.error, error) },
    from: [a, b],
    ends: () => [a, b].flatMap((branch) => endsOf(branch, [1n], rest, 0n)),
  };
}

/** For a product whose coefficient is one of two exact words, by the sign of about the other operand. */
export function switchedGain(cycle: Cycle, node: Node, position: number): Gain | undefined {
  const { cells, values } = cycle;
  const { operands } = cells[node];
  const select = soleSelectOf(cycle, operands[position]);
  const word = termOf(cycle, operands[1 - position]);
  const jump = select === undefined ? undefined : jumpOf(cycle, select, word.form);
  if (!jump) return undefined;
  const by = values[operands[position]] as Value;
  const range = hull(by.exact, by.approximate);
  // With the word as λ·w + jump, and w and w' on two sides of 0, k'·w' − k·w is θ·(w' − w) for some
  // θ between k and k'. Where they are on one side, k' is k.
  const [now, then, moved] = [jump.approximate, jump.exact, jump.error].map((one) =>
    times(range, one),
  );
  const error = hull(minus(minus(now, then), moved), ZERO);
  const value = {
    ...product(by, word),
    error: plus(times(range, word.error), error),
    obstacle: word.obstacle,
  };
  const ends = (): Form[] => endsOf(word, [range.low, range.high], errorOf(node, error), 0n);
  // Equal words are only equal integers if these are less than a turn apart.
  const isUnique = spanOf(range) < 1n << BigInt(cells[node].width);
  return isUnique ? { value, from: [word], coefficient: operands[position], ends } : undefined;
}

/** The select of the multiplexer between exact words that a word is wired from, if there is one. */
function soleSelectOf({ cells, values }: Cycle, word: Node): Node | undefined {
  const differs = (node: Node): boolean => !values[node] || !isExact(values[node]);
  for (let node = word; ;) {
    const { op, operands } = cells[node];
    const inexact = operands.filter(differs);
    if (inexact.length !== 1) return undefined;
    if (op === "mux") return inexact[0] === operands[0] ? operands[0] : undefined;
    if (!isWiring(cells[node])) return undefined;
    [node] = inexact;
  }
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
