// The ways in which the two parts of a sum come from one word, also through pipeline registers.
import type { Cell, Datapath, Node } from "../../../datapath/datapath";
import { type Compared, comparedBy, holdsComparison } from "./comparisons";
import type { Schedule } from "./schedule";

const ARITHMETIC = new Set([
  "add",
  "sub",
  "mul",
  "div",
  "not",
  "slice",
  "concat",
  "extend",
  "site",
]);
/** Of the ancestors of each part. */
const MOST_NODES = 64;
const MOST_CYCLES = 6;
/** Choices of a branch, in all histories together. */
const MOST_FORKS = 32;
/** Marks of the parts that read a node. */
const [FIRST, SECOND, BOTH] = [1, 2, 3];

/** The logic of one cycle. */
export interface Frame {
  /** In order, each with the nodes that it is computed from. A multiplexer has the branch it takes. */
  steps: [node: Node, from: Node[]][];
  /** Those that are not followed. Of them, the `loaded` registers come from the frame before. */
  leaves: Node[];
  loaded: Node[];
  /** Pairs of leaves of which the first is at most the second. */
  ordered: Compared[][];
}

export interface History {
  sum: Node;
  /** The earliest first. The last one ends in the sum. */
  frames: Frame[];
  /** The leaves of the earliest frame that both parts read. */
  shared: Node[];
  /** The leaves of the earliest frame that still hold what they started with. */
  started: Node[];
}

/** The values of some exact bits in one cycle. */
export type Bits = Map<Node, boolean>;

/** What the later frames need of a cycle. */
interface Need {
  later: Frame[];
  /** The nodes that they take, by the marks of the parts that read them. */
  words: Map<Node, number>;
  /** Registers that were given these values. */
  flags: Bits;
}

/**
 * At every cycle where the `given` bits have their values, one of these describes the sum, in both
 * designs at once. Undefined unless the parts share a word on the way to a product.
 *
 * Only exact selects are decided. The registers that a frame follows either still have their start,
 * or were given their next values in the cycle before. If each was given its own, they hold what
 * they held then, and by induction another history describes that. So frames need not be
 * consecutive cycles, and nothing but those registers ties one to the next.
 */
export function historiesOf(
  datapath: Datapath,
  schedule: Schedule,
  sum: Node,
  given: Bits = new Map(),
): History[] | undefined {
  const [a, b] = datapath.cells[sum].operands;
  const leading = leadingOf(datapath, [a, b]);
  if (a === b || ![...leading].some((node) => datapath.cells[node].op === "mul")) return undefined;
  const explorer = new Explorer(datapath, schedule, sum, leading);
  const need = { later: [], words: new Map([[a, FIRST]]).set(b, SECOND), flags: new Map() };
  const { histories } = explorer;
  const isKnown = explorer.explore(need, given);
  return isKnown && histories.some(({ shared }) => shared.length > 0) ? histories : undefined;
}

class Explorer {
  readonly histories: History[] = [];
  private readonly cells: Cell[];
  private forks = 0;

  constructor(
    private readonly datapath: Datapath,
    private readonly schedule: Schedule,
    private readonly sum: Node,
    private readonly leading: Set<Node>,
  ) {
    this.cells = datapath.cells;
  }

  /** Adds the histories in which the `decided` selects have their values. False if they are too many. */
  explore(need: Need, decided: Bits): boolean {
    const { cells, datapath, histories } = this;
    const { later, words, flags } = need;
    const fork = (select: Node): boolean =>
      ++this.forks <= MOST_FORKS &&
      [true, false].every((value) => this.explore(need, new Map(decided).set(select, value)));

    const bits: Bits = new Map();
    const implied = [...flags].map(([flag, value]) => [this.nextOf(flag), value] as const);
    for (const [bit, wanted] of [...decided, ...implied]) {
      const passed = decided.has(bit) ? bit : this.passedOn(bit, bits);
      if (!decided.has(passed) && this.chooses(passed)) return fork(cells[passed].operands[0]);
      const [node, isInverted] = this.literalOf(passed);
      const value = wanted !== isInverted;
      const known = cells[node].op === "constant" ? cells[node].value === 1n : bits.get(node);
      // There is no such cycle.
      if (known === !value) return true;
      bits.set(node, value);
    }

    const found = this.frameOf(words, bits);
    if (typeof found === "number") return fork(found);
    const { frame, marks, shared } = found;
    if (later.length === 0) frame.steps.push([this.sum, cells[this.sum].operands]);
    const holds = (register: Node): boolean =>
      this.passedOn(this.nextOf(register), bits) === register;
    if (later.length > 0 && [...later[0].loaded, ...flags.keys()].every(holds)) return true;

    const parts = frame.loaded.reduce((all, one) => all | (marks.get(one) as number), 0);
    const frames = [{ ...frame, loaded: [] }, ...later];
    const goesOn = shared.length === 0 && parts === BOTH && frames.length <= MOST_CYCLES;
    histories.push({ sum: this.sum, frames, shared, started: goesOn ? frame.loaded : [] });
    if (!goesOn) return true;
    const earlier = new Map<Node, number>();
    for (const one of frame.loaded) {
      const next = this.nextOf(one);
      earlier.set(next, (earlier.get(next) ?? 0) | (marks.get(one) as number));
    }
    const held = [...bits].filter(
      ([bit]) => cells[bit].op === "register" && holdsComparison(datapath, bit, this.leading),
    );
    return this.explore(
      { later: [frame, ...later], words: earlier, flags: new Map(held) },
      new Map(),
    );
  }

  /** The logic under some nodes, or a select that must be decided first. */
  private frameOf(
    words: Map<Node, number>,
    bits: Bits,
  ): { frame: Frame; marks: Map<Node, number>; shared: Node[] } | Node {
    const { cells, leading } = this;
    const { groupOf } = this.schedule;
    const marks = new Map(words);
    const frame: Frame = { steps: [], leaves: [], loaded: [], ordered: [] };
    const shared: Node[] = [];
    // A node comes after its operands, so all that read it have marked it.
    for (const open = new Set(marks.keys()); open.size > 0;) {
      const node = Math.max(...open);
      open.delete(node);
      const { op, operands } = cells[node];
      const mark = marks.get(node) as number;
      const isShared = mark === BOTH && leading.has(node) && op !== "extend" && op !== "concat";
      const isOpen = (leading.has(node) && !isShared) || op === "extend";
      const branch = this.branchOf(node, bits);
      if (isOpen && branch === undefined && this.chooses(node)) return operands[0];
      const from = branch !== undefined ? [branch] : isOpen && ARITHMETIC.has(op) ? operands : [];
      if (from.length > 0) frame.steps.unshift([node, from]);
      else frame.leaves.push(node);
      if (isShared && from.length === 0) shared.push(node);
      // What is known of a register in the sum's own loop may only be a guess so far.
      if (isOpen && op === "register" && groupOf[node] !== groupOf[this.sum])
        frame.loaded.push(node);
      for (const one of from) {
        marks.set(one, (marks.get(one) ?? 0) | mark);
        open.add(one);
      }
    }
    for (const [bit, isBelow] of bits) {
      const pair = comparedBy(cells, bit);
      if (pair?.every(({ node }) => frame.leaves.includes(node)))
        frame.ordered.push(isBelow ? pair : pair.toReversed());
    }
    return { frame, marks, shared };
  }

  private nextOf(register: Node): Node {
    return this.datapath.registers[this.cells[register].index].next;
  }

  /** Whether it is a multiplexer that takes the same branch in both designs. */
  private chooses(node: Node): boolean {
    const { op, operands } = this.cells[node];
    return op === "mux" && !this.schedule.mayDiffer[operands[0]];
  }

  private literalOf(bit: Node): [node: Node, isInverted: boolean] {
    const { op, operands } = this.cells[bit];
    return op === "not" ? [operands[0], true] : [bit, false];
  }

  /** Undefined unless it is a multiplexer whose select is known. */
  private branchOf(node: Node, bits: Bits): Node | undefined {
    if (!this.chooses(node)) return undefined;
    const { operands } = this.cells[node];
    const [select, isInverted] = this.literalOf(operands[0]);
    return bits.has(select) ? operands[bits.get(select) !== isInverted ? 1 : 2] : undefined;
  }

  /** The node that multiplexers pass on as this one. */
  private passedOn(node: Node, bits: Bits): Node {
    for (let branch; (branch = this.branchOf(node, bits)) !== undefined;) node = branch;
    return node;
  }
}

/** The near ancestors of two parts through which a word reaches both, at whatever cycles. */
function leadingOf({ cells, registers }: Datapath, parts: Node[]): Set<Node> {
  const dataOf = (node: Node): Node[] => {
    const { op, operands, index } = cells[node];
    if (op === "register") return [registers[index].next];
    return op === "mux" ? operands.slice(1) : ARITHMETIC.has(op) ? operands : [];
  };
  const readers = new Map<Node, Node[]>();
  const [first, second] = parts.map((part) => {
    const found = new Set([part]);
    for (const node of found) {
      for (const source of found.size < MOST_NODES ? dataOf(node) : []) {
        found.add(source);
        readers.set(source, [...(readers.get(source) ?? []), node]);
      }
    }
    return found;
  });
  const isWord = ({ op, width }: Cell): boolean => op !== "constant" && width > 1;
  const leading = new Set([...first].filter((node) => second.has(node) && isWord(cells[node])));
  for (const node of leading) for (const reader of readers.get(node) ?? []) leading.add(reader);
  return leading;
}
