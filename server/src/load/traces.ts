import { loadSource } from "../formats/files";
import { readTrace } from "../formats/trace";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { choice, text } from "../runtime/option-kinds";
import type { Values } from "../runtime/options";

export const TRACE_OPTIONS = {
  trace: text({
    help: "A CSV file of input vectors, with one column a word. Means and power are then taken on these alone.",
    conflicts: ["probability"],
    flag: { argument: "file.csv" },
  }),
  traceRadix: choice(["decimal", "hex"], {
    usual: "decimal",
    help: "The radix of the trace's numbers that have no prefix.",
    flag: { argument: "radix" },
  }),
};

/** The user's own input vectors for this circuit, if they name a file of them. */
export function traceOf(
  { trace, traceRadix }: Values<typeof TRACE_OPTIONS>,
  netlist: Netlist,
): Uint8Array[] | undefined {
  if (trace === undefined) return undefined;
  return readTrace(loadSource(trace), inputWords(netlist), netlist.inputCount, traceRadix);
}
