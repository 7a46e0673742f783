// The values that the assumptions leave to the nodes near them.
import { coneOfNodes, type Datapath, type Node } from "../../../datapath/datapath";
import { holds, type Interval, windowOf } from "../../../datapath/interval";
import { CircuitSolver } from "../../../engines/sat/solver";
import { evaluate, type Literal } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import { isLargeProduct, literalOf, type Machine, machineOf, operandsOf } from "./machine";

const MOST_PARTIAL_PRODUCTS = 100;
/** Of the nodes that the assumptions mention, and again of those over them. */
const MOST_BITS = 1500;
/** For one question, and the questions that may stay open before the rest are given up. */
const [MOST_CONFLICTS, MOST_OPEN] = [500, 24];

/** A node's values, read in both ways. */
export interface Ranges {
  signed: Interval;
  unsigned: Interval;
}

/** What holds in any one cycle that keeps the assumptions. A node of which nothing is known is absent. */
export function assumedRanges(
  datapath: Datapath,
  assumptions: Node[],
  job: Job,
): Map<Node, Ranges> {
  const { cells } = datapath;
  const ranges = new Map<Node, Ranges>();
  if (assumptions.length === 0) return ranges;
  const isCut = (node: Node): boolean =>
    cells[node].op === "register" || isLargeProduct(cells, node, MOST_PARTIAL_PRODUCTS);
  const nodes = nodesNear(datapath, assumptions, isCut);
  const machine = machineOf(datapath, [...assumptions, ...nodes], isCut);
  const solver = new CircuitSolver(machine.graph, job.counted());
  try {
    for (const node of assumptions) solver.require([literalOf(machine, node)]);
    if (solver.solve([], MOST_CONFLICTS * MOST_OPEN) !== "satisfiable") return ranges;
    const search = new Extremes(machine, solver);
    for (const node of nodes) {
      job.throwIfCancelled();
      const found = search.rangesOf(machine.bits.get(node) as Literal[]);
      const isWhole = (signed: boolean): boolean =>
        holds(signed ? found.signed : found.unsigned, windowOf(cells[node].width, signed));
      if (!isWhole(true) || !isWhole(false)) ranges.set(node, found);
    }
    return ranges;
  } finally {
    solver.dispose();
  }
}

/** Those that the assumptions are made of, and then the cheap ones that are made of nothing else. */
function nodesNear(
  datapath: Datapath,
  assumptions: Node[],
  isCut: (node: Node) => boolean,
): Node[] {
  const { cells } = datapath;
  const isConstant = (node: Node): boolean => cells[node].op === "constant";
  const isLeaf = (node: Node): boolean => isCut(node) || cells[node].op === "read";
  const mentioned = coneOfNodes(datapath, assumptions, isLeaf).filter((node) => !isConstant(node));
  const known = new Set(mentioned);
  const over: Node[] = [];
  cells.forEach((cell, node) => {
    const operands = operandsOf(cell).filter((operand) => !isConstant(operand));
    if (known.has(node) || operands.length === 0 || isLeaf(node)) return;
    if (!operands.every((operand) => known.has(operand))) return;
    known.add(node);
    over.push(node);
  });
  const affordable = (nodes: Node[]): Node[] => {
    let bits = 0;
    return nodes.filter((node) => (bits += cells[node].width) <= MOST_BITS);
  };
  // The words that are compared lie at the end of the cone, and the inputs at its start.
  const isInput = (node: Node): boolean => cells[node].operands.length === 0;
  const inner = mentioned.filter((node) => !isInput(node)).reverse();
  return [...affordable(mentioned.filter(isInput)), ...affordable(inner), ...affordable(over)];
}

/** Finds the ends of a word's range bit by bit, from the top. */
class Extremes {
  private open = 0;
  private readonly known = new Map<string, bigint>();

  constructor(
    private readonly machine: Machine,
    private readonly solver: CircuitSolver,
  ) {}

  rangesOf(bits: Literal[]): Ranges {
    const top = bits.length - 1;
    const rangeOf = (word: Literal[], offset: bigint): Interval => ({
      low: (1n << BigInt(word.length)) - 1n - this.greatest(word.map((bit) => bit ^ 1)) - offset,
      high: this.greatest(word) - offset,
    });
    return {
      signed: rangeOf(bits.with(top, bits[top] ^ 1), 1n << BigInt(top)),
      unsigned: rangeOf(bits, 0n),
    };
  }

  /** No value is above it. A bit that cannot be ruled out is taken to be set. */
  private greatest(bits: Literal[]): bigint {
    const key = bits.join();
    let value = this.known.get(key);
    if (value !== undefined) return value;
    value = 0n;
    const chosen: Literal[] = [];
    let example: number[] = [];
    for (let at = bits.length - 1; at >= 0; at--) {
      let isSet = true;
      if (!example[at] && this.open < MOST_OPEN) {
        const answer = this.solver.solve([...chosen, bits[at]], MOST_CONFLICTS);
        isSet = answer !== "unsatisfiable";
        if (answer === "satisfiable")
          example = evaluate(this.machine.graph, this.solver.pattern(), bits);
        else if (isSet) this.open++;
      }
      chosen.push(isSet ? bits[at] : bits[at] ^ 1);
      value = 2n * value + BigInt(isSet);
    }
    this.known.set(key, value);
    return value;
  }
}
