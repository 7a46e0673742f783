// Black boxes and cells. Yosys only learns their pins: their instances are cut out of the design
// before it is optimised, and are put back among the gates afterwards.
import { CellModule, isSupplyName, makeBlackbox } from "../../formats/cells/cell";
import type { CellFinder } from "../../formats/cells/cell-finder";
import { constantText } from "../../formats/cells/parameters";
import { ReadFault } from "../../formats/diagnostics";
import type { Module } from "../../formats/module";
import type { Place } from "../../formats/source";
import { spellIdentifier } from "../../formats/verilog/keywords";
import type { Override } from "../../formats/verilog/lowering";
import { quote } from "../../runtime/errors";
import { type Draft, type Unit, wordSet } from "./draft";
import { type Declared, headerOf, type Instantiation } from "./header";
import type { Cell, Signal } from "./rtlil";
import { describedValue, describing, valueIn } from "./values";

/** What a cell's parameter is where an instance does not set it. */
const UNSET = "inexact: not set";
/** How the names start of the parameters that give slang the widths of pins. */
const WIDTH = "inexact$width";
/** How the type of the instance inside a stub starts. */
const WRAPPED = "\\stub:";
const DECLARING = wordSet("parameter localparam input output inout import typedef");

/** A stub for a cell, with the parameters and supply pins that its instances name. */
export function cellStub(
  name: string,
  cell: Module | undefined,
  uses: Instantiation[],
  setElsewhere: string[],
  place: Place,
): Unit {
  const named = (list: "overrides" | "pins"): string[] => [
    ...new Set(uses.flatMap((use) => use[list].flatMap(({ name }) => name ?? []))),
  ];
  const parameters = [...new Set([...named("overrides"), ...setElsewhere])].map(
    (name) => `parameter ${spellIdentifier(name)} = "${UNSET}"`,
  );
  const isSupply = (pin: string): boolean =>
    ![...(cell?.ports ?? []), ...(cell?.supplyPorts ?? [])].some(({ name }) => name === pin) &&
    (isSupplyName(pin) || (cell instanceof CellModule && !!cell.supplyPins?.includes(pin)));
  const ports = [
    ...(cell?.ports ?? []).map(
      ({ direction, nets, name }) => `${direction} [${nets.length - 1}:0] ${spellIdentifier(name)}`,
    ),
    ...named("pins")
      .filter(isSupply)
      .map((pin) => `input ${spellIdentifier(pin)}`),
  ];
  for (const { name, position } of cell?.supplyPorts ?? [])
    ports.splice(position, 0, `input ${spellIdentifier(name)}`);
  const list = parameters.length > 0 ? `#(${parameters.join(", ")})` : "";
  const text = `module ${spellIdentifier(name)} ${list} (${ports.join(", ")}); endmodule`;
  return { kind: "module", name, place, isStub: true, text, placeAt: () => place };
}

/**
 * Leaves only a stub's declarations, and adds an instance that is given its pins and parameters.
 * On a black box of their own, both front ends lose the signs of parameters, and the real ones.
 */
export function adaptStub(draft: Draft, isForSlang: boolean): void {
  const { name, parameters, ports, body } = headerOf(draft);
  for (let from = body.from, to; from < body.to; from = to) {
    const isKept = DECLARING.has(draft.words[from]);
    to = isKept ? draft.next(";", from) + 1 : draft.after(from);
    if (!isKept && draft.words[from] !== "function") draft.replace({ from, to }, "");
  }
  const named = ({ at }: Declared): string => draft.pieces[at];
  const told = parameters.map((parameter, index) => describing(draft, parameter, index));
  const values = parameters.map(
    (one, index) => `.${named(one)}(${isForSlang ? told[index].text : named(one)})`,
  );
  const type = `${WRAPPED}${draft.pieces[name].replace(/^\\/, "")} `;
  const list = (entries: string[]): string =>
    entries.length > 0 ? `#(${entries.join(", ")})` : "";
  const pins = ports.map((port) => `.${named(port)}(${named(port)})`).join(", ");
  const rest = { from: body.to, to: draft.length };
  if (!isForSlang)
    return draft.replace(rest, `${type} ${list(values)} \\$stub (${pins}); endmodule`);
  const widths = ports.map((port, index) => `.${WIDTH}${index}($bits(${named(port)}))`);
  const declared = [
    ...parameters.map((one) => `parameter string ${named(one)} = ""`),
    ...ports.map((_, index) => `parameter int ${WIDTH}${index} = 1`),
  ];
  const vectors = ports.map(
    (port, index) => `${port.direction} [${WIDTH}${index}-1:0] ${named(port)}`,
  );
  const lines = [
    ...told.map(({ declaration }) => declaration),
    `${type} ${list([...values, ...widths])} \\$stub (${pins}); endmodule`,
    `(* blackbox *) module ${type} ${list(declared)} (${vectors.join(", ")}); endmodule`,
  ];
  draft.replace(rest, lines.join(" "));
}

export interface Stub {
  draft: Draft;
  uses: Instantiation[];
  /** The names that a `defparam` sets, in any instance. */
  setElsewhere: string[];
  /** Whether it stands for a cell, and was not written by the user. */
  isCell: boolean;
}

/** An instance of a black box or of a cell. */
export interface BoxInstance {
  name: string;
  module: Module;
  place: Place;
  /** By the name of each port of `module`. */
  pins: Record<string, Signal>;
}

/** The instance that a cell of RTLIL stands for. `place` is where it is written, if that is known. */
export function boxInstance(
  cell: Cell,
  stubs: Map<string, Stub>,
  cells: CellFinder,
  place: Place,
  isFromSlang: boolean,
): BoxInstance {
  const model = cell.type.slice(cell.type.startsWith(WRAPPED) ? WRAPPED.length : 1);
  const stub = stubs.get(model);
  if (!stub) {
    throw (
      cells.unknown(model, place, stubs.keys()) ??
      new ReadFault("unknown-cell", place, `${quote(model)} is not defined.`)
    );
  }
  const values = Object.entries(cell.parameters)
    .filter(([name, text]) => !name.startsWith(WIDTH) && !text.includes(UNSET))
    .map(([name, text]): Override => {
      const value = isFromSlang ? describedValue(text) : valueIn(text);
      if (value) return { ...value, name, place };
      const message = `The parameter ${quote(name)} of the black box ${quote(model)} is a type, which a netlist cannot give.`;
      throw new ReadFault("unsupported", place, message);
    });
  const name = cell.name.replace(/^\\|\.\$stub$/g, "");
  const widths = new Map(Object.entries(cell.pins).map(([pin, bits]) => [pin, bits.length]));
  const { parameters } = headerOf(stub.draft);
  const named = new Set(
    stub.uses.flatMap((use) => use.overrides.map(({ name }, at) => name ?? parameters[at]?.name)),
  );
  const given = values.filter(
    ({ name }) => named.has(name ?? "") || stub.setElsewhere.includes(name ?? ""),
  );
  const module = stub.isCell
    ? cells.find(model, place, values, widths)
    : (cells.insteadOfStub(model, place, given, widths) ??
      blackbox(stub, values, given, widths, place));
  const misfit = module?.ports.find(
    (port) => widths.get(port.name) && widths.get(port.name) !== port.nets.length,
  );
  if (!module || misfit) {
    const message = `${quote(model)} cannot be used with these parameters in behavioural Verilog. Write its function as an expression.`;
    throw new ReadFault("unsupported", place, message);
  }
  return { name, module, place, pins: cell.pins };
}

function blackbox(
  { draft }: Stub,
  values: Override[],
  given: Override[],
  widths: Map<string, number>,
  place: Place,
): Module {
  const { parameters, ports } = headerOf(draft);
  const module = new CellModule(draft.unit.name);
  for (const { name, direction, type } of ports) {
    const width = widths.get(name);
    if (direction === "inout" && isSupplyName(name)) continue;
    if (direction !== "input" && direction !== "output") {
      const message = `The port ${quote(name)} of the black box ${quote(module.name)} is neither an input nor an output, which is not supported.`;
      throw new ReadFault("unsupported", place, message);
    }
    const isVector = (width ?? 1) > 1 || draft.words.slice(type.from, type.to).includes("[");
    if (width) module.addPort(name, direction, isVector ? { msb: width - 1, lsb: 0 } : undefined);
  }
  const own = parameters.flatMap(({ name }) => values.find((value) => value.name === name) ?? []);
  for (const value of own)
    module.parameters.push({
      name: value.name ?? "",
      value: constantText(value),
      isGuarded: false,
      isRead: true,
    });
  makeBlackbox(
    module,
    own.filter((value) => given.includes(value)),
  );
  return module;
}
