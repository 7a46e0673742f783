import { firstGate, type Netlist } from "./netlist";

/** For each node of a netlist: whether it may change, and whether new logic may name it. */
export interface Region {
  mutable: Uint8Array;
  nameable: Uint8Array;
  /** Whether the user chose it, and so wants the rest of the text left alone. */
  isSelection?: boolean;
}

export function wholeRegion(netlist: Netlist): Region {
  return {
    mutable: Uint8Array.from(netlist.names, (_, node) => Number(node >= firstGate(netlist))),
    nameable: Uint8Array.from(netlist.names, (name) => Number(name !== "")),
  };
}
