import { coneOf, type Literal, translate, Xag, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { Random } from "../random";
import { FlipSimulator } from "../simulation/flip-simulator";
import { fillVaried } from "../simulation/patterns";
import { CircuitSolver } from "./solver";
import { WindowProver } from "./window";

/** Counted time for each node, apart from SAT. */
const NODE_MS = 0.01;

export interface Fraig {
  graph: Xag;
  roots: Literal[];
}

/** How many more pairs SAT may leave undecided. At 0 it is no longer asked. */
export interface Patience {
  left: number;
}

/** The first half of each row is random and sorts nodes into classes; counterexamples fill the rest. */
const ROW_BYTES = 256;
const CLASS_WORDS = ROW_BYTES / 8;

/**
 * Functional reduction, as ABC's `fraig`: merges the nodes that are proved equal, from the inputs
 * up. A pair is tried in a small window first, and by SAT unless `conflicts` is 0. A pair that is
 * not settled stays apart, so the result always has the same function.
 */
export function fraig(
  source: XagData,
  roots: Literal[],
  conflicts: number,
  job: Job,
  patience?: Patience,
): Fraig {
  const { size, inputCount } = source;
  const block = new FlipSimulator(size, ROW_BYTES);
  fillVaried(
    Array.from({ length: inputCount }, (_, input) => block.inputRow(input)),
    new Random(1),
  );
  block.load(source);
  block.run();
  const { kernel } = block;
  const lowPhase = (node: number): Literal => node * 2 + kernel.bit(block.rowSignal(node * 2), 0);
  const looksEqual = (a: Literal, b: Literal): boolean => {
    const [x, y] = [block.rowSignal(a), block.rowSignal(b)];
    return block.count(x, y ^ 1) === 0 && block.count(x ^ 1, y) === 0;
  };
  const classKey = (literal: Literal): number => {
    const { words } = kernel;
    const first = block.rowSignal(literal & ~1) >> 2;
    let hash = 0;
    for (let word = first; word < first + CLASS_WORDS; word++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[word] ^ -(literal & 1), 0x9e3779b1);
    return hash >> 2;
  };

  const graph = new Xag(inputCount, size);
  const windows = new WindowProver(graph, size);
  const solver = conflicts > 0 ? new CircuitSolver(graph, job) : undefined;
  const copies = new Int32Array(size);
  const classes = new Map<number, Literal[]>();
  /** Nodes of the new graph that gave way to another, which hashing may still find. */
  const merged = new Map<number, Literal>();
  const needed = coneOf(source, roots);
  let counterexamples = 0;
  const provesEqual = (a: Literal, b: Literal): boolean => {
    if (windows.provesEqual(a, b)) return true;
    if (!solver || patience?.left === 0) return false;
    let answer = solver.solve([a, b ^ 1], conflicts);
    if (answer === "unsatisfiable") answer = solver.solve([a ^ 1, b], conflicts);
    if (answer === "unknown" && patience) patience.left--;
    if (answer === "satisfiable") {
      const slot = CLASS_WORDS * 32 + (counterexamples++ % (CLASS_WORDS * 32));
      solver
        .pattern()
        .forEach((bit, input) => kernel.setBit(block.rowSignal(graph.input(input)), slot, bit));
      block.run();
    }
    return answer === "unsatisfiable";
  };

  for (let node = 0; node < size; node++) {
    const isGate = node > inputCount;
    if (isGate && !needed[node]) continue;
    const sizeBefore = graph.size;
    copies[node] = isGate
      ? graph.gate(
          source.isXor[node],
          translate(copies, source.left[node]),
          translate(copies, source.right[node]),
        )
      : node * 2;
    const mergedInto = merged.get(copies[node] >> 1);
    if (mergedInto !== undefined) copies[node] = mergedInto ^ (copies[node] & 1);
    if (isGate && (graph.size === sizeBefore || job.spend(NODE_MS))) continue;
    const literal = lowPhase(node);
    const key = classKey(literal);
    const members = classes.get(key) ?? [];
    let attempts = isGate ? 3 : 0;
    const equal = members.find(
      (other) =>
        looksEqual(literal, other) &&
        attempts-- > 0 &&
        provesEqual(translate(copies, literal), translate(copies, other)),
    );
    if (equal === undefined) {
      classes.set(key, [...members.slice(0, 63), literal]);
    } else {
      const replacement = translate(copies, equal) ^ (literal & 1);
      merged.set(copies[node] >> 1, replacement ^ (copies[node] & 1));
      copies[node] = replacement;
    }
  }
  solver?.dispose();
  return { graph, roots: roots.map((root) => translate(copies, root)) };
}
