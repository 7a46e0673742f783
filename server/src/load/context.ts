// What every reading of a file starts from.
import { CellFinder } from "../formats/cells/cell-finder";
import type { Format } from "../formats/circuit";
import type { ReadContext } from "../formats/design";
import { Diagnostics } from "../formats/diagnostics";
import {
  addLibraries,
  collectDirectives,
  type DirectiveFlags,
  type Directives,
} from "../formats/directives";
import { type FileAccess, Files } from "../formats/files";
import { TEXT_FORMATS } from "../formats/formats";
import { emptySetup, type Setup } from "../formats/setup";
import type { Source } from "../formats/source";
import type { WordOptions } from "./ports";
import { setupOf } from "./setup";

export interface ReadOptions extends WordOptions {
  /** By default, from the file's ending or else its text. */
  format?: Format;
  flags?: DirectiveFlags;
  /** The editor's settings. They hold for every file, so its own directives win. */
  defaults?: DirectiveFlags;
  access?: FileAccess;
  /** Present if the flags hold for another circuit too. It gives that one's top, once that is known. */
  partner?: { top?: Setup["partnerTop"] };
  /** Whether the text is the netlist that was made of RTL, in which the design's flags are spent. */
  isElaborated?: boolean;
  /** RTL that is certain to have more gates is refused before it is mapped to them. */
  mostGates?: number;
}

export interface DesignContext extends ReadContext {
  directives: Directives;
}

/** The file's directives with the flags and settings, and the libraries and file lists that they name. */
export function contextOf(source: Source, format: Format, options: ReadOptions): DesignContext {
  const [diagnostics, files, cells] = [
    new Diagnostics(),
    new Files(options.access),
    new CellFinder(),
  ];
  const comments = TEXT_FORMATS[format].directives(source);
  const directives = collectDirectives(
    comments,
    options.flags ?? {},
    diagnostics,
    options.defaults,
  );
  const setup = options.isElaborated ? emptySetup() : setupOf(directives, files, diagnostics);
  setup.isPaired = options.partner !== undefined || directives.reference.length > 0;
  setup.partnerTop = options.partner?.top?.isNamed
    ? options.partner.top
    : (setup.partnerTop ?? options.partner?.top);
  const context = { diagnostics, files, cells, setup, directives };
  addLibraries(directives.library, context);
  return context;
}

/** The directives in a text's own comments, without reading the circuit. */
export function directivesIn(source: Source, format: Format): Directives {
  return collectDirectives(TEXT_FORMATS[format].directives(source), {}, new Diagnostics());
}
