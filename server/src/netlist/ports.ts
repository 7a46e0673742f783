import { inputNames, type Netlist } from "./netlist";
import { groupSignals, type SignalGroup } from "./words";

/** The inputs as words. Each latch output is one of its own. */
export function inputWords(netlist: Netlist): SignalGroup[] {
  const names = inputNames(netlist);
  const stored = netlist.boxes
    .flatMap((box) => box.outputs)
    .map(({ net }) => ({ name: names[net], bits: [net], signed: false, isBus: false }));
  return groupSignals([...portGroups(netlist, "input"), ...stored]);
}

export function portGroups(netlist: Netlist, direction: "input" | "output"): SignalGroup[] {
  return netlist.ports
    .filter((port) => port.direction === direction)
    .map(({ name, bits, signed, range }) => ({
      name,
      bits,
      signed,
      isBus: bits.length > 1 && range !== undefined,
    }));
}
