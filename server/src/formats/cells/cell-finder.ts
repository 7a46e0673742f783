import { closest, quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import type { Module } from "../module";
import type { Place, Source } from "../source";
import { type Cell, cellModule } from "./cell";
import { commonCell } from "./common-cells";
import { readGenlib } from "./genlib";
import { latchCell } from "./latch-cells";
import { readLiberty } from "./liberty";
import { YOSYS_GATE_NAMES, yosysCell } from "./yosys-cells";

/** The last few libraries, since every edit of a netlist reads its library again. */
const recent: { text: string; cells: Cell[] }[] = [];

function readLibrary(source: Source): Cell[] {
  const known = recent.find(({ text }) => text === source.text);
  if (known) return known.cells;
  const cells = /^\s*library\s*\(/m.test(source.text) ? readLiberty(source) : readGenlib(source);
  if (cells.length === 0) {
    throw new ReadFault(
      "bad-library",
      { source, start: 0, end: 0 },
      "This is neither Liberty nor genlib, or has no cells.",
    );
  }
  recent.splice(0, recent.length, { text: source.text, cells }, ...recent.slice(0, 3));
  return cells;
}

/** Finds the cells that a netlist uses without defining them. */
export class CellFinder {
  private readonly library = new Map<string, Cell>();
  private readonly modules = new Map<string, Module | undefined>();
  private readonly reported = new Set<string>();

  /** Of two cells with one name, the first stays. */
  addLibrary(source: Source): void {
    for (const cell of readLibrary(source))
      if (!this.library.has(cell.name)) this.library.set(cell.name, cell);
  }

  /** The cells of the libraries that were named. */
  get libraryCells(): Cell[] {
    return [...this.library.values()];
  }

  /** Whether the name is certain to mean a cell, so that no neighbouring file need be searched. */
  isCertain(name: string): boolean {
    return this.library.has(name) || name.startsWith("$") || latchCell(name) !== undefined;
  }

  find(name: string, place: Place): Module | undefined {
    if (this.modules.has(name)) return this.modules.get(name);
    this.modules.set(name, undefined);
    const cell = this.library.get(name) ?? yosysCell(name) ?? latchCell(name) ?? commonCell(name);
    if (!cell) return undefined;
    this.reported.add(name);
    if (cell.unsupported)
      throw new ReadFault(
        "unsupported",
        place,
        `${quote(name)} cannot be used: ${cell.unsupported}.`,
      );
    try {
      this.modules.set(name, cellModule(cell));
    } catch (error) {
      throw new ReadFault(
        "bad-library",
        place,
        `The library's ${quote(name)} has an ${(error as Error).message}.`,
      );
    }
    return this.modules.get(name);
  }

  /** Names to offer in completion: the library's, else those in use and Yosys's. */
  names(): string[] {
    const used = [...this.modules].filter(([, module]) => module).map(([name]) => name);
    return [
      ...new Set([...used, ...(this.library.size > 0 ? this.library.keys() : YOSYS_GATE_NAMES)]),
    ];
  }

  /** The fault to report for a name that was not found; only for its first use. */
  unknown(name: string, place: Place, defined: Iterable<string>): ReadFault | undefined {
    if (this.reported.has(name)) return undefined;
    this.reported.add(name);
    const where = this.library.size > 0 ? "in the library" : "a known cell";
    const advice =
      "If it is a library cell, name the library in a comment, 'inexact: library FILE.lib', or with --library.";
    const suggestion =
      this.reported.size > 20 ? undefined : closest(name, [...defined, ...this.library.keys()]);
    return new ReadFault(
      "unknown-cell",
      place,
      `${quote(name)} is neither defined nor ${where}. ${advice}`,
      suggestion,
    );
  }
}
