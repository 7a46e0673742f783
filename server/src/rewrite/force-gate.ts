import type { Circuit } from "../formats/circuit";
import { Table } from "../netlist/netlist";
import { networkOf } from "../netlist/network";
import { regionOf } from "./region";
import { rewrite } from "./rewire";

/** A constant, or the node that a gate is to repeat. */
export type Forced = { value: 0 | 1 } | { source: number };

/** The circuit's text with one gate tied or bypassed, and the logic that this leaves dead removed. */
export function forceGate(circuit: Circuit, node: number, forced: Forced): string {
  const { netlist } = circuit;
  const region = regionOf(circuit, { nodes: [node] });
  const changed = {
    ...netlist,
    table: netlist.table.slice(),
    fanin0: netlist.fanin0.slice(),
    fanin1: netlist.fanin1.slice(),
  };
  changed.table[node] = "source" in forced ? Table.Buffer : forced.value ? Table.One : Table.Zero;
  changed.fanin0[node] = "source" in forced ? forced.source : 0;
  changed.fanin1[node] = 0;
  return rewrite(circuit, region, networkOf(changed, region));
}
