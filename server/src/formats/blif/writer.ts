import { hasPin } from "../../netlist/boxes";
import type { Box, Netlist, Pin } from "../../netlist/netlist";
import { latchCellName } from "../cells/latch-cells";
import { blifConstant } from "../cells/parameters";
import { barePortNames, type FlatNames, flatNames, Namer } from "../flat-names";
import { gateForm } from "../gate-text";
import { bareDirectives } from "../port-directive";
import { wrap } from "./formatter";

/** A `.names` and its rows. */
export function namesLines(target: string, table: number, fanins: string[]): string[] {
  const { operator, operands, inverted } = gateForm(table);
  const head = [".names", ...operands.map(({ fanin }) => fanins[fanin]), target].join(" ");
  const plane = operands.map((operand) => (operand.inverted ? "0" : "1"));
  if (operator === "constant") return inverted ? [head, "1"] : [head];
  if (operator === "xor") return inverted ? [head, "00 1", "11 1"] : [head, "01 1", "10 1"];
  if (operator === "or") return [head, `${plane[0]}- 1`, `-${plane[1]} 1`];
  return [head, `${plane.join("")} 1`];
}

/** BLIF has no quoting, so characters that would end a name are replaced. */
export function blifName(name: string): string {
  return name.replace(/[\s#=\0-\x1f]|\\$/g, "_"); // eslint-disable-line no-control-regex
}

function wrapped(keyword: string, names: string[]): string[] {
  return names.length > 0 ? wrap([keyword, ...names]) : [];
}

/** The netlist as one flat model, with directives if its ports or words would be read differently. */
export function writeBlif(netlist: Netlist): string {
  const namer = new Namer(blifName);
  const ports = barePortNames(netlist, namer);
  const names = flatNames(netlist, ports, (wanted) => namer.unique(wanted));
  const lines = [
    ...bareDirectives(netlist, ports, blifName).map((directive) => `# ${directive}`),
    `.model ${blifName(netlist.name)}`,
    ...wrapped(".inputs", ports.input),
    ...wrapped(".outputs", ports.output),
    ...netlist.boxes.flatMap((box) => boxLines(box, names)),
    ...names.gates.flatMap(({ target, table, fanins }) => namesLines(target, table, fanins)),
    ".end",
    ...blackboxModels(netlist.boxes),
  ];
  return `${lines.join("\n")}\n`;
}

/** Neither `.latch` nor a cell of Yosys has both a start value and an asynchronous pin. */
export function needsOwnCell(box: Box): boolean {
  return box.kind !== "blackbox" && box.init < 2 && (hasPin(box, "S") || hasPin(box, "R"));
}

/** The model that a box is written as an instance of, if the file must declare one. */
function modelOf(box: Box): string | undefined {
  if (box.kind === "blackbox") return blifName(box.model);
  return needsOwnCell(box) ? latchCellName(box) : undefined;
}

/** A model has the pins of all its instances, whose parameters may give them different widths. */
function blackboxModels(boxes: Box[]): string[] {
  const models = new Map<string, Record<"inputs" | "outputs", Set<string>>>();
  for (const box of boxes) {
    const model = modelOf(box);
    if (model === undefined) continue;
    const pins = models.get(model) ?? { inputs: new Set(), outputs: new Set() };
    for (const side of ["inputs", "outputs"] as const)
      for (const { name } of box[side]) pins[side].add(blifName(name));
    models.set(model, pins);
  }
  return [...models].flatMap(([model, { inputs, outputs }]) => [
    "",
    `.model ${model}`,
    ...wrapped(".inputs", [...inputs]),
    ...wrapped(".outputs", [...outputs]),
    ".blackbox",
    ".end",
  ]);
}

function boxLines(box: Box, names: FlatNames): string[] {
  const isConnected = (pin: Pin): boolean => !pin.isOpen;
  const nets = new Map([
    ...box.inputs.filter(isConnected).map(({ name, net }) => [name, names.outputs[net]] as const),
    ...box.outputs.map(({ name, net }) => [name, names.nodes[net + 1]] as const),
  ]);
  const bindings = (): string[] => [...nets].map(([pin, net]) => `${blifName(pin)}=${net}`);
  const model = modelOf(box);
  if (model !== undefined) {
    const parameters = Object.entries(box.parameters ?? {}).map(
      ([name, value]) => `.param ${blifName(name)} ${blifConstant(value)}`,
    );
    return [...wrap([".subckt", model, ...bindings()]), ...parameters];
  }
  if (!nets.has("S") && !nets.has("R")) {
    const clock = box.kind === "global" ? "" : ` ${box.kind} ${nets.get("C") ?? "NIL"}`;
    return [`.latch ${nets.get("D")} ${nets.get("Q")}${clock} ${box.init}`];
  }
  // `.latch` has no asynchronous pins, so Yosys's cells stand in.
  const isLevel = box.kind === "ah" || box.kind === "al";
  const polarity = box.kind === "re" || box.kind === "ah" ? "P" : "N";
  const both = nets.has("S") && nets.has("R");
  const cell = `$_${isLevel ? "DLATCH" : "DFF"}${both ? "SR" : ""}_${polarity}P${both ? "P" : Number(nets.has("S"))}_`;
  const pinOf = (binding: string): string =>
    binding.replace(/^C=/, isLevel ? "E=" : "C=").replace(/^S=/, both ? "S=" : "R=");
  return wrapped(`.subckt ${cell}`, bindings().map(pinOf));
}
