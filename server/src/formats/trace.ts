import Papa from "papaparse";
import { listBriefly, type SignalGroup } from "../netlist/words";
import { InputError, quote } from "../runtime/errors";
import type { Source } from "./source";

export type Radix = "decimal" | "hex";

/** Not a spreadsheet's `#N/A`, `#DIV/0!` or `####,`, which stand where a value should. */
const COMMENT = /^[ \t]*(?:\/\/|#(?![A-Z][A-Z/\d]*[!?]|N\/A|NV\b|#+[,;\t|]))[# ]*(.*)/;

/** `3.000e+01` or `1E+03` in plain digits, unless digits may have been lost to rounding. */
function withoutExponent(text: string): string {
  const [, whole, part = "", power] = /^(\d+)(?:[.,](\d+))?e\+?(\d{1,2})$/.exec(text) ?? [];
  if (!power) return text;
  const places = Number(power);
  // A spreadsheet shortens numbers by itself from 1e11 on, and floating point rounds past 2^53.
  const isExact = part ? part.length >= places && /^0*$/.test(part.slice(places)) : places < 11;
  const digits = whole + part.padEnd(places, "0").slice(0, places);
  return isExact && Number.isSafeInteger(Number(digits)) ? digits : text;
}

/** `12`, `-3`, `12.0`, `1.2e+01`, `0x1F`, `0b101` or `8'h1F`; plain digits are in `radix`. */
function parseValue(text: string, radix: Radix): bigint | undefined {
  const [, minus, rest] = /^([-−]?)\+?(.*)$/s.exec(text.replaceAll("_", "").toLowerCase()) ?? [];
  const sized = /^\d*'([hbd])([\da-f]+)$/.exec(rest);
  let digits = sized ? { h: "0x", b: "0b", d: "" }[sized[1]] + sized[2] : rest;
  if (!sized && radix === "hex" && !rest.startsWith("0x")) digits = `0x${rest}`;
  // Bare `1e3` may as well be hex, and `.000` a group of thousands.
  if (/[.,+]/.test(digits)) digits = withoutExponent(digits);
  digits = digits.replace(/^(\d+)[.,](0{1,2}|0{4,})$/, "$1");
  return /^(0x[\da-f]+|0b[01]+|\d+)$/.test(digits)
    ? BigInt(digits) * (minus ? -1n : 1n)
    : undefined;
}

/** The way out, for a cell that is no whole number. */
function adviceOn(cell: string): string {
  if (/^[\da-f]+$/i.test(cell)) return "Write hex as 0x1F, or give --trace-radix hex.";
  if (/\de[-+]?\d+$/i.test(cell)) return "It may have been rounded: save it with all its digits.";
  if (/^\d{1,3}([.,'\s]\d{3})+$/.test(cell)) return "Write it without groups of thousands.";
  return "Correct or remove the row.";
}

export interface Row {
  line: number;
  cells: string[];
  /** A comment is no vector, but NumPy writes its header as one. */
  isComment: boolean;
}

export function faultAt(source: Source, line: number, message: string): InputError {
  return new InputError(`${source.path}:${line} ${message}`);
}

/** The rows that are not blank, under the delimiter of the last one. */
export function rowsOf(source: Source, maySplitAtSpaces: boolean): Row[] {
  const lines = source.text.replaceAll("\x1a", "").split(/\r\n?|\n/);
  const comments = lines.map((line) => COMMENT.exec(line)?.[1]);
  const last = lines.findLast((line, index) => line.trim() && comments[index] === undefined) ?? "";
  const unquoted = last.replace(/"[^"]*"/g, "");
  const found = ["\t", ";", "|", ","].find((candidate) => unquoted.includes(candidate));
  const isSpaced = !found && maySplitAtSpaces;
  const text = lines
    .map((line, index) => comments[index]?.replaceAll('"', "") ?? line)
    .map((line) => (isSpaced ? line.trim().replace(/ +/g, ",") : line))
    .join("\n");
  const { data, errors } = Papa.parse<string[]>(text, { delimiter: found ?? ",", newline: "\n" });
  let next = 1;
  const rows = data.map((cells): Row => {
    const line = next;
    next += cells.join("").split("\n").length;
    const trimmed = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    return { line, cells: trimmed, isComment: comments[line - 1] !== undefined };
  });
  // A stray quote would swallow the rows after it.
  const stray = errors.find(({ type }) => type === "Quotes");
  if (stray) throw faultAt(source, rows[stray.row ?? 0].line, "A quote is not closed.");
  return rows.filter(({ cells }) => !isBlank(cells) && !cells[0].startsWith("sep="));
}

function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell === "");
}

/** The header's place among the rows, or -1, and the column of each name. */
function findHeader(rows: Row[], names: string[], radix: Radix): [number, number[]] {
  const columnsIn = ({ cells }: Row): number[] =>
    names.map((name) =>
      cells.includes(name)
        ? cells.indexOf(name)
        : cells.findIndex(
            (cell) => cell.toLowerCase() === name.toLowerCase() && !names.includes(cell),
          ),
    );
  const isHeader = (row: Row): boolean => !columnsIn(row).includes(-1);
  const first = rows.findIndex((row) => !row.isComment);
  // In hex a row such as `a,b` could be data, so only the first can be the header.
  const plain = rows
    .slice(0, first + (radix === "hex" ? 1 : 100))
    .findIndex((row) => !row.isComment && isHeader(row));
  const fitsData = (row: Row): boolean => row.cells.length === rows[first]?.cells.length;
  const header =
    plain >= 0
      ? plain
      : rows.slice(0, first).findLastIndex((row) => fitsData(row) && isHeader(row));
  return [header, header < 0 ? names.map((_, index) => index) : columnsIn(rows[header])];
}

/**
 * Reads input vectors from CSV, one column a word. A header names the columns, and then other
 * columns and the lines above it are passed over; without one, the columns are the words in order.
 */
export function readTrace(
  source: Source,
  words: SignalGroup[],
  inputCount: number,
  radix: Radix,
): Uint8Array[] {
  const names = words.map(({ name }) => name);
  const rows = rowsOf(source, names.length > 1);
  const [at, columns] = findHeader(rows, names, radix);
  const header: Row | undefined = rows[at];
  const twice = names.find(
    (name) => header?.cells.indexOf(name) !== header?.cells.lastIndexOf(name),
  );
  if (twice) throw faultAt(source, header.line, `Two columns are named ${quote(twice)}.`);
  const width = header?.cells.length ?? names.length;
  const vectors = rows.slice(at + 1).filter((row) => !row.isComment);
  if (vectors.length === 0) throw faultAt(source, 1, "The trace has no input vectors.");
  return vectors.map(({ line, cells }, index) => {
    const fault = (message: string): InputError => faultAt(source, line, message);
    if (!isBlank(cells.slice(width)) || (!header && cells.length < width)) {
      throw fault(
        `Expected ${width} columns, found ${cells.length}. The inputs are ${listBriefly(names, 12)}.`,
      );
    }
    const pattern = new Uint8Array(inputCount);
    words.forEach(({ name, bits }, word) => {
      const cell = cells[columns[word]] ?? "";
      const value = parseValue(cell, radix);
      if (value === undefined) {
        const advice =
          !header && index === 0 && /^[a-z]/i.test(cell)
            ? `A header must name all of ${listBriefly(names, 12)}.`
            : adviceOn(cell);
        throw fault(`${quote(cell)} is not a whole number for ${quote(name)}. ${advice}`);
      }
      if (
        BigInt.asUintN(bits.length, value) !== value &&
        BigInt.asIntN(bits.length, value) !== value
      ) {
        throw fault(`${cell} does not fit the ${bits.length} bits of ${quote(name)}.`);
      }
      bits.forEach(
        (input, position) => (pattern[input] = Number((value >> BigInt(position)) & 1n)),
      );
    });
    return pattern;
  });
}
