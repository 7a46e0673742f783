import { firstGate, type Netlist } from "../../netlist/netlist";
import { pairing } from "./pairing";

/** A netlist with the gates of `other`, and its own ports, boxes, parameters and words. */
export function withLogicOf(netlist: Netlist, other: Netlist): Netlist {
  const { inputs, outputs } = pairing(netlist, other);
  const moved = (node: number): number =>
    node > 0 && node <= inputs.length ? inputs[node - 1] + 1 : node;
  return {
    ...netlist,
    size: other.size,
    table: other.table,
    fanin0: other.fanin0.map(moved),
    fanin1: other.fanin1.map(moved),
    names: [...netlist.names.slice(0, firstGate(netlist)), ...other.names.slice(firstGate(other))],
    outputs: Int32Array.from(outputs, (place) => moved(other.outputs[place])),
    cells: undefined,
  };
}
