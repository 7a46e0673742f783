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
import { headerOf, type Instantiation } from "./header";
import { Bit, type Cell, constantBits, type Signal, stringIn } from "./rtlil";

/** What a cell's parameter is where an instance does not set it. */
const UNSET = '"inexact: not set"';
/** How the type of an instance starts that stands for a stub under `read_verilog`. */
const WRAPPED = "\\stub:";
const DECLARING = wordSet("parameter localparam input output inout import typedef");

/** A value as RTLIL gives a parameter. */
export function valueIn(text: string): Pick<Override, "bits" | "signed" | "literal"> {
  const [, flags, constant] = /^((?:[a-z]+ )*)(.*)/s.exec(text) ?? [];
  if (flags.includes("real")) return { bits: [], signed: true, literal: stringIn(constant) };
  if (constant.startsWith('"')) {
    const bytes = [...Buffer.from(stringIn(constant))].reverse();
    const bits = bytes.flatMap((byte) => constantBits(String(byte)).slice(0, 8));
    return { bits, signed: false, literal: constant };
  }
  const digits = constantBits(constant);
  const known = digits.map((bit) => "01xx"[bit]).reverse();
  return {
    bits: digits.map((bit) => Number(bit === Bit.One)),
    signed: flags.includes("signed") || constant.includes("'s"),
    literal: known.includes("x") ? `${digits.length}'b${known.join("")}` : undefined,
  };
}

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
    (name) => `parameter ${spellIdentifier(name)} = ${UNSET}`,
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
 * Leaves only a stub's declarations. slang gives the parameters of a black box's instance as they
 * are. `read_verilog` loses their signs and the reals, except on a module that it does not know.
 */
export function adaptStub(draft: Draft, isForSlang: boolean): void {
  const { parameters, ports, body } = headerOf(draft);
  for (let from = body.from, to; from < body.to; from = to) {
    const isKept = DECLARING.has(draft.words[from]);
    to = isKept ? draft.next(";", from) + 1 : draft.after(from);
    if (!isKept && draft.words[from] !== "function") draft.replace({ from, to }, "");
  }
  if (isForSlang) return void (draft.pieces[0] = "(* blackbox *) module");
  const passed = (names: { at: number }[]): string =>
    names.map(({ at }) => `.${draft.pieces[at]}(${draft.pieces[at]})`).join(", ");
  const overrides = parameters.length > 0 ? `#(${passed(parameters)})` : "";
  const instance = `${WRAPPED}${draft.unit.name} ${overrides} \\$stub (${passed(ports)});`;
  draft.pieces[body.to] = `${instance} endmodule`;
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
    .filter(([, text]) => !text.endsWith(UNSET))
    .map(([name, text]): Override => ({ ...valueIn(text), name, place }));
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
