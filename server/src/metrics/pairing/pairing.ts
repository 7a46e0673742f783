// Two circuits are paired by what an instantiating module would see. Whatever compares two does so here.
import { Random } from "../../engines/random";
import { labelOf } from "../../netlist/boxes";
import { isSameConstant } from "../../netlist/constants";
import { applyTable, firstGate, inputNames, type Netlist } from "../../netlist/netlist";
import { InputError } from "../../runtime/errors";
import { type BoxPair, pairBoxes } from "./boxes";
import { declarationNotices, pairPorts } from "./ports";

export interface Pairing {
  /** For each input of the other circuit, its place in the named one. */
  inputs: number[];
  /** For each output of the named circuit, its place in the other. */
  outputs: number[];
}

const CONTROLS = new Map([
  ["C", "clocks"],
  ["S", "asynchronous sets"],
  ["R", "asynchronous resets"],
]);

/**
 * Throws `InputError` if one circuit cannot stand in for the other. What the user should know of a
 * pairing that can be made is added to `notices`.
 */
export function pairing(named: Netlist, other: Netlist, notices: string[] = []): Pairing {
  if (other === named)
    return { inputs: [...inputNames(named).keys()], outputs: [...named.outputs.keys()] };
  const inputs = pairPorts(named.ports, other.ports, "input", notices).ofTheirs;
  const outputs = pairPorts(named.ports, other.ports, "output", notices).ofOurs;
  notices.push(...declarationNotices(named.ports, other.ports), ...parameterNotices(named, other));
  const boxes = pairBoxes(named, other, outputs, notices);
  const paired = {
    inputs: Array.from({ length: other.inputCount }, (_, input) => inputs[input]),
    outputs: Array.from(named.outputs, (_, output) => outputs[output]),
  };
  for (const { our, their, ...pins } of boxes) {
    our.outputs.forEach(
      ({ net }, at) => (paired.inputs[their.outputs[pins.outputs[at]].net] = net),
    );
    our.inputs.forEach(({ net }, at) => (paired.outputs[net] = their.inputs[pins.inputs[at]].net));
  }
  refuseOtherControls(named, other, paired, boxes);
  return paired;
}

function parameterNotices(named: Netlist, other: Netlist): string[] {
  const values = new Map(other.parameters?.map(({ name, value }) => [name, value]));
  return (named.parameters ?? []).flatMap(({ name, value }) => {
    const theirs = values.get(name) ?? value;
    if (isSameConstant(value, theirs)) return [];
    return `The parameter ${name} is ${value} in one circuit and ${theirs} in the other. Each is read with its own value, so the result does not hold for a parent that sets it.`;
  });
}

/**
 * No error figure describes a register on another clock, so one that 32 random patterns show is
 * refused. These pins are kept outputs too, so a proof finds a rarer difference.
 */
function refuseOtherControls(
  named: Netlist,
  other: Netlist,
  { inputs, outputs }: Pairing,
  boxes: BoxPair[],
): void {
  const latches = boxes.filter(({ our }) => our.kind !== "blackbox" && our.inputs.length > 1);
  if (latches.length === 0) return;
  const patterns = new Int32Array(named.inputCount);
  new Random(1).fill(patterns);
  const ours = outputsOn(named, patterns);
  const theirs = outputsOn(
    other,
    Int32Array.from(inputs, (place) => patterns[place]),
  );
  for (const { our } of latches) {
    const pin = our.inputs.find(
      ({ name, net }) => CONTROLS.has(name) && ours[net] !== theirs[outputs[net]],
    );
    if (pin)
      throw new InputError(
        `The flip-flops or latches differ: ${labelOf(named, our)} has different ${CONTROLS.get(pin.name)} in the two circuits. Only the logic between them is compared, so both need the same.`,
      );
  }
}

function outputsOn(netlist: Netlist, inputs: Int32Array): Int32Array {
  const { table, fanin0, fanin1, size } = netlist;
  const values = new Int32Array(size);
  values.set(inputs, 1);
  for (let node = firstGate(netlist); node < size; node++)
    values[node] = applyTable(table[node], values[fanin0[node]], values[fanin1[node]]);
  return netlist.outputs.map((node) => values[node]);
}
