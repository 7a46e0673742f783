// A sum whose two parts cannot both be large, such as a·w + b·(255 − w). Its range comes from trying
// the word that they share piece by piece, also where that lies a register or two back.
import { coneOfNodes, type Datapath, type Node } from "../../../datapath/datapath";
import {
  hull,
  type Interval,
  least,
  minus,
  overlap,
  plus,
  point,
  windowOf,
} from "../../../datapath/interval";
import { branchesOf } from "./branches";
import { transfer } from "./transfer";
import { exactly, type Reading, soleTurn, type Value, withoutForm } from "./value";

const ARITHMETIC = new Set([
  "add",
  "sub",
  "mul",
  "not",
  "slice",
  "concat",
  "extend",
  "site",
  "constant",
]);
const MOST_NODES = 40;
const MOST_CYCLES = 2;
const MOST_CASES = 8;
/** The shared word is cut into at most 2^this pieces. */
const PIECE_BITS = 9;

/** The logic of one cycle. `roots` give the values of the leaves of the cycle after it. */
interface Layer {
  roots: Node[];
  inside: Node[];
  leaves: Node[];
}

/** One way in which the two parts come about: their ranges, and that of the sum of the same integers. */
interface Case {
  parts: Interval[];
  sum: Interval;
}

/** Of the exact design alone. */
export class WeightedSum {
  private readonly cases: Case[] = [];
  /** The cases leave out the start of these registers, which is unknown. */
  readonly unsettled = new Set<Node>();

  private constructor(
    private readonly datapath: Datapath,
    private readonly readings: Reading[],
    private readonly node: Node,
  ) {}

  /** Undefined unless the node is such a sum. */
  static of(datapath: Datapath, readings: Reading[], node: Node): WeightedSum | undefined {
    const { op, operands } = datapath.cells[node];
    if (op !== "add" && op !== "sub") return undefined;
    const sum = new WeightedSum(datapath, readings, node);
    const first = sum.layerOf(operands);
    return first && sum.collect([first]) && sum.cases.length > 0 ? sum : undefined;
  }

  /** The sum's value, given that of its parts. */
  narrow(value: Value, parts: Value[]): Value {
    const { width } = this.datapath.cells[this.node];
    const ranges: Interval[] = [];
    for (const one of this.cases) {
      const [a, b] = parts.map(({ exact }, at) => soleTurn(minus(exact, one.parts[at]), width));
      if (a === undefined || b === undefined) return value;
      ranges.push(plus(one.sum, this.combine(point(a), point(b))));
    }
    const exact = overlap(value.exact, ranges.reduce(hull));
    return exact.low <= exact.high ? { ...value, exact } : value;
  }

  private combine(a: Interval, b: Interval): Interval {
    return this.datapath.cells[this.node].op === "add" ? plus(a, b) : minus(a, b);
  }

  private layerOf(roots: Node[]): Layer | undefined {
    const { cells } = this.datapath;
    const isLeaf = (node: Node): boolean =>
      !ARITHMETIC.has(cells[node].op) ||
      (cells[node].op === "slice" && !ARITHMETIC.has(cells[cells[node].operands[0]].op));
    let seen = 0;
    const cone = coneOfNodes(this.datapath, roots, (node) => ++seen > MOST_NODES || isLeaf(node));
    if (seen > MOST_NODES) return undefined;
    return { roots, inside: cone.filter((node) => !isLeaf(node)), leaves: cone.filter(isLeaf) };
  }

  /** Adds the cases of these cycles, the latest first. False if there is nothing to gain. */
  private collect(layers: Layer[]): boolean {
    const { cells, registers } = this.datapath;
    const { leaves } = layers[layers.length - 1];
    if (this.cases.length >= MOST_CASES) return false;
    if (leaves.length === 0) return layers.length > 1 && this.addCase(layers, []);
    const multiplies = layers.some(({ inside }) => inside.some((node) => cells[node].op === "mul"));
    const shared = multiplies ? leaves.find((leaf) => this.isShared(layers, leaf)) : undefined;
    const windows = leaves.map((leaf) => windowOf(cells[leaf].width, this.readings[leaf].signed));
    if (shared !== undefined) return this.addCase(layers, windows, leaves.indexOf(shared));
    if (layers.length > MOST_CYCLES || leaves.some((leaf) => cells[leaf].op !== "register"))
      return false;

    const own = leaves.map((leaf) => registers[cells[leaf].index]);
    for (const { node, start } of own) if (start === undefined) this.unsettled.add(node);
    const starts = own.flatMap(({ start }) => (start === undefined ? [] : point(start)));
    if (starts.length === own.length && !this.addCase(layers, starts)) return false;
    const pending = [own.map(({ next }) => next)];
    for (const values of pending) {
      if (pending.length > 2 * MOST_CASES) return false;
      const parted = branchesOf(cells, values);
      if (parted) pending.push(...parted.branches);
      // Where all hold, the sum is what it was.
      else if (values.some((node, at) => node !== leaves[at])) {
        const earlier = this.layerOf(values);
        if (!earlier || !this.collect([...layers, earlier])) return false;
      }
    }
    return true;
  }

  private isShared(layers: Layer[], leaf: Node): boolean {
    const { cells } = this.datapath;
    let reached = layers[layers.length - 1].leaves.map((one) => one === leaf);
    for (const { roots, inside, leaves } of layers.toReversed()) {
      const marked = new Set(leaves.filter((_, at) => reached[at]));
      for (const node of inside)
        if (cells[node].operands.some((one) => marked.has(one))) marked.add(node);
      reached = roots.map((root) => marked.has(root));
    }
    return cells[leaf].width > 1 && reached.every(Boolean);
  }

  private addCase(layers: Layer[], ranges: Interval[], split?: number): boolean {
    const parts = this.partsOf(layers, ranges);
    let sum: Interval | undefined;
    const whole = split === undefined ? point(0n) : ranges[split];
    const step = ((whole.high - whole.low) >> BigInt(PIECE_BITS)) + 1n;
    for (let low = whole.low; low <= whole.high; low += step) {
      const piece = { low, high: least(low + step - 1n, whole.high) };
      const found = split === undefined ? parts : this.partsOf(layers, ranges.with(split, piece));
      const turns = found.map((range, at) =>
        soleTurn(minus(parts[at], range), this.datapath.cells[this.node].width),
      );
      if (turns.includes(undefined)) return false;
      const [a, b] = found.map((range, at) => plus(range, point(turns[at] as bigint)));
      sum = hull(sum ?? this.combine(a, b), this.combine(a, b));
    }
    this.cases.push({ parts, sum: sum as Interval });
    return true;
  }

  private partsOf(layers: Layer[], ranges: Interval[]): Interval[] {
    let given = ranges.map(exactly);
    for (const { roots, inside, leaves } of layers.toReversed()) {
      const values = new Map<Node, Value | undefined>(leaves.map((leaf, at) => [leaf, given[at]]));
      const known = {
        cells: this.datapath.cells,
        valueOf: (node: Node) => values.get(node),
        readingOf: (node: Node) => this.readings[node],
        lemmaOf: () => undefined,
      };
      for (const node of inside) values.set(node, transfer(node, known));
      given = roots.map((root) => withoutForm(values.get(root) as Value));
    }
    return given.map(({ exact }) => exact);
  }
}
