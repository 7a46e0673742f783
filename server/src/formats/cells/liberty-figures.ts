// The area, delay and power of a Liberty cell.
import { applyTable, type CellFigures, variableWord } from "../../netlist/netlist";
import type { Literal } from "../../netlist/xag";
import { quote } from "../../runtime/errors";
import { buildExpression, expressionPins } from "./expression";
import { attributeOf, type LibertyPin } from "./liberty-pins";
import { type Group, groupsOf, textOf } from "./liberty-syntax";

/** Throws an `Error` if the attribute is there and is no number. */
function numberOf(group: Group, name: string): number | undefined {
  const text = textOf(group, name);
  if (text === undefined || Number.isFinite(Number(text))) return text ? Number(text) : undefined;
  throw new Error(`Its ${name}, ${quote(text)}, is no number.`);
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / Math.max(values.length, 1);

const PREFIXES: Record<string, number> = { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3 };

/** A unit such as `1ns` or `(1, pf)`, in the base unit. */
function unitOf(library: Group, name: string, otherwise: number): number {
  const [, count, prefix] =
    /^\s*([\d.]+(?:e[-+]?\d+)?)\s*([fpnum](?=[a-z]))?/i.exec(
      library.attributes.get(name)?.join("") ?? "",
    ) ?? [];
  return count ? Number(count) * (PREFIXES[prefix?.toLowerCase()] ?? 1) : otherwise;
}

const FANOUT = 4;

function numbersOf(text: string | undefined): number[] {
  return text?.split(",").map((value) => parseFloat(value)) ?? [];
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

/** A condition on more pins than this is taken to be one state, as it nearly always is. */
const MOST_COUNTED_PINS = 10;

/** The share of all values of its pins for which a condition holds. */
function shareOf(condition: string): number {
  const names = expressionPins(condition);
  const isOneState = !/[|+^]|!\s*\(|\)\s*'/.test(condition);
  if (isOneState || names.length > MOST_COUNTED_PINS) return 2 ** -names.length;
  const pins = new Map(names.map((name, at) => [name, (at + 1) * 2]));
  const words = 2 ** Math.max(names.length - 5, 0);
  let count = 0;
  for (let word = 0; word < words; word++) {
    const values = [0, ...names.map((_, at) => variableWord(at, word))];
    const valueOf = (literal: Literal): number => values[literal >> 1] ^ -(literal & 1);
    const gate = (table: number, a: Literal, b: Literal): Literal =>
      (values.push(applyTable(table, valueOf(a), valueOf(b))) - 1) * 2;
    const holds = valueOf(buildExpression({ gate }, condition, pins));
    for (let rest = holds; rest !== 0; rest &= rest - 1) count++;
  }
  return count / (words * 32);
}

/** The mean over the states of one supply. A group without `when` serves the states that are left. */
function meanLeakage(groups: Group[]): number {
  const valueOf = (group: Group): number => numberOf(group, "value") ?? 0;
  const states = groups.filter((group) => textOf(group, "when"));
  const others = groups.filter((group) => !textOf(group, "when"));
  const shares = states.map((group) => shareOf(textOf(group, "when") ?? ""));
  const rest = others.length > 0 ? Math.max(1 - sum(shares), 0) : 0;
  const total = sum(states.map((group, at) => shares[at] * valueOf(group)));
  return (total + rest * mean(others.map(valueOf))) / (sum(shares) + rest || 1);
}

function leakageOf(cell: Group, library: Group): number {
  const stated = numberOf(cell, "cell_leakage_power");
  const groups = groupsOf(cell, "leakage_power");
  if (stated || groups.length === 0)
    return stated ?? (Number(textOf(library, "default_cell_leakage_power")) || 0);
  const supplyOf = (group: Group): string | undefined => textOf(group, "related_pg_pin");
  const supplies = [...new Set(groups.map(supplyOf))];
  return sum(supplies.map((pin) => meanLeakage(groups.filter((one) => supplyOf(one) === pin))));
}

function voltageOf(library: Group): number {
  const usual = textOf(library, "default_operating_conditions");
  const conditions = groupsOf(library, "operating_conditions").find(
    ({ names }) => names[0] === usual,
  );
  return (
    Number(textOf(library, "nom_voltage") ?? (conditions && textOf(conditions, "voltage"))) || 0
  );
}

/** Returns the function that gives a cell's area as stated, delay in ns, energy in pJ and leakage in µW. */
export function figuresIn(library: Group): (cell: Group, pins: LibertyPin[]) => CellFigures {
  const time = unitOf(library, "time_unit", 1e-9) * 1e9;
  const volts = unitOf(library, "voltage_unit", 1);
  const energyUnit = unitOf(library, "capacitive_load_unit", 1e-12) * volts ** 2 * 1e12;
  const leakageUnit = unitOf(library, "leakage_power_unit", 1e-9) * 1e6;
  const voltage = voltageOf(library);
  const capacitanceOf = (pin: LibertyPin): number => {
    const own = ["capacitance", "rise_capacitance"].map((name) => attributeOf(pin, name));
    return Number(own[0] ?? own[1] ?? textOf(library, "default_input_pin_cap")) || 0;
  };
  return (cell, pins) => {
    const [inputs, outputs] = ["input", "output"].map((way) =>
      pins.filter(({ direction }) => direction === way),
    );
    const capacitance = mean(inputs.map(capacitanceOf));
    const tables = (kind: string, ...names: string[]): number[] =>
      [...new Set(outputs.flatMap(({ groups }) => groups))]
        .flatMap((pin) => groupsOf(pin, kind))
        .flatMap((arc) => groupsOf(arc, ...names))
        .map((table) => valueAt(table, FANOUT * capacitance, library) || 0);
    const internal = tables("internal_power", "rise_power", "fall_power", "power");
    const delays = tables("timing", "cell_rise", "cell_fall");
    return {
      area: numberOf(cell, "area") ?? 0,
      delay: delays.reduce((most, delay) => Math.max(most, delay), 0) * time,
      energy: (mean(internal.map(Math.abs)) + (capacitance * voltage ** 2) / 2) * energyUnit,
      leakage: leakageOf(cell, library) * leakageUnit,
    };
  };
}
