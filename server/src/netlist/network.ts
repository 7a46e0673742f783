import { firstGate, ignoredFanins, type Netlist } from "./netlist";
import type { Region } from "./region";
import { hashing, tableLiteral, verbatim } from "./to-xag";
import { type Literal, translate, Xag, type XagData } from "./xag";

/** The odd kinds are those that new logic may not read. */
export enum NodeKind {
  /** The search may replace it. */
  Free,
  /** A wire that carries a net which the text needs by name. Only its source may change. */
  Anchor,
  /** Outside the region. */
  Frozen,
  /** Outside the region, and without a name that other logic could read it by. */
  Hidden,
}

/** An AND/XOR graph under change, each node with the net of the source that it descends from. */
export interface Network extends XagData {
  kind: Uint8Array;
  /** Twice the netlist node that this node stands for, plus 1 if inverted; 0 for a new node. */
  origin: Int32Array;
  outputs: Literal[];
}

export function networkOf(netlist: Netlist, { mutable, nameable }: Region): Network {
  const graph = new Xag(netlist.inputCount, netlist.size * 6 + netlist.outputs.length);
  const kind = new Uint8Array(graph.left.length);
  const origin = new Int32Array(graph.left.length);
  const literals = new Int32Array(netlist.size);
  const anchors = new Int32Array(netlist.size);
  const anchored = (node: number): Literal => {
    if (!mutable[node]) return literals[node];
    if (anchors[node] === 0) {
      anchors[node] = graph.append(0, literals[node], literals[node]);
      kind[anchors[node] >> 1] = NodeKind.Anchor;
      origin[anchors[node] >> 1] = node * 2;
    }
    return anchors[node];
  };
  const [share, keep] = [hashing(graph), verbatim(graph)];
  for (let node = 1; node < netlist.size; node++) {
    const [table, a, b] = [netlist.table[node], netlist.fanin0[node], netlist.fanin1[node]];
    if (node < firstGate(netlist)) literals[node] = node * 2;
    else if (mutable[node]) literals[node] = tableLiteral(table, literals[a], literals[b], share);
    else literals[node] = tableLiteral(table, anchored(a), anchored(b), keep);
    // Frozen text reads even the fan-ins that it ignores, so the search must see it depend on them.
    for (const fanin of mutable[node] ? [] : ignoredFanins(netlist, node)) {
      const never = graph.append(0, anchored(fanin), anchored(fanin) ^ 1);
      kind[literals[node] >> 1] = kind[never >> 1] = NodeKind.Hidden;
      literals[node] = graph.append(0, literals[node], never ^ 1);
    }
    const own = literals[node] >> 1;
    if (!mutable[node]) kind[own] = nameable[node] ? NodeKind.Frozen : NodeKind.Hidden;
    const isOwn = !mutable[node] || (own > netlist.inputCount && !origin[own] && nameable[node]);
    if (isOwn) origin[own] = node * 2 + (literals[node] & 1);
  }
  const outputs = Array.from(netlist.outputs, anchored);
  return compact({ ...graph.data(), kind, origin, outputs });
}

export function emptyNetwork(inputCount: number, capacity: number): Network {
  const [left, right, origin] = [0, 1, 2].map(() => new Int32Array(capacity));
  const [isXor, kind] = [new Uint8Array(capacity), new Uint8Array(capacity)];
  return { size: inputCount + 1, inputCount, left, right, isXor, kind, origin, outputs: [] };
}

/** Copies the nodes that the outputs need. `copies` is working space of `from.size` integers. */
export function compact(
  from: Network,
  to = emptyNetwork(from.inputCount, from.size),
  copies: Int32Array = new Int32Array(from.size),
): Network {
  const { size, inputCount, left, right } = from;
  copies.fill(0, 0, size);
  for (const output of from.outputs) copies[output >> 1] = 1;
  for (let node = size - 1; node > inputCount; node--) {
    if (copies[node]) copies[left[node] >> 1] = copies[right[node] >> 1] = 1;
  }
  let next = 0;
  for (let node = 0; node < size; node++) {
    if (node > inputCount && !copies[node]) continue;
    copies[node] = next * 2;
    to.left[next] = translate(copies, left[node]);
    to.right[next] = translate(copies, right[node]);
    to.isXor[next] = from.isXor[node];
    to.kind[next] = from.kind[node];
    to.origin[next++] = from.origin[node];
  }
  to.size = next;
  to.outputs = from.outputs.map((output) => translate(copies, output));
  return to;
}

/** The network as synthesis would see it: hashed, with wires and constants folded away. */
export function foldNetwork(network: Network): { graph: Xag; outputs: Literal[] } {
  const graph = new Xag(network.inputCount, network.size);
  return { graph, outputs: graph.import(network, graph.inputs(), network.outputs) };
}
