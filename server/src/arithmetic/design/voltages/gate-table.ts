// Reads a technology from CSV.
import type { Source } from "../../../formats/source";
import { faultAt, type Row, rowsOf } from "../../../formats/trace";
import { closest, type InputError, quote } from "../../../runtime/errors";
import {
  GATE_KINDS,
  type GateKind,
  type OperatingPoint,
  rangeOf,
  type Technology,
  withEnergies,
} from "./technology";

const UNITS = { voltage: "V", delay: "ps", energy: "fJ", leakage: "nW" };
const HIGHEST_VOLTAGE = 10;
type Column = keyof typeof UNITS;

/** The columns are `gate`, `voltage` and `delay`, and perhaps `energy` and `leakage`. */
export function readTechnology(source: Source): Technology {
  const rows = rowsOf(source, true);
  const header = rows.find((row) =>
    ["gate", "voltage", "delay"].every((name) => titlesIn(row).includes(name)),
  );
  if (!header) {
    throw faultAt(
      source,
      1,
      "Expected a header with gate, voltage and delay, and perhaps energy and leakage.",
    );
  }
  checkUnits(source, header);
  const titles = titlesIn(header);
  const found: Technology = { xor: [], mux: [] };
  for (const row of rows.filter(({ line, isComment }) => line > header.line && !isComment)) {
    const [kind, point] = readRow(source, row, titles);
    const clash = clashOf(kind, point, found[kind]);
    if (clash) throw faultAt(source, row.line, clash);
    found[kind].push(point);
  }
  for (const kind of GATE_KINDS) {
    if (found[kind].length < 2)
      throw faultAt(source, header.line, `Give ${kind} at two voltages or more.`);
    found[kind].sort((a, b) => a.voltage - b.voltage);
    if (!titles.includes("energy")) found[kind] = withEnergies(kind, found[kind]);
  }
  const [lowest, highest] = rangeOf(found);
  if (lowest >= highest)
    throw faultAt(source, header.line, "The voltages of xor and of mux must overlap.");
  return found;
}

function titlesIn({ cells }: Row): string[] {
  return cells.map((cell) => /^[a-z]*/.exec(cell.toLowerCase())?.[0] ?? "");
}

/** A title such as `Delay (ns)` must not be read as ps, nor one such as `Enrgy` passed over. */
function checkUnits(source: Source, header: Row): void {
  const titles = titlesIn(header);
  const fault = (message: string): InputError => faultAt(source, header.line, message);
  titles.forEach((name, column) => {
    const title = header.cells[column];
    const meant = closest(name, Object.keys(UNITS));
    if (name !== "gate" && !Object.hasOwn(UNITS, name)) {
      if (meant) throw fault(`${quote(title)} is not a column. Did you mean ${quote(meant)}?`);
      return;
    }
    if (titles.indexOf(name) < column) throw fault(`Two columns are named ${quote(name)}.`);
    const unit = UNITS[name as Column] as string | undefined;
    const stated = title.slice(name.length).replace(/\bin\b|[\s_()[\]/]/g, "");
    if (unit && stated && stated.toLowerCase() !== unit.toLowerCase())
      throw fault(`${quote(title)} must be in ${unit}.`);
  });
}

function readRow(
  source: Source,
  { line, cells }: Row,
  titles: string[],
): [GateKind, OperatingPoint] {
  const fault = (message: string): InputError => faultAt(source, line, message);
  if (cells.slice(titles.length).some((cell) => cell !== ""))
    throw fault(`Expected ${titles.length} columns, found ${cells.length}.`);
  const gate = cells[titles.indexOf("gate")] ?? "";
  const kind = GATE_KINDS.find((known) => known === gate.toLowerCase());
  if (!kind) throw fault(`${quote(gate)} is not a gate of the adder. They are xor and mux.`);
  const number = (name: Column): number => {
    if (!titles.includes(name)) return 0;
    const cell = cells[titles.indexOf(name)] ?? "";
    const value = parseQuantity(cell, name);
    if (value < Infinity && (value > 0 || (value === 0 && name === "leakage"))) return value;
    throw fault(
      `${quote(cell)} cannot be the ${name}. Give a positive number of ${UNITS[name]}, such as 1.25.`,
    );
  };
  const [voltage, delay, energy, leakage] = (Object.keys(UNITS) as Column[]).map(number);
  if (voltage > HIGHEST_VOLTAGE) throw fault(`Voltages are in V, up to ${HIGHEST_VOLTAGE}.`);
  return [kind, { voltage, delay, energy, leakage }];
}

function clashOf(
  kind: GateKind,
  point: OperatingPoint,
  others: OperatingPoint[],
): string | undefined {
  for (const other of others) {
    const rise = point.voltage - other.voltage;
    if (rise === 0) return `${kind} is already given at ${point.voltage} V.`;
    const isFaster = rise * (point.delay - other.delay) < 0;
    const isDearer = point.energy === 0 || rise * (point.energy - other.energy) > 0;
    if (!isFaster || !isDearer)
      return `A higher voltage must make ${kind} faster and take more energy, but see ${other.voltage} V.`;
  }
  return undefined;
}

/** `33.3`, `33,3` or `33.3 ps`. NaN otherwise, and for `1,234`, which may as well be thousands. */
function parseQuantity(cell: string, name: Column): number {
  const text = cell.replace(new RegExp(`\\s*${UNITS[name]}$`, "i"), "");
  if (/^[1-9]\d{0,2},\d{3}$/.test(text) && name !== "voltage") return NaN;
  return /^\+?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text)
    ? Number(text.replace(",", "."))
    : NaN;
}
