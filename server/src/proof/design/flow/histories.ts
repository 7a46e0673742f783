// The ways in which the two parts of a sum come from one word, also through pipeline registers.
import type { Cell, Datapath, Node } from "../../../datapath/datapath";
import type { Schedule } from "./schedule";

const ARITHMETIC = new Set(["add", "sub", "mul", "not", "slice", "concat", "extend", "site"]);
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
}

export interface History {
  /** The earliest first. The last one ends in the sum. */
  frames: Frame[];
  /** The leaves of the earliest frame that both parts read. */
  shared: Node[];
  /** The leaves of the earliest frame that still hold what they started with. */
  started: Node[];
}

/**
 * At every cycle one of them describes the sum, in both designs at once, though its frames need not
 * be consecutive cycles. Undefined unless the parts share a word on the way to a product.
 *
 * Only exact selects are decided. The registers that a frame follows either still have their start,
 * or were given their next values in the cycle before. If each was given its own, they hold what
 * they held then, and by induction another history describes that.
 */
export function historiesOf(
  datapath: Datapath,
  schedule: Schedule,
  sum: Node,
): History[] | undefined {
  const { cells, registers } = datapath;
  const leading = leadingOf(datapath, cells[sum].operands);
  if (![...leading].some((node) => cells[node].op === "mul")) return undefined;
  const histories: History[] = [];
  let forks = 0;

  /** `later` are the frames after this one, whose first needs the nodes of `wanted`. */
  const explore = (
    later: Frame[],
    wanted: Map<Node, number>,
    taken: Map<Node, number>,
  ): boolean => {
    const marks = new Map(wanted);
    const frame: Frame = { steps: [], leaves: [], loaded: [] };
    const shared: Node[] = [];
    if (later.length === 0) frame.steps.push([sum, cells[sum].operands]);
    // A node comes after its operands, so all that read it have marked it.
    for (const open = new Set(marks.keys()); open.size > 0;) {
      const node = Math.max(...open);
      open.delete(node);
      const { op, operands } = cells[node];
      const mark = marks.get(node) as number;
      const isShared = mark === BOTH && leading.has(node) && op !== "extend" && op !== "concat";
      const isOpen = leading.has(node) && !isShared;
      const chooses = op === "mux" && !schedule.mayDiffer[operands[0]];
      const branch = chooses ? taken.get(operands[0]) : undefined;
      if (chooses && isOpen && branch === undefined)
        return (
          ++forks <= MOST_FORKS &&
          [1, 2].every((one) => explore(later, wanted, new Map(taken).set(operands[0], one)))
        );
      const from = branch ? [operands[branch]] : isOpen && ARITHMETIC.has(op) ? operands : [];
      if (from.length > 0) frame.steps.unshift([node, from]);
      else frame.leaves.push(node);
      if (isShared && from.length === 0) shared.push(node);
      // What is known of a register in the sum's own loop may only be a guess so far.
      if (isOpen && op === "register" && schedule.groupOf[node] !== schedule.groupOf[sum])
        frame.loaded.push(node);
      for (const one of from) {
        marks.set(one, (marks.get(one) ?? 0) | mark);
        open.add(one);
      }
    }
    const nextOf = (register: Node): Node => registers[cells[register].index].next;
    if (later[0]?.loaded.every((one) => passedOn(cells, frame, nextOf(one)) === one)) return true;
    const parts = frame.loaded.reduce((all, one) => all | (marks.get(one) as number), 0);
    const frames = [{ ...frame, loaded: [] }, ...later];
    if (shared.length > 0 || parts !== BOTH || frames.length > MOST_CYCLES) {
      histories.push({ frames, shared, started: [] });
      return true;
    }
    histories.push({ frames, shared, started: frame.loaded });
    const earlier = new Map<Node, number>();
    for (const one of frame.loaded)
      earlier.set(nextOf(one), (earlier.get(nextOf(one)) ?? 0) | (marks.get(one) as number));
    return explore([frame, ...later], earlier, new Map());
  };

  const [a, b] = cells[sum].operands;
  const isKnown = a !== b && explore([], new Map([[a, FIRST]]).set(b, SECOND), new Map());
  return isKnown && histories.some(({ shared }) => shared.length > 0) ? histories : undefined;
}

/** The node that a frame's multiplexers pass on as this one. */
function passedOn(cells: Cell[], { steps }: Frame, given: Node): Node {
  return steps.reduceRight(
    (node, [step, [from]]) => (step === node && cells[node].op === "mux" ? from : node),
    given,
  );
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
