import path from "node:path";
import { formatOfPath } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import { writeAiger } from "./aiger/writer";
import { writeBlif } from "./blif/writer";
import type { Format } from "./circuit";
import { writeVerilog } from "./verilog/writer";

export type OutputFormat = Format | "aig" | "aag";

export function outputFormatOf(file: string): OutputFormat | undefined {
  const ending = path.extname(file).toLowerCase().slice(1);
  return ending === "aig" || ending === "aag" ? ending : formatOfPath(file);
}

export function requireOutputFormat(file: string): OutputFormat {
  const format = outputFormatOf(file);
  if (format) return format;
  throw new InputError(`Cannot tell a format from ${file}. End it in .blif, .v, .aig or .aag.`);
}

/** The netlist, flat, as a file of this format. */
export function write(netlist: Netlist, format: OutputFormat): Buffer {
  if (format === "aig" || format === "aag") return writeAiger(netlist, format === "aig");
  return Buffer.from((format === "blif" ? writeBlif : writeVerilog)(netlist));
}
