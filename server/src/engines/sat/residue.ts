import { coneOf, type Literal, translate, Xag, type XagData } from "../../netlist/xag";

/** A signal with more readers than this, such as a select line, ties nothing together. */
const BROADCAST_FANOUT = 12;

export interface Abstraction {
  graph: Xag;
  /** The first of each pair, then the second of each. */
  roots: Literal[];
  /** The node of the whole graph that each input stands for. */
  leaves: number[];
}

/**
 * The logic in which two circuits still differ, cut from what they share. The signals on the cut
 * are free inputs, so pairs that are equal here are equal in the whole graph; the converse fails.
 */
export class Residue {
  private readonly isInner: Uint8Array;
  private readonly isBroadcast: Uint8Array;

  constructor(
    private readonly graph: XagData,
    first: Literal[],
    second: Literal[],
  ) {
    const [one, other] = [coneOf(graph, first), coneOf(graph, second)];
    this.isInner = one.map((inOne, node) => (node > graph.inputCount ? inOne ^ other[node] : 0));
    const readers = new Int32Array(graph.size);
    for (let node = graph.inputCount + 1; node < graph.size; node++) {
      if (!one[node] || !other[node]) continue;
      readers[graph.left[node] >> 1]++;
      readers[graph.right[node] >> 1]++;
    }
    this.isBroadcast = Uint8Array.from(readers, (count, node) =>
      Number(count > BROADCAST_FANOUT || node <= graph.inputCount),
    );
  }

  /** The residue under these roots, closed so that no leaf is computed from another. */
  abstract(roots: Literal[]): Abstraction {
    const { graph: whole, isInner } = this;
    let reached = this.reachedFrom(roots);
    for (let round = 0; round < 4 && this.close(reached); round++)
      reached = this.reachedFrom(roots);
    const leaves: number[] = [];
    for (let node = 1; node < whole.size; node++)
      if (reached[node] && !isInner[node]) leaves.push(node);
    const graph = new Xag(leaves.length);
    const copies = new Int32Array(whole.size);
    leaves.forEach((leaf, position) => (copies[leaf] = graph.input(position)));
    for (let node = whole.inputCount + 1; node < whole.size; node++) {
      if (!reached[node] || !isInner[node]) continue;
      const left = translate(copies, whole.left[node]);
      copies[node] = graph.gate(whole.isXor[node], left, translate(copies, whole.right[node]));
    }
    return { graph, roots: roots.map((root) => translate(copies, root)), leaves };
  }

  /** Moves the cut one gate towards the inputs at these leaves. */
  deepen(leaves: number[]): void {
    for (const leaf of leaves) if (leaf > this.graph.inputCount) this.isInner[leaf] = 1;
  }

  private reachedFrom(roots: Literal[]): Uint8Array {
    const { graph, isInner } = this;
    const reached = new Uint8Array(graph.size);
    for (const root of roots) reached[root >> 1] = 1;
    for (let node = graph.size - 1; node > graph.inputCount; node--) {
      if (reached[node] && isInner[node])
        reached[graph.left[node] >> 1] = reached[graph.right[node] >> 1] = 1;
    }
    return reached;
  }

  /** Takes in whatever is computed from a reached node. Returns whether a leaf was. */
  private close(reached: Uint8Array): boolean {
    const { graph, isInner, isBroadcast } = this;
    const ties = reached.map((isReached, node) => isReached & ~isBroadcast[node]);
    let hasGrown = false;
    for (let node = graph.inputCount + 1; node < graph.size; node++) {
      if (!ties[graph.left[node] >> 1] && !ties[graph.right[node] >> 1]) continue;
      hasGrown ||= reached[node] === 1 && !isInner[node];
      ties[node] = isInner[node] = 1;
    }
    return hasGrown;
  }
}
