// From a network back to the user's text: statements that still say the right thing stay as they are.
import { behindPads } from "../formats/cells/pads";
import { liveStatements } from "../formats/check-module";
import type { Circuit } from "../formats/circuit";
import { TEXT_FORMATS } from "../formats/formats";
import { leftOvers } from "../formats/left-overs";
import { Role } from "../formats/module";
import type { Patch, PatchGate } from "../formats/patch";
import { withDirectives } from "../formats/with-directives";
import { type Adjacency, groupByKey, itemsOf } from "../netlist/int-list";
import { firstGate, ignoredFanins, invertFanins, reducedTable, Table } from "../netlist/netlist";
import { type Network, NodeKind } from "../netlist/network";
import type { Region } from "../netlist/region";
import { tableLiteral } from "../netlist/to-xag";
import { type Literal, translate, TRUE, Xag } from "../netlist/xag";
import { fixedStatements } from "./region";
import { unchangedInstances } from "./same-function";

const NONE = -1;

/** What becomes of a gate that its new fan-ins make a wire. Dropping it rewrites its readers. */
type Collapsed = "dropped" | "wired";

/** The circuit's text, changed as little as it can be to compute what the network does. */
export function rewrite(
  circuit: Circuit,
  region: Region,
  network: Network,
  collapsed: Collapsed = "dropped",
): string {
  return applyPatch(circuit, patchOf(circuit, region, network, collapsed));
}

/** Without `keepsText`, every statement that may change is written anew. */
export function patchOf(
  circuit: Circuit,
  region: Region,
  network: Network,
  collapsed: Collapsed = "dropped",
  keepsText = true,
): Patch {
  const match = matchNetwork(circuit, region, network, collapsed);
  if (keepsText && region.isSelection) {
    const { graph, values, isIntact } = match;
    const spared = isIntact.slice();
    for (const statement of unchangedInstances(circuit, graph, values, region.nameable))
      spared[statement] = 1;
    const patch = new PatchBuilder(circuit, { ...match, isIntact: spared }).build(region);
    // Where rearranging is all that was done, it is what was asked for.
    if (patch.kept.includes(0)) return patch;
  }
  if (!keepsText)
    region.mutable.forEach(
      (isMutable, node) => isMutable && (match.isIntact[circuit.statementOfNode[node]] = 0),
    );
  return new PatchBuilder(circuit, match).build(region);
}

export function applyPatch(circuit: Circuit, patch: Patch): string {
  const { format, top, source, directives } = circuit;
  const text = TEXT_FORMATS[format].patch(circuit, behindPads(top, patch));
  const isNamed = directives.top.some(({ place }) => place.source === source);
  const isInDoubt = !isNamed && leftOvers(circuit, patch).some((one) => one.source === source);
  return isInDoubt ? withDirectives(text, format, [`inexact: top ${top.name}`]) : text;
}

/** What the nets of the source mean in the network. */
interface Match {
  graph: Xag;
  /** The literal that each node of the netlist would now carry, or NONE. */
  values: Int32Array;
  /** For each statement, whether its text still computes its nets' values. */
  isIntact: Uint8Array;
}

function matchNetwork(
  { netlist, top, statementOfNode }: Circuit,
  { mutable, nameable }: Region,
  network: Network,
  collapsed: Collapsed,
): Match {
  const graph = new Xag(network.inputCount, network.size + netlist.size);
  const copies = Int32Array.from({ length: network.size }, (_, node) => node * 2);
  const values = new Int32Array(netlist.size).fill(NONE);
  for (let node = 0; node <= network.inputCount; node++) values[node] = node * 2;
  const anchors: number[] = [];
  for (let node = network.inputCount + 1; node < network.size; node++) {
    const [a, b] = [translate(copies, network.left[node]), translate(copies, network.right[node])];
    const kind: NodeKind = network.kind[node];
    if (kind === NodeKind.Anchor) anchors.push(node);
    copies[node] =
      kind >= NodeKind.Frozen
        ? graph.append(network.isXor[node], a, b)
        : graph.gate(network.isXor[node], a, b);
    const origin = network.origin[node];
    if (origin !== 0) values[origin >> 1] = copies[node] ^ (origin & 1);
  }
  // An output's name belongs to its anchor, even where the gate that had it lives on.
  for (const anchor of anchors) values[network.origin[anchor] >> 1] = copies[anchor];

  const networkSize = graph.size;
  const isIntact = new Uint8Array(top.statementCount).fill(1);
  const drives = new Int32Array(top.statementCount);
  const isRead = new Uint8Array(netlist.size);
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    if (nameable[node]) drives[statementOfNode[node]]++;
    isRead[netlist.fanin0[node]] = isRead[netlist.fanin1[node]] = 1;
  }
  for (let node = firstGate(netlist); node < netlist.size; node++) {
    if (!mutable[node]) continue;
    const [a, b] = [values[netlist.fanin0[node]], values[netlist.fanin1[node]]];
    const { literal, collapses } = recompute(graph, netlist.table[node], a, b);
    const computed = collapses && collapsed === "dropped" ? NONE : literal;
    // Text that reads a net it does not need could close a loop once that net is rewired.
    const isLoose = collapses || ignoredFanins(netlist, node).length > 0;
    if (isLoose) isIntact[statementOfNode[node]] = 0;
    const isClaimed = values[node] !== NONE;
    if (!isClaimed) values[node] = computed;
    // A cell with several outputs is not kept for the sake of one of them.
    const dangles =
      drives[statementOfNode[node]] > 1 && isRead[node] && computed >> 1 >= networkSize;
    const isWrong = computed === NONE || computed !== values[node] || dangles;
    if (isWrong && (nameable[node] || isClaimed)) isIntact[statementOfNode[node]] = 0;
  }
  return { graph, values, isIntact };
}

/** A gate of the source over its fan-ins' new values, and whether they make it a wire or a constant. */
function recompute(
  graph: Xag,
  table: number,
  a: Literal,
  b: Literal,
): { literal: Literal; collapses: boolean } {
  if (a === NONE || b === NONE) return { literal: NONE, collapses: false };
  let collapses = false;
  const isBinary = (table & 3) !== table >> 2 && (table & 5) !== ((table >> 1) & 5);
  const literal = tableLiteral(table, a, b, (isXor, x, y) => {
    collapses = isBinary && (x <= TRUE || y <= TRUE || x >> 1 === y >> 1);
    return isXor ? graph.xor(x, y) : graph.andFindingXor(x, y);
  });
  return { literal, collapses };
}

/** Works back from the outputs, keeping intact statements and writing gates for the rest. */
class PatchBuilder {
  private readonly kept: Uint8Array;
  private readonly gates: PatchGate[] = [];
  private readonly reads: Adjacency;
  private readonly driver: Int32Array;
  /** For each node of the graph: twice the net that carries it, plus 1 if inverted; 0 for none. */
  private readonly carrier: Int32Array;
  private readonly needed = new Set<number>();
  /** For each new net: the node that it carries, and the statement that first needed it. */
  private readonly newNets: { node: number; near: number }[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly match: Match,
  ) {
    const { top } = circuit;
    const { net, role, statement, count } = top.mentions;
    this.kept = new Uint8Array(top.statementCount);
    this.driver = new Int32Array(top.netNames.length).fill(NONE);
    this.reads = groupByKey(top.statementCount, (emit) => {
      for (let row = 0; row < count; row++) {
        if (statement.data[row] < 0) continue;
        if (role.data[row] === Role.Drives) this.driver[net.data[row]] = statement.data[row];
        else emit(statement.data[row], net.data[row]);
      }
    });
    this.carrier = new Int32Array(match.graph.size);
  }

  build({ mutable, nameable }: Region): Patch {
    const { top, nodeOfNet, statementOfNode } = this.circuit;
    // The earliest net wins, so that no wire of the source is ever driven from its own reader.
    const nets = top.netNames.map((_, net) => net).filter((net) => nameable[nodeOfNet[net]]);
    for (const net of nets.sort((a, b) => nodeOfNet[a] - nodeOfNet[b])) {
      const value = this.match.values[nodeOfNet[net]];
      if (value > TRUE) this.carrier[value >> 1] ||= net * 2 + (value & 1);
    }
    for (const port of top.ports) for (const net of port.nets) this.needed.add(net);
    for (const net of top.heldNets) this.needed.add(net);
    for (const statement of fixedStatements(this.circuit)) this.keep(statement);
    // Logic that was dead before, outside the region, is none of this change's business.
    const isSpared = liveStatements(top).map((live) => live ^ 1);
    mutable.forEach((isMutable, node) => isMutable && (isSpared[statementOfNode[node]] = 0));
    // A diode stays as long as its net does, and keeps no logic alive.
    const driving = new Set(this.driver);
    const diodes = top.instances
      .filter(({ module, statement }) => module.isCell && !driving.has(statement))
      .map(({ statement }) => statement)
      .filter((statement) => isSpared[statement]);
    for (const statement of diodes) isSpared[statement] = 0;
    isSpared.forEach((spared, statement) => spared && this.keep(statement));
    for (const net of this.needed) this.supply(net);
    const stays = (net: number): boolean =>
      this.needed.has(net) || this.driver[net] === NONE || this.kept[this.driver[net]] === 1;
    for (const statement of diodes)
      if (itemsOf(this.reads, statement).every(stays)) this.keep(statement);
    return this.numbered();
  }

  private keep(statement: number): void {
    if (this.kept[statement]) return;
    this.kept[statement] = 1;
    for (const net of itemsOf(this.reads, statement)) this.needed.add(net);
  }

  private supply(net: number): void {
    const { top, nodeOfNet } = this.circuit;
    const added = this.newNets[net - top.netNames.length];
    if (added) return this.writeGate(net, added.node * 2, added.near);
    const statement = this.driver[net];
    if (statement === NONE) return;
    if (this.match.isIntact[statement]) return this.keep(statement);
    // A net with no value is read only by parts of a kept statement that reach no output.
    this.writeGate(net, Math.max(this.match.values[nodeOfNet[net]], 0), statement);
  }

  private writeGate(net: number, value: Literal, near: number): void {
    const { graph } = this.match;
    const node = value >> 1;
    let [table, a, b]: number[] = [Table.Buffer, node * 2, 0];
    const defines = node > graph.inputCount && this.carrier[node] >> 1 === net;
    if (defines)
      [table, a, b] = [
        graph.isXor[node] ? Table.Xor : Table.And,
        graph.left[node],
        graph.right[node],
      ];
    [a, b] = [this.carry(a, near), this.carry(b, near)];
    table = invertFanins(table, a & 1, b & 1) ^ (value & 1 ? 15 : 0);
    this.gates.push({
      net,
      table: reducedTable(table, a >> 1, b >> 1),
      a: a >> 1,
      b: b >> 1,
      near,
      rank: node * 2 + Number(!defines),
    });
  }

  /** A literal over nets for a literal of the graph. */
  private carry(literal: Literal, near: number): Literal {
    const node = literal >> 1;
    if (node === 0) return literal;
    this.carrier[node] ||=
      (this.circuit.top.netNames.length + this.newNets.push({ node, near }) - 1) * 2;
    this.needed.add(this.carrier[node] >> 1);
    return translate(this.carrier, literal);
  }

  /** The patch, with drivers before readers and the new nets numbered as they appear in the text. */
  private numbered(): Patch {
    const first = this.circuit.top.netNames.length;
    const gates = this.gates.sort((x, y) => x.near - y.near || x.rank - y.rank);
    const numbers = new Map(
      gates.filter((gate) => gate.net >= first).map((gate, index) => [gate.net, first + index]),
    );
    const renumber = (net: number): number => numbers.get(net) ?? net;
    return {
      kept: this.kept,
      gates: gates.map(({ net, table, a, b, near, rank }) => ({
        net: renumber(net),
        table,
        a: renumber(a),
        b: renumber(b),
        near,
        rank,
      })),
      newNetCount: numbers.size,
    };
  }
}
