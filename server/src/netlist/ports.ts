import { inputNames, type Netlist, type Port } from "./netlist";
import { groupSignals, type SignalGroup } from "./words";

/** The input ports, and each output of a latch or a black box by itself. */
export function inputGroups(netlist: Netlist): SignalGroup[] {
  const names = inputNames(netlist);
  const stored = netlist.boxes
    .flatMap((box) => box.outputs)
    .map(({ net }) => ({ name: names[net], bits: [net], signed: false, isBus: false }));
  return [...portGroups(netlist, "input"), ...stored];
}

/** The inputs as words. */
export function inputWords(netlist: Netlist): SignalGroup[] {
  return groupSignals(inputGroups(netlist));
}

export function portGroups(netlist: Netlist, direction: "input" | "output"): SignalGroup[] {
  return netlist.ports.filter((port) => port.direction === direction).map(groupOfPort);
}

export function groupOfPort({ name, bits, signed, range }: Port): SignalGroup {
  return { name, bits, signed, isBus: bits.length > 1 && range !== undefined };
}
