// A cell goes by its published name, or by its function: x, its carry's table and its sum's.
import { closest, InputError, quote } from "../../../runtime/errors";
import { type Cell, type CellTable, tableOf } from "../gates";
import { libraryCell } from "./cell-library";
import { type CellName, CELLS } from "./cells";

/** The library's circuit for a function, under a published name if it has one. */
export function cellWith(table: CellTable): Cell {
  const cell = libraryCell(table);
  const known = Object.values(CELLS).find((named) => tableOf(named) === table);
  return known ? { ...cell, name: known.name, about: known.about } : cell;
}

/** Reads a list as headers give it, highest bit first: `5 exact, xaa0c, 2 or`. Returns it lowest first. */
export function parseCells(text: string, width: number): Cell[] {
  const runs = [...text.toLowerCase().matchAll(/(?:(\d+)[\s*]+)?([^\s,]+)/g)].map(
    ([, count = "1", name]) => ({ count: Number(count), cell: cellNamed(name) }),
  );
  const total = runs.reduce((sum, { count }) => sum + count, 0);
  if (total !== width)
    throw new InputError(`The adder has ${width} bits, but there are cells for ${total}.`);
  return runs.flatMap(({ count, cell }) => new Array<Cell>(count).fill(cell)).reverse();
}

function cellNamed(name: string): Cell {
  if (Object.hasOwn(CELLS, name)) return CELLS[name as CellName];
  if (/^x[\da-f]{4}$/.test(name)) return libraryCell(parseInt(name.slice(1), 16));
  const meant = closest(name, Object.keys(CELLS));
  const advice = meant
    ? `Did you mean ${quote(meant)}?`
    : `Give one of ${Object.keys(CELLS).join(", ")}, or truth tables such as xe896.`;
  throw new InputError(`${quote(name)} is not a cell. ${advice}`);
}
