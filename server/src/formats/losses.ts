// What a written file cannot hold of its netlist. What would change the logic, a writer refuses.
import { hasPin, isOnImplicitClock, labelOf } from "../netlist/boxes";
import type { Box, Netlist } from "../netlist/netlist";
import { listBriefly } from "../netlist/words";
import { quote } from "../runtime/errors";
import { needsOwnCell } from "./blif/writer";
import type { OutputFormat } from "./formats";
import { pinPorts } from "./verilog/box-text";

type Loss = (netlist: Netlist, format: string) => string | undefined;

/** A loss that some boxes suffer, which `say` is given the names of. */
function ofBoxes(
  suffers: (box: Box) => boolean,
  say: (names: string, format: string) => string,
): Loss {
  return (netlist, format) => {
    const names = netlist.boxes.filter(suffers).map((box) => labelOf(netlist, box));
    return names.length > 0 ? say(listBriefly(names), format) : undefined;
  };
}

const topParameters: Loss = ({ parameters = [] }, format) => {
  const used = parameters.filter(({ isUnused }) => !isUnused);
  if (used.length === 0) return undefined;
  return `${format} has no parameters, so the file holds for ${listBriefly(used.map(({ name, value }) => `${name} = ${value}`))} only.`;
};

const supplies: Loss = (netlist, format) =>
  netlist.supplies &&
  `${format} has no supply ports, so the file lacks ${listBriefly(netlist.supplies.map(({ name }) => quote(name)))}.`;

const supplyPins = ofBoxes(
  (box) => box.supplies !== undefined,
  (names) => `BLIF has no supply pins, so the black box at ${names} loses its own.`,
);

const innerSupplies = ofBoxes(
  ({ supplies = [] }) => supplies.some(({ port, level }) => (port ?? level) === undefined),
  (names) =>
    `The black box at ${names} has a supply pin on a net that is neither a scalar port nor a constant. It is left open.`,
);

const clock = ofBoxes(
  (box) => hasPin(box, "C"),
  (names) => `AIGER has no clock pins, so the file does not say which input clocks ${names}.`,
);

const dontCare = ofBoxes(
  ({ kind, init }) => kind !== "blackbox" && init === 2,
  (names, format) => `${format} has no start value "don't care", so that of ${names} is unknown.`,
);

const ownCells = ofBoxes(
  needsOwnCell,
  (names) =>
    `BLIF has no latch with both a start value and an asynchronous set or reset, so other tools see a black box at ${names}. Inexact reads it as it was.`,
);

const parameterSigns = ofBoxes(
  (box) => Object.values(box.parameters ?? {}).some((value) => /^-\d+$|^\d+'s/.test(value)),
  (names) =>
    `BLIF has no signs, so the black box at ${names} keeps only the bits of a signed parameter.`,
);

const implicitClock = ofBoxes(
  isOnImplicitClock,
  (names) => `Verilog has no implicit clock, so a new first port clocks ${names}.`,
);

const pinOrder = ofBoxes(
  (box) =>
    box.ports?.every((port) => port.isBare) === true &&
    pinPorts(box).some(({ range }) => range && range.msb < range.lsb),
  (names) =>
    `The black box at ${names} has pins that are listed from the highest index down. They are written as a vector such as [0:3], which Yosys and ABC list so.`,
);

const AIGER = { title: "AIGER", losses: [topParameters, supplies, clock, dontCare] };
const LOSSES: Record<OutputFormat, { title: string; losses: Loss[] }> = {
  blif: { title: "BLIF", losses: [topParameters, supplies, supplyPins, ownCells, parameterSigns] },
  verilog: { title: "Verilog", losses: [implicitClock, dontCare, innerSupplies, pinOrder] },
  aig: AIGER,
  aag: AIGER,
};

/** Sentences for the user, one for each thing that the netlist loses when written in this format. */
export function lossesOf(netlist: Netlist, format: OutputFormat): string[] {
  const { title, losses } = LOSSES[format];
  return losses.flatMap((loss) => loss(netlist, title) ?? []);
}
