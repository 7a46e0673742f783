// The published methods change a circuit only by giving some of its nodes simpler truth tables.
import { applyTable, firstGate, invertFanins, type Netlist, Table } from "../../netlist/netlist";
import { feedsKeptOutput } from "../../weights/interval";
import type { MethodInput } from "../method";

export interface Edit {
  node: number;
  table: number;
}

/** The table of a node that repeats its second fan-in. */
export const SECOND_FANIN = 0b1100;

export function edited(netlist: Netlist, edits: Edit[]): Netlist {
  const table = netlist.table.slice();
  for (const edit of edits) table[edit.node] = edit.table;
  return { ...netlist, table };
}

/** The fan-ins that a node's table depends on. */
export function readFanins({ table, fanin0, fanin1 }: Netlist, node: number): number[] {
  const fanins: number[] = [];
  if (invertFanins(table[node], 1, 0) !== table[node]) fanins.push(fanin0[node]);
  if (invertFanins(table[node], 0, 1) !== table[node]) fanins.push(fanin1[node]);
  return fanins;
}

/** Marks the nodes that synthesis would keep: those that vary, and that an output still needs. */
export function liveNodes(netlist: Netlist): Uint8Array {
  const { size, fanin0, fanin1 } = netlist;
  // Each node's table once constants have been pushed through. The masks are the rows of a table.
  const table = netlist.table.slice();
  const isConstant = (node: number): boolean =>
    node === 0 || (node > netlist.inputCount && table[node] % Table.One === 0);
  const column = (node: number, free: number): number =>
    !isConstant(node) ? free : node === 0 ? Table.Zero : table[node];
  for (let node = firstGate(netlist); node < size; node++) {
    const [a, b] = [column(fanin0[node], Table.Buffer), column(fanin1[node], SECOND_FANIN)];
    table[node] = applyTable(table[node], a, b) & Table.One;
  }
  const folded = { ...netlist, table };
  const live = new Uint8Array(size);
  for (const output of netlist.outputs) live[output] = Number(!isConstant(output));
  for (let node = size - 1; node >= firstGate(netlist); node--) {
    if (live[node]) for (const fanin of readFanins(folded, node)) live[fanin] = 1;
  }
  return live;
}

/** The nodes inside the region that no kept output depends on. */
export function editableNodes({ netlist, region }: MethodInput): number[] {
  const [feedsKept, live] = [feedsKeptOutput(netlist), liveNodes(netlist)];
  return [...live.keys()].filter((node) => region.mutable[node] && live[node] && !feedsKept[node]);
}

/** A node's own name, or for one inside a wide gate, that gate's. */
export function nameOf({ names, size, fanin0, fanin1 }: Netlist, node: number): string {
  for (let reader = node + 1; reader < size && names[node] === ""; reader++) {
    if (fanin0[reader] === node || fanin1[reader] === node) node = reader;
  }
  return names[node];
}
