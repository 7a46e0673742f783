import { variableWord } from "../../netlist/netlist";
import type { Literal, XagData } from "../../netlist/xag";
import { Random } from "../random";
import { wordOf } from "../simulation/word-simulation";

/** A truth table over this many leaves has 128 words. */
const MOST_LEAVES = 12;
const MOST_NODES = 96;
const BOTH_SIDES = 3;

/**
 * Proves two signals equal by their truth tables over a few nearby signals, taken as free.
 * Synthesis rewrites small windows, so this settles most pairs without a SAT call.
 */
export class WindowProver {
  /** Bit 0 where the first signal reaches a node, bit 1 where the second does. */
  private readonly sides: Uint8Array;
  private readonly values: Int32Array;
  private readonly random = new Random(1);
  private asksEquality = true;
  private leaves: number[] = [];
  /** In topological order. */
  private inner: number[] = [];

  /** The graph may grow to `capacity` nodes. */
  constructor(
    private readonly graph: XagData,
    capacity: number,
  ) {
    this.sides = new Uint8Array(capacity);
    this.values = new Int32Array(capacity);
  }

  /** False only says that no window showed it. */
  provesEqual(a: Literal, b: Literal): boolean {
    this.asksEquality = true;
    return this.search(a, b, true) || this.search(a, b, false);
  }

  /** Whether the two are never 1 together. False only says that no window showed it. */
  provesExclusive(a: Literal, b: Literal): boolean {
    this.asksEquality = false;
    return this.search(a, b, true) || this.search(a, b, false);
  }

  private search(a: Literal, b: Literal, oneSidedFirst: boolean): boolean {
    this.reach(a >> 1, 1);
    this.reach(b >> 1, 2);
    let holds = false;
    while (this.inner.length < MOST_NODES) {
      const leaf = this.cheapestLeaf(oneSidedFirst);
      const growth = leaf === 0 ? MOST_LEAVES + 1 : this.growthOf(leaf);
      if (growth > 0 && this.inner.length > 0) holds = this.holdsInWindow(a, b);
      if (holds || this.leaves.length + growth > MOST_LEAVES) break;
      this.expand(leaf);
    }
    for (const node of this.leaves) this.sides[node] = 0;
    for (const node of this.inner) this.sides[node] = 0;
    this.leaves = [];
    this.inner = [];
    return holds;
  }

  private reach(node: number, sides: number): void {
    if (node === 0) return;
    if (this.sides[node] === 0) this.leaves.push(node);
    this.sides[node] |= sides;
  }

  /** How many more leaves there are once this one gives way to its fan-ins. */
  private growthOf(leaf: number): number {
    const { sides, graph } = this;
    return Number(!sides[graph.left[leaf] >> 1]) + Number(!sides[graph.right[leaf] >> 1]) - 1;
  }

  /** Of those that add the fewest leaves, the oldest, so that the window grows evenly. 0 if none. */
  private cheapestLeaf(oneSidedFirst: boolean): number {
    let best = 0;
    let leastCost = Infinity;
    for (const leaf of this.leaves) {
      if (leaf <= this.graph.inputCount) continue;
      const growth = this.growthOf(leaf);
      const waits = oneSidedFirst && growth >= 0 && this.sides[leaf] === BOTH_SIDES;
      const cost = growth + (waits ? 2 : 0);
      if (cost < leastCost || (cost === leastCost && oneSidedFirst && leaf > best)) {
        best = leaf;
        leastCost = cost;
      }
    }
    return best;
  }

  private expand(leaf: number): void {
    const { leaves, inner, graph } = this;
    leaves.splice(leaves.indexOf(leaf), 1);
    let place = inner.length;
    for (; place > 0 && inner[place - 1] > leaf; place--) inner[place] = inner[place - 1];
    inner[place] = leaf;
    this.reach(graph.left[leaf] >> 1, this.sides[leaf]);
    this.reach(graph.right[leaf] >> 1, this.sides[leaf]);
  }

  private holdsInWindow(a: Literal, b: Literal): boolean {
    const { leaves, values } = this;
    if (leaves.length > 5) {
      for (const leaf of leaves) values[leaf] = this.random.word();
      if (this.violations(a, b) !== 0) return false;
    }
    for (let word = 0; word < Math.max(1, (1 << leaves.length) >> 5); word++) {
      for (let i = 0; i < leaves.length; i++) values[leaves[i]] = variableWord(i, word);
      if (this.violations(a, b) !== 0) return false;
    }
    return true;
  }

  private violations(a: Literal, b: Literal): number {
    const { values } = this;
    const { left, right, isXor } = this.graph;
    for (const node of this.inner) {
      const x = values[left[node] >> 1] ^ -(left[node] & 1);
      const y = values[right[node] >> 1] ^ -(right[node] & 1);
      values[node] = isXor[node] ? x ^ y : x & y;
    }
    const x = wordOf(values, a);
    return this.asksEquality ? x ^ wordOf(values, b) : x & wordOf(values, b);
  }
}
