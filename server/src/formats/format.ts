// What a file format must say of itself.
import type { Netlist } from "../netlist/netlist";
import type { Circuit } from "./circuit";
import type { Linked, ReadContext } from "./design";
import type { Module } from "./module";
import type { Patch } from "./patch";
import type { Place, Source } from "./source";

/** A format that a netlist can be written in. */
export interface WritableFormat {
  /** In lower case. The first is the one that we name files with. */
  endings: string[];
  /** The netlist, flat. */
  write(netlist: Netlist): Buffer;
}

/** One whose text holds gates, so that a result can be an edit of the user's file. */
export interface TextFormat extends WritableFormat {
  /** What starts a comment. */
  comment: string;
  /** What a message calls the unit that holds a circuit. */
  unit: string;
  /** The text after each `inexact:` in a comment. */
  directives(source: Source): Place[];
  read(source: Source, context: ReadContext): Linked;
  patch(circuit: Circuit, patch: Patch): string;
  /** A net as a statement names it. */
  spell(module: Module, net: number): string;
}
