import { loadSource } from "../formats/files";
import { type Radix, readTrace } from "../formats/trace";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";

export interface TraceFile {
  trace?: string;
  traceRadix?: Radix;
}

/** The user's own input vectors for this circuit, if they name a file of them. */
export function traceOf(
  { trace, traceRadix = "decimal" }: TraceFile,
  netlist: Netlist,
): Uint8Array[] | undefined {
  if (trace === undefined) return undefined;
  return readTrace(loadSource(trace), inputWords(netlist), netlist.inputCount, traceRadix);
}
