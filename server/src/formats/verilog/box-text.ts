// Latches and black boxes in a flat module: their instances, and the modules that those need.
import type { Box, Parameter, Port } from "../../netlist/netlist";
import { instancesByModel, isOnImplicitClock } from "../../netlist/boxes";
import { joinedPorts } from "../../netlist/vectors";
import { latchCellName, latchModuleLines } from "../cells/latch-cells";
import type { FlatNames } from "../flat-names";
import { declarationOf, overrideList, parameterList, verilogName } from "./header";
import { spellIdentifier } from "./keywords";

/** With vectors where the real module has them, so that the instance fits it. */
export function pinPorts({ ports, inputs, outputs }: Box): Port[] {
  const scalars = (direction: Port["direction"], pins: Box["inputs"]): Port[] =>
    pins.map(({ name }, place) => ({ name, direction, bits: [place], signed: false }));
  return ports
    ? joinedPorts(ports, "any")
    : [...scalars("input", inputs), ...scalars("output", outputs)];
}

/** The nets that a module adds for its boxes: the implicit clock, and a supply of each level. */
export interface AddedNets {
  clock: string;
  levels: string[];
}

export function supplyLines(boxes: Box[], { levels }: AddedNets): string[] {
  const used = new Set(boxes.flatMap(({ supplies = [] }) => supplies.map(({ level }) => level)));
  return levels.flatMap((name, level) => (used.has(level) ? `supply${level} ${name};` : []));
}

export function instanceLine(box: Box, name: string, nets: FlatNames, added: AddedNets): string {
  const pins = pinPorts(box).map(({ name: pin, direction, bits }) => {
    const values = bits.map((place) => {
      if (direction === "output") return nets.nodes[box.outputs[place].net + 1];
      return box.inputs[place].isOpen ? undefined : nets.outputs[box.inputs[place].net];
    });
    const parts = values.map((value) => value ?? "1'bz").reverse();
    const value = parts.length > 1 ? `{${parts.join(", ")}}` : parts[0];
    return `.${spellIdentifier(verilogName(pin))}(${values.some(Boolean) ? value : ""})`;
  });
  if (isOnImplicitClock(box)) pins.push(`.C(${added.clock})`);
  for (const { pin, port, level = -1 } of box.supplies ?? []) {
    const net =
      port === undefined ? (added.levels[level] ?? "") : spellIdentifier(verilogName(port));
    pins.push(`.${spellIdentifier(verilogName(pin))}(${net})`);
  }
  const model =
    box.kind === "blackbox" ? spellIdentifier(verilogName(box.model)) : latchCellName(box);
  const given = Object.entries(box.parameters ?? {}).map(([name, value]) => ({ name, value }));
  return `${model}${overrideList(given)} ${name} (${pins.join(", ")});`;
}

export function latchModules(boxes: Box[]): string[] {
  const names = new Set(boxes.filter((box) => box.kind !== "blackbox").map(latchCellName));
  return names.size === 0
    ? []
    : ["", "`ifndef INEXACT", ...[...names].flatMap(latchModuleLines), "`endif"];
}

export function blackboxModules(boxes: Box[]): string[] {
  return [...instancesByModel(boxes)].flatMap(([model, instances]) => {
    const parameters = stubParameters(instances);
    const supplies = new Set(instances.flatMap((box) => box.supplies ?? []).map(({ pin }) => pin));
    const pins = [
      ...stubPorts(instances, parameters),
      ...[...supplies].map((pin) => declarationOf({ direction: "inout", name: verilogName(pin) })),
    ];
    return [
      "",
      "(* blackbox *)",
      `module ${spellIdentifier(verilogName(model))}${parameterList(parameters)} (${pins.join(", ")});`,
      "endmodule",
    ];
  });
}

/** Where parameters give a port several widths, the stub lists them, as the real formula is lost. */
function stubPorts(instances: Box[], parameters: Parameter[]): string[] {
  const conditionOf = (box: Box): string =>
    parameters
      .map(({ name, value }) => {
        const own = box.parameters?.[name] ?? value;
        return `${spellIdentifier(verilogName(name))} ${/^\d+'.*x/.test(own) ? "===" : "=="} ${own}`;
      })
      .join(" && ");
  const ports = new Map<string, { port: Port; widths: Map<string, number> }>();
  for (const box of instances) {
    const condition = conditionOf(box);
    for (const port of pinPorts(box)) {
      const known = ports.get(port.name) ?? { port, widths: new Map<string, number>() };
      known.widths.set(condition, port.bits.length);
      ports.set(port.name, known);
    }
  }
  return [...ports.values()].map(({ port, widths }) => {
    const name = verilogName(port.name);
    if (new Set(widths.values()).size === 1) return declarationOf({ ...port, name });
    const choices = [...widths].map(([condition, width]) => `${condition} ? ${width - 1} : `);
    return `${port.direction} [(${choices.join("")}0):0] ${spellIdentifier(name)}`;
  });
}

/** Each parameter with its default. Where none is known, a value that no instance is misread by. */
function stubParameters(instances: Box[]): Parameter[] {
  const given = new Map(instances.flatMap((box) => Object.entries(box.parameters ?? {})));
  const defaults = new Map(instances.flatMap((box) => Object.entries(box.defaults ?? {})));
  return [...new Map([...given, ...defaults])].map(([name, value]) => {
    const isKnown = defaults.has(name) || instances.every((box) => box.parameters?.[name]);
    return { name, value: isKnown ? value : "1'bx" };
  });
}
