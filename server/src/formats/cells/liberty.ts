import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import type { Source } from "../source";
import type { Cell, CellState } from "./cell";

interface Group {
  kind: string;
  names: string[];
  attributes: Map<string, string[]>;
  groups: Group[];
}

const TOKEN = /\s+|\\\s|\/\*[^]*?\*\/|\/\/.*|"([^"]*)"|([(){}:;,])|([^\s(){}:;,"]+)/y;

function parseGroups(source: Source): Group {
  const root: Group = { kind: "", names: [], attributes: new Map(), groups: [] };
  const open = [root];
  let [token, isSymbol, start, end, startsLine] = ["", false, 0, 0, false];
  const fault = (message: string): ReadFault =>
    new ReadFault("bad-library", { source, start, end }, message);
  const advance = (): void => {
    for (startsLine = false; ;) {
      start = TOKEN.lastIndex = end;
      if (start >= source.text.length) return void ([token, isSymbol] = ["", true]);
      const match = TOKEN.exec(source.text);
      if (!match) throw fault("This string is never closed.");
      end = TOKEN.lastIndex;
      const text = match[1] ?? match[2] ?? match[3];
      if (text !== undefined) return void ([token, isSymbol] = [text, match[2] !== undefined]);
      startsLine ||= /^\s*[\r\n]/.test(match[0]);
    }
  };
  const take = (symbol: string): boolean => isSymbol && token === symbol && (advance(), true);
  for (advance(); !(isSymbol && token === "");) {
    const parent = open[open.length - 1];
    if (take(";")) continue;
    if (open.length > 1 && take("}")) {
      open.pop();
      continue;
    }
    if (isSymbol) throw fault(`Expected an attribute or a group, found ${quote(token)}.`);
    const kind = token;
    const values: string[] = [];
    advance();
    if (take(":")) {
      for (; !isSymbol && (values.length === 0 || !startsLine); advance()) values.push(token);
      parent.attributes.set(kind, [values.join(" ")]);
      continue;
    }
    if (!take("(")) throw fault(`Expected ':' or '(' after ${quote(kind)}.`);
    for (; !take(")"); advance()) {
      if (!isSymbol) values.push(token);
      else if (token !== "," && token !== ":") throw fault("Expected ')'.");
    }
    if (!take("{")) {
      parent.attributes.set(kind, values);
      continue;
    }
    open.push({ kind, names: values, attributes: new Map(), groups: [] });
    parent.groups.push(open[open.length - 1]);
  }
  if (open.length > 1)
    throw fault(`The file ends inside the group ${quote(open[open.length - 1].kind)}.`);
  return root;
}

const textOf = (group: Group, name: string): string | undefined => group.attributes.get(name)?.[0];
const numberOf = (group: Group, name: string): number => Number(textOf(group, name)) || 0;
const groupsOf = (group: Group, ...kinds: string[]): Group[] =>
  group.groups.filter(({ kind }) => kinds.includes(kind));

const PREFIXES: Record<string, number> = { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3 };

/** A unit such as `1ns` or `(1, pf)`, in the base unit. */
function unitOf(library: Group, name: string, otherwise: number): number {
  const [, count, prefix] =
    /^([\d.]+)\s*([fpnum](?=[a-z]))?/i.exec(library.attributes.get(name)?.join("") ?? "") ?? [];
  return count ? Number(count) * (PREFIXES[prefix?.toLowerCase()] ?? 1) : otherwise;
}

const FANOUT = 4;

function numbersOf(text: string | undefined): number[] {
  return text?.split(",").map((value) => parseFloat(value.replace("\\", ""))) ?? [];
}

/** A table's value at its smallest input slew and this load, on the line through its nearest entries. */
function valueAt(table: Group, load: number, library: Group): number {
  const template = library.groups.find(
    ({ kind, names }) => kind.endsWith("_template") && names[0] === table.names[0],
  );
  const rows = (table.attributes.get("values") ?? []).map(numbersOf);
  const axis = [1, 2].find(
    (one) => template && textOf(template, `variable_${one}`)?.includes("capacitance"),
  );
  const values = axis === 1 && rows.length > 1 ? rows.map((row) => row[0]) : (rows[0] ?? []);
  const loads = numbersOf(
    textOf(table, `index_${axis}`) ?? (template && textOf(template, `index_${axis}`)),
  );
  if (loads.length < 2 || loads.length !== values.length) return values[0] ?? 0;
  const upper = Math.max(1, Math.min(loads.filter((one) => one < load).length, loads.length - 1));
  const slope = (values[upper] - values[upper - 1]) / (loads[upper] - loads[upper - 1]);
  return values[upper] + slope * (load - loads[upper]);
}

/** The cells of a Liberty file, with area as given, delay in ns, energy in pJ and leakage in µW. */
export function readLiberty(source: Source): Cell[] {
  return groupsOf(parseGroups(source), "library").flatMap((library) => {
    const time = unitOf(library, "time_unit", 1e-9) * 1e9;
    const volts = unitOf(library, "voltage_unit", 1);
    const energyUnit = unitOf(library, "capacitive_load_unit", 1e-12) * volts ** 2 * 1e12;
    const leakageUnit = unitOf(library, "leakage_power_unit", 1e-9) * 1e6;
    return groupsOf(library, "cell").map((group): Cell => {
      const pins = groupsOf(group, "pin");
      const [inputs, outputs] = ["input", "output"].map((way) =>
        pins.filter((pin) => textOf(pin, "direction") === way),
      );
      const capacitance =
        inputs.reduce((sum, pin) => sum + numberOf(pin, "capacitance"), 0) /
        Math.max(inputs.length, 1);
      const tables = (kind: string, ...names: string[]): number[] =>
        outputs
          .flatMap((pin) => groupsOf(pin, kind))
          .flatMap((arc) =>
            groupsOf(arc, ...names).map((table) => valueAt(table, FANOUT * capacitance, library)),
          );
      const internal = tables("internal_power", "rise_power", "fall_power", "power");
      const figures = {
        area: numberOf(group, "area"),
        delay: Math.max(0, ...tables("timing", "cell_rise", "cell_fall")) * time,
        energy:
          (internal.reduce((sum, value) => sum + Math.abs(value), 0) /
            Math.max(internal.length, 1) +
            (capacitance * numberOf(library, "nom_voltage") ** 2) / 2) *
          energyUnit,
        leakage: numberOf(group, "cell_leakage_power") * leakageUnit,
      };
      return {
        name: group.names[0] ?? "",
        inputs: inputs.flatMap((pin) => pin.names),
        figures,
        ...(textOf(group, "dont_use") === "true" && { isShunned: true }),
        ...logicOf(group, outputs),
      };
    });
  });
}

function logicOf(cell: Group, pins: Group[]): Pick<Cell, "outputs" | "state" | "unsupported"> {
  const [storage, ...further] = groupsOf(cell, "ff", "latch");
  const rename = (word: string): string =>
    ["IQ", "IQN"][storage?.names.indexOf(word) ?? -1] ?? word;
  const formula = (group: Group, name: string): string | undefined =>
    textOf(group, name)?.replace(/\w+/g, rename).trim();
  const outputs = Object.fromEntries(
    pins.flatMap((pin) => pin.names.map((name) => [name, formula(pin, "function") ?? ""])),
  );
  const isOdd =
    further.length > 0 ||
    groupsOf(cell, "bus", "bundle", "statetable", "ff_bank", "latch_bank").length > 0;
  const isShared = groupsOf(cell, "pin").some(
    (pin) => textOf(pin, "three_state") || textOf(pin, "direction") === "inout",
  );
  if (isShared) return { outputs, unsupported: "it has a three-state or two-way pin" };
  if (isOdd || Object.values(outputs).includes(""))
    return { outputs, unsupported: "the library gives no plain function for it" };
  if (!storage) return { outputs };
  const isEdge = storage.kind === "ff";
  const clock = formula(storage, isEdge ? "clocked_on" : "enable");
  const inverted = /^\(?\s*(?:!\s*(\w+)|(\w+)')\s*\)?$/.exec(clock ?? "");
  const state: CellState = {
    kind: isEdge ? (inverted ? "fe" : "re") : inverted ? "al" : "ah",
    clock: inverted ? (inverted[1] ?? inverted[2]) : clock,
    next: formula(storage, isEdge ? "next_state" : "data_in") ?? "IQ",
    set: formula(storage, "preset"),
    reset: formula(storage, "clear"),
  };
  return { outputs, state };
}
