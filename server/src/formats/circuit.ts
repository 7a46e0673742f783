import type { StatedLimit } from "./budget";
import type { CellFinder } from "./cells/cell-finder";
import type { Argument, Directives } from "./directives";
import type { Flattened } from "./flatten";
import type { Module } from "./module";
import type { Setup } from "./setup";
import type { Source } from "./source";

export type Format = "blif" | "verilog";

/** A file that was understood well enough to give a netlist. */
export interface Circuit extends Flattened {
  source: Source;
  format: Format;
  /** Every module that has text, the top included. */
  modules: Module[];
  directives: Directives;
  /** The file that errors are measured against. */
  reference?: Argument;
  budget: StatedLimit[];
  cells: CellFinder;
  setup: Setup;
  /** The other Verilog files that gave modules or macros, in the order that they were read. */
  sources: string[];
}
