import { compact, type Network, NodeKind } from "../../netlist/network";
import { type Literal, translate, TRUE, Xag } from "../../netlist/xag";

export const NO_TOP = -1;

/**
 * A replacement for the pivot: `inner = gate(a, b) ^ innerInverted`, and above it, if `top` is a
 * literal, `gate(top, inner)`; the whole `^ inverted`. AND(a, a) is a wire or a constant.
 */
export interface Move {
  pivot: number;
  innerIsXor: number;
  a: Literal;
  b: Literal;
  innerInverted: number;
  top: Literal;
  topIsXor: number;
  inverted: number;
}

/** Costs in units of one AND. An XOR beside an AND of the same nets shares a cell with it. */
export const GateCost = { And: 1, Buffer: 1.15, Inverter: 0.7, Xor: 2.3, Shared: 0.3 };

export function nodeCost(network: Network, node: number): number {
  if (network.left[node] === network.right[node]) return 0;
  return network.isXor[node] ? GateCost.Xor : GateCost.And;
}

/** Applies moves by building the network anew, which folds constants and merges equal nodes. */
export class Rebuilder {
  private readonly graph: Xag;
  private readonly built: Network;
  private readonly copies: Int32Array;
  private readonly anchored: Literal[] = [];

  constructor(inputCount: number, capacity: number) {
    const graph = (this.graph = new Xag(inputCount, capacity));
    const [kind, origin] = [new Uint8Array(capacity), new Int32Array(capacity)];
    const { left, right, isXor } = graph;
    this.built = { size: 0, inputCount, left, right, isXor, kind, origin, outputs: [] };
    this.copies = new Int32Array(capacity);
  }

  /**
   * Writes the changed network into `to` and returns its cost. `moved` marks the pivot's fan-out
   * cone, which is built last, since the replacement may read any node outside it.
   */
  apply(from: Network, move: Move | undefined, moved: Uint8Array, to: Network): number {
    const { graph, built, copies } = this;
    graph.clear();
    for (let node = 0; node <= from.inputCount; node++) {
      copies[node] = node * 2;
      built.kind[node] = from.kind[node];
      built.origin[node] = from.origin[node];
    }
    for (let node = from.inputCount + 1; node < from.size; node++) {
      if (!move || !moved[node]) this.copy(from, node);
    }
    if (move) {
      this.replace(from, move);
      for (let node = move.pivot + 1; node < from.size; node++)
        if (moved[node]) this.copy(from, node);
    }
    built.size = graph.size;
    built.outputs = from.outputs.map((output) => translate(copies, output));
    compact(built, to, copies);
    return this.cost();
  }

  private copy(from: Network, node: number): void {
    const { graph, copies } = this;
    const a = translate(copies, from.left[node]);
    const b = translate(copies, from.right[node]);
    const size = graph.size;
    const isXor = from.isXor[node];
    copies[node] =
      from.kind[node] !== NodeKind.Free
        ? graph.append(isXor, a, b)
        : isXor
          ? graph.xor(a, b)
          : graph.andFindingXor(a, b);
    if (graph.size > size) this.label(copies[node], from.kind[node], from.origin[node]);
  }

  private label(literal: Literal, kind: NodeKind, origin: number): void {
    this.built.kind[literal >> 1] = kind;
    this.built.origin[literal >> 1] = origin && origin ^ (literal & 1);
  }

  private replace(from: Network, move: Move): void {
    const { graph, copies } = this;
    const { pivot } = move;
    const first = graph.size;
    let value = graph.gate(move.innerIsXor, translate(copies, move.a), translate(copies, move.b));
    value ^= move.innerInverted;
    if (move.top !== NO_TOP) value = graph.gate(move.topIsXor, translate(copies, move.top), value);
    value ^= move.inverted;
    for (let node = first; node < graph.size; node++) this.label(node * 2, NodeKind.Free, 0);
    if (from.kind[pivot] === NodeKind.Anchor) value = graph.append(0, value, value);
    if (value >> 1 >= first) this.label(value, from.kind[pivot], from.origin[pivot]);
    copies[pivot] = value;
  }

  /** After `compact`, a node is alive if it has a copy. */
  private cost(): number {
    const { graph, built, copies } = this;
    let cost = 0;
    this.anchored.length = 0;
    for (let node = built.inputCount + 1; node < built.size; node++) {
      if (copies[node] === 0) continue;
      cost += nodeCost(built, node);
      if (built.kind[node] === NodeKind.Anchor) cost += this.anchorCost(built.left[node]);
      if (!built.isXor[node]) continue;
      for (let phases = 0; phases < 4; phases++) {
        const sibling = graph.findAnd(
          built.left[node] ^ (phases & 1),
          built.right[node] ^ (phases >> 1),
        );
        if (copies[sibling >> 1] === 0) continue;
        cost -= GateCost.Shared;
        break;
      }
    }
    return cost;
  }

  /** An output that repeats an input or another output needs a cell of its own. */
  private anchorCost(source: Literal): number {
    if (source <= TRUE) return 0;
    const repeats = this.anchored.lastIndexOf(source) >= 0;
    if (this.anchored.length < 64) this.anchored.push(source);
    if (repeats) return GateCost.Buffer;
    if (source >> 1 > this.built.inputCount) return 0;
    return source & 1 ? GateCost.Inverter : GateCost.Buffer;
  }
}
