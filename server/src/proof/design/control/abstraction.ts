// Chooses the part of a design that a question about its control is put to.
import type { Datapath, Node } from "../../../datapath/datapath";
import type { Edge } from "../../../engines/bdd/bdd";
import type { Literal } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import { dataWidthsOf, isLargeProduct, literalOf, type Machine, machineOf } from "./machine";
import { StateSpace } from "./state-space";

/** Arithmetic on wider data is left free. Each is tried if the one before it was too much. */
const DATA_WIDTHS = [20, 6, 0];
const MOST_PARTIAL_PRODUCTS = 36;
const [MOST_LATCHES, MOST_LEAVES] = [120, 600];

/** A part of the design. It can do all that the design can, and perhaps more. */
export interface Part {
  machine: Machine;
  /** All that it reads, and those of them that are not left free. */
  leaves: number[];
  latches: Set<number>;
  assumed: Literal[];
}

/** The states of a part. */
export interface Abstraction {
  space: StateSpace;
  /** Where a node of one bit is set. Undefined for one that was left out. */
  setOf: (node: Node) => Edge | undefined;
  /** Holds all the states and inputs of the runs that keep the assumptions. */
  possible: () => Edge;
}

export class Abstractor {
  private dataWidths?: Int32Array;
  /** The needed nodes and data widths whose reachable states were too many. */
  private readonly unreached = new Set<string>();

  constructor(
    private readonly datapath: Datapath,
    private readonly assumptions: Node[],
    private readonly job: Job,
  ) {}

  /**
   * Puts a question to ever coarser abstractions, until one is small enough for it. They have all
   * of `needed`, and those of `wanted` and of the assumptions that share some logic with it. A
   * part that `isHopeless` ends the search, since a coarser one knows no more.
   */
  ask<Answer>(
    needed: Node[],
    wanted: Node[],
    question: (abstraction: Abstraction) => Answer,
    isHopeless: (part: Part) => boolean = () => false,
  ): Answer | undefined {
    const { datapath, assumptions, job } = this;
    const dataWidths = (this.dataWidths ??= dataWidthsOf(datapath));
    // Nodes that were added since then are single bits.
    const dataWidthOf = (node: Node): number => dataWidths.at(node) ?? 0;
    let widestKept = Infinity;
    for (const widest of DATA_WIDTHS) {
      if (widestKept <= widest) continue;
      const isCut = (node: Node): boolean =>
        dataWidthOf(node) > widest || isLargeProduct(datapath.cells, node, MOST_PARTIAL_PRODUCTS);
      const machine = machineOf(datapath, [...needed, ...assumptions, ...wanted], isCut);
      widestKept = 0;
      for (const node of machine.bits.keys())
        if (!isCut(node)) widestKept = Math.max(widestKept, dataWidthOf(node));

      const literals = (nodes: Node[]): Literal[] => nodes.map((node) => literalOf(machine, node));
      const isRelated = relatedTo(machine, literals(needed), literals([...assumptions, ...wanted]));
      const kept = (nodes: Node[]): Literal[] => literals(nodes).filter(isRelated);
      const [asked, assumed] = [[...literals(needed), ...kept(wanted)], kept(assumptions)];
      const { leaves, latches, isWhole } = nearestLeaves(machine, [...asked, ...assumed]);
      if (leaves.length > MOST_LEAVES || (!isWhole && widestKept > 0)) continue;
      if (isHopeless({ machine, leaves, latches, assumed })) break;

      const space = new StateSpace(machine, ordered(machine, leaves), latches, job);
      const built = new Set(asked);
      const setOf = (node: Node): Edge | undefined => {
        const literal = literalOf(machine, node);
        return built.has(literal) || literal <= 1 ? space.edgeOf(literal) : undefined;
      };
      const possible = (): Edge => this.possibleIn(space, `${needed.join()} ${widest}`);
      const result = space.attempt(() => {
        space.build(asked, assumed);
        return { answer: question({ space, setOf, possible }) };
      });
      if (result) return result.answer;
    }
    return undefined;
  }

  private possibleIn(space: StateSpace, key: string): Edge {
    if (this.unreached.has(key)) return space.assumed;
    const narrow = space.attempt(() => space.bdd.and(space.reachable(), space.assumed));
    space.renewAllowance();
    if (narrow === undefined) this.unreached.add(key);
    return narrow ?? space.assumed;
  }
}

/** Tells whether one of `others` shares logic with `roots`, at any cycle or by way of the others. */
function relatedTo(
  { graph, leaves }: Machine,
  roots: Literal[],
  others: Literal[],
): (literal: Literal) => boolean {
  const groups = Int32Array.from({ length: graph.size }, (_, node) => node);
  const groupOf = (node: number): number => {
    while (groups[node] !== node) node = groups[node] = groups[groups[node]];
    return node;
  };
  const found = new Set([...roots, ...others].map((literal) => literal >> 1));
  found.delete(0);
  for (const node of found) {
    const isLeaf = node <= graph.inputCount;
    for (const source of isLeaf ? [leaves[node - 1].next] : [graph.left[node], graph.right[node]]) {
      if (source === undefined || source <= 1) continue;
      found.add(source >> 1);
      groups[groupOf(source >> 1)] = groupOf(node);
    }
  }
  const ofRoots = new Set(roots.map((literal) => groupOf(literal >> 1)));
  return (literal) => ofRoots.has(groupOf(literal >> 1));
}

/** The leaves behind `roots`, the nearest cycles first. Latches past the limit are left free. */
function nearestLeaves(
  machine: Machine,
  roots: Literal[],
): { leaves: number[]; latches: Set<number>; isWhole: boolean } {
  const { graph } = machine;
  const [leaves, latches, queue] = [[] as number[], new Set<number>(), [...roots]];
  const isSeen = new Uint8Array(graph.size).fill(1, 0, 1);
  let isWhole = true;
  for (const root of queue) {
    const stack = [root >> 1];
    for (let node; (node = stack.pop()) !== undefined;) {
      if (isSeen[node]) continue;
      isSeen[node] = 1;
      if (node > graph.inputCount) {
        stack.push(graph.left[node] >> 1, graph.right[node] >> 1);
        continue;
      }
      leaves.push(node - 1);
      const { next } = machine.leaves[node - 1];
      if (next === undefined) continue;
      if (latches.size === MOST_LATCHES) isWhole = false;
      else {
        latches.add(node - 1);
        queue.push(next);
      }
    }
  }
  return { leaves, latches, isWhole };
}

/** Single bits steer the rest, so they come first. Words are interleaved, as sums and comparisons need. */
function ordered({ leaves, bits }: Machine, chosen: number[]): number[] {
  const rank = (leaf: number): number =>
    bits.get(leaves[leaf].node)?.length === 1 ? -1 : leaves[leaf].bit;
  return chosen.toSorted((a, b) => rank(a) - rank(b));
}
