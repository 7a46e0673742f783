// Words as the gates that Yosys's `synth` makes of them. `lowerCell` makes the fewest instead.
import { bitLength, numberFromBits, resize, type Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, TRUE, Xag } from "../../netlist/xag";
import type { Cell, Node } from "../datapath";
import { greatest, holds, type Interval, minus, plus, point, times, windowOf } from "../interval";
import { lowerCell, trimmed } from "../lower";
import { prefixLess, prefixSum, sumOfTerms, type Term } from "./sums";
import { type Twins, twinsOf } from "./twins";

/** A graph that remembers its multiplexers, since one between equal constants is constant. */
export class MuxGraph extends Xag {
  /** By the node, which is the multiplexer's inverse. */
  readonly muxes = new Map<number, [select: Literal, whenOne: Literal, whenZero: Literal]>();

  /** With the rewritings over two levels that constants in an adder call for. */
  override and(a: Literal, b: Literal): Literal {
    const [low, high] = a < b ? [a, b] : [b, a];
    const node = high >> 1;
    if (low <= TRUE || node <= this.inputCount || this.isXor[node]) return super.and(a, b);
    const [p, q] = [this.left[node], this.right[node]];
    if ((low ^ p) === 1 || (low ^ q) === 1) return high & 1 ? low : FALSE;
    if (low === p || low === q) return high & 1 ? super.and(low, (low === p ? q : p) ^ 1) : high;
    return super.and(a, b);
  }

  override mux(select: Literal, whenOne: Literal, whenZero: Literal): Literal {
    if (whenOne === TRUE) return this.or(select, whenZero);
    if (whenZero === TRUE) return this.or(select ^ 1, whenOne);
    const size = this.size;
    const result = super.mux(select, whenOne, whenZero);
    if (result & 1 && result >> 1 >= size && whenOne !== FALSE && whenZero !== FALSE)
      this.muxes.set(result >> 1, [select, whenOne, whenZero]);
    return result;
  }
}

/** A sum that has no gates yet, so that its only reader can take it into its own tree. */
interface OpenSum {
  terms: Term[];
  range: Interval;
}

export const isMark = ({ op }: Cell): boolean => op === "call" || op === "site";

/** Without the arguments that a call only lists. */
export const realOperands = (cell: Cell): Node[] =>
  isMark(cell) ? [cell.operands[0]] : cell.operands;

/**
 * The bits of `roots`. `nodes` are all that they need, in order, and `leaves` has the bits of those
 * among them that are not to be built.
 */
export function synthesise(
  graph: Xag,
  cells: Cell[],
  nodes: Node[],
  roots: Node[],
  leaves: Map<Node, Vector>,
): Map<Node, Vector> {
  const readers = new Int32Array(cells.length);
  for (const root of roots) readers[root] += 2;
  for (const node of nodes)
    if (!leaves.has(node)) for (const operand of realOperands(cells[node])) readers[operand]++;
  const bits = new Array<Vector | undefined>(cells.length);
  const open = new Map<Node, OpenSum>();
  const bitsOf = (node: Node): Vector =>
    (bits[node] ??= built(graph, open.get(node) as OpenSum, cells[node].width));
  const takeSum = (node: Node): OpenSum | undefined =>
    readers[node] === 1 ? open.get(node) : undefined;
  const termOf = (...factors: Node[]): OpenSum => {
    const vectors = factors.map(bitsOf);
    return {
      terms: [{ factors: vectors, isNegated: false }],
      range: vectors.map(rangeOf).reduce(times),
    };
  };

  const sumOf = (cell: Cell): OpenSum | undefined => {
    const { op, operands, index, signed } = cell;
    if (op === "mul") return termOf(...operands);
    if (op === "add" || op === "sub") {
      const [a, b] = operands.map((operand) => takeSum(operand) ?? termOf(operand));
      if (op === "sub") for (const term of b.terms) term.isNegated = !term.isNegated;
      const [more, fewer] = a.terms.length < b.terms.length ? [b, a] : [a, b];
      for (const term of fewer.terms) more.terms.push(term);
      return { terms: more.terms, range: (op === "sub" ? minus : plus)(a.range, b.range) };
    }
    if (isMark(cell) || (op === "slice" && index === 0)) return takeSum(operands[0]);
    const sum = op === "extend" ? takeSum(operands[0]) : undefined;
    return sum && holds(windowOf(cells[operands[0]].width, signed), sum.range) ? sum : undefined;
  };

  // A sum that only changes its width on the way to other logic is built where it is narrowest.
  const feedsSum = new Uint8Array(cells.length);
  for (const node of nodes.toReversed()) {
    const cell = cells[node];
    const passes = feedsSum[node] && (isMark(cell) || cell.op === "slice" || cell.op === "extend");
    if (passes || cell.op === "add" || cell.op === "sub")
      for (const operand of realOperands(cell)) feedsSum[operand] = 1;
  }

  const lowered = (node: Node): Vector => {
    const cell = cells[node];
    const operands = realOperands(cell).map(bitsOf);
    return cell.op === "less"
      ? [prefixLess(graph, operands[0], operands[1], cell.signed)]
      : lowerCell(graph, cell, operands);
  };
  // Each twin is only seen while the select takes it, so one adder stands for both.
  const buildTwins = ({ select, whenOne, whenZero }: Twins): void => {
    const isFirst = cells[whenOne[0]].op === "sub";
    const [a, b] = cells[(isFirst ? whenOne : whenZero)[0]].operands.map(bitsOf);
    const subtracts = bitsOf(select)[0] ^ Number(!isFirst);
    const inverted = b.map((bit) => graph.xor(bit, subtracts));
    const needed = Math.max(...[a, b].map((one) => widthFor(rangeOf(one), true))) + 1;
    const low = prefixSum(graph, a, inverted, subtracts).slice(0, Math.min(needed, a.length));
    const total = resize(low, a.length, true);
    for (const [adder, ...wiring] of [whenOne, whenZero]) {
      bits[adder] = total;
      for (const node of wiring) bits[node] = lowered(node);
    }
  };
  const isOwn = (node: Node): boolean => !leaves.has(node);
  const twins = twinsOf(cells, nodes.filter(isOwn), readers);
  const waysOf = ({ whenOne, whenZero }: Twins): Node[] => [...whenOne, ...whenZero];
  for (const [node, one] of twins) if (!waysOf(one).every(isOwn)) twins.delete(node);
  const waiting = new Set([...twins.values()].flatMap(waysOf));

  for (const node of nodes) {
    const cell = cells[node];
    if ((bits[node] = leaves.get(node)) || waiting.has(node)) continue;
    if (twins.has(node)) buildTwins(twins.get(node) as Twins);
    const mayStayOpen = feedsSum[node] && readers[node] === 1;
    const isSum = cell.op === "add" || cell.op === "sub" || cell.op === "mul";
    const sum = isSum || mayStayOpen ? sumOf(cell) : undefined;
    if (sum && mayStayOpen) open.set(node, sum);
    else if (sum) bits[node] = built(graph, sum, cell.width);
    else bits[node] = lowered(node);
  }
  return new Map(roots.map((root) => [root, bitsOf(root)]));
}

/** No wider than its values need, and then extended. */
function built(graph: Xag, { terms, range }: OpenSum, width: number): Vector {
  const signed = range.low < 0n;
  const needed = Math.min(widthFor(range, signed), width);
  return resize(sumOfTerms(graph, terms, Math.max(1, needed)), width, signed);
}

function widthFor({ low, high }: Interval, signed: boolean): number {
  return bitLength(greatest(high, -low - 1n)) + Number(signed);
}

function rangeOf(vector: Vector): Interval {
  if (vector.every((bit) => bit <= TRUE))
    return point(BigInt.asIntN(vector.length, numberFromBits(vector)));
  const { bits, signed } = trimmed(vector);
  return windowOf(bits.length, signed);
}
