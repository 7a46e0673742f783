// The table of formats.
import path from "node:path";
import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import { aag, aig } from "./aiger/format";
import { blif } from "./blif/format";
import type { Format } from "./circuit";
import type { TextFormat } from "./format";
import { verilog } from "./verilog/format";

export const TEXT_FORMATS: Record<Format, TextFormat> = { blif, verilog };
export const FORMATS = { ...TEXT_FORMATS, aig, aag };
export type OutputFormat = keyof typeof FORMATS;

const ENDINGS = Object.values(FORMATS).map(({ endings }) => endings[0]);
/** For messages: `.blif, .v or .aig`. */
export const ENDINGS_TEXT = `${ENDINGS.slice(0, -1).join(", ")} or ${ENDINGS.at(-1)}`;

export function outputFormatOf(file: string): OutputFormat | undefined {
  const ending = path.extname(file).toLowerCase();
  return (Object.keys(FORMATS) as OutputFormat[]).find((name) =>
    FORMATS[name].endings.includes(ending),
  );
}

export function requireOutputFormat(file: string): OutputFormat {
  const format = outputFormatOf(file);
  if (format) return format;
  throw new InputError(`Cannot tell a format from ${file}. End it in ${ENDINGS_TEXT}.`);
}

/** The text format that a file's ending names, before any `.gz` or the `.exact` of a reference. */
export function formatOfPath(file: string): Format | undefined {
  const format = outputFormatOf(file.replace(/\.(gz|exact\d*)$/i, ""));
  return format && format in TEXT_FORMATS ? (format as Format) : undefined;
}

/** The netlist, flat, as a file of this format. */
export function write(netlist: Netlist, format: OutputFormat): Buffer {
  return FORMATS[format].write(netlist);
}
