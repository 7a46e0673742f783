import { ReadFault } from "../diagnostics";
import type { Source } from "../source";
import type { Cell } from "./cell";
import { readGenlib } from "./genlib";
import { readLiberty } from "./liberty";

/** The last few libraries, since every edit of a netlist reads its library again. */
const recent: { text: string; cells: Cell[] }[] = [];

/** The cells of a Liberty or genlib file. */
export function readLibrary(source: Source): Cell[] {
  const known = recent.find(({ text }) => text === source.text);
  if (known) return known.cells;
  const isLiberty = /(?:^|\*\/)[ \t\ufeff]*library\s*\(/m.test(source.text);
  const cells = isLiberty ? readLiberty(source) : readGenlib(source);
  if (cells.length === 0) {
    const message = isLiberty
      ? "This Liberty library has no cells."
      : "This is neither Liberty nor genlib, or has no cells.";
    throw new ReadFault("bad-library", { source, start: 0, end: 0 }, message);
  }
  recent.splice(0, recent.length, { text: source.text, cells }, ...recent.slice(0, 3));
  return cells;
}
