import { IntList } from "../../netlist/int-list";
import type { Network } from "../../netlist/network";
import type { Literal } from "../../netlist/xag";
import { nodeCost } from "./move";

/**
 * A node's maximum fanout-free cone: the logic that only it needs, which goes when it is replaced.
 */
export class Mffc {
  /** How many nodes and outputs read each node. */
  readonly references: Int32Array;
  private readonly stamps: Int32Array;
  private readonly stack = new IntList();
  private stamp = 0;
  private network!: Network;

  constructor(capacity: number) {
    this.references = new Int32Array(capacity);
    this.stamps = new Int32Array(capacity);
  }

  load(network: Network): void {
    const references = this.references.fill(0, 0, network.size);
    this.network = network;
    for (let node = network.inputCount + 1; node < network.size; node++) {
      references[network.left[node] >> 1]++;
      references[network.right[node] >> 1]++;
    }
    for (const output of network.outputs) references[output >> 1]++;
  }

  /** Takes a node's cone out of the counts, until `reference`. Returns its cost. */
  dereference(root: number): number {
    return this.count(root, -1);
  }

  reference(root: number): void {
    this.count(root, 1);
  }

  /** Begins a replacement, whose divisors pay once for the nodes that they share. */
  startCandidate(): void {
    this.stamp++;
  }

  /** The cost of the dereferenced nodes that reading `literal` brings back. */
  stillNeeded(literal: Literal): number {
    const { network, references, stack, stamps, stamp } = this;
    let cost = 0;
    for (stack.push(literal >> 1); stack.length > 0;) {
      const node = stack.pop();
      if (references[node] > 0 || node <= network.inputCount || stamps[node] === stamp) continue;
      stamps[node] = stamp;
      cost += nodeCost(network, node);
      stack.push(network.left[node] >> 1);
      stack.push(network.right[node] >> 1);
    }
    return cost;
  }

  private count(root: number, change: 1 | -1): number {
    const { network, references, stack } = this;
    const threshold = change > 0 ? 1 : 0;
    let cost = 0;
    for (stack.push(root); stack.length > 0;) {
      const node = stack.pop();
      if (node <= network.inputCount) continue;
      cost += nodeCost(network, node);
      if ((references[network.left[node] >> 1] += change) === threshold)
        stack.push(network.left[node] >> 1);
      if ((references[network.right[node] >> 1] += change) === threshold)
        stack.push(network.right[node] >> 1);
    }
    return cost;
  }
}
