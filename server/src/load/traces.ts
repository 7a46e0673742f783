import type { Circuit } from "../formats/circuit";
import { describePlace } from "../formats/diagnostics";
import { wholeText } from "../formats/directives";
import { type FileAccess, Files, resolveNamed } from "../formats/files";
import { readTrace } from "../formats/trace";
import type { Netlist } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { InputError } from "../runtime/errors";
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

export type TraceValues = Values<typeof TRACE_OPTIONS>;

/** The user's own input vectors for this circuit, if they name a file of them. */
export function traceOf(
  { trace, traceRadix }: TraceValues,
  netlist: Netlist,
  access?: FileAccess,
): Uint8Array[] | undefined {
  if (trace === undefined) return undefined;
  const source = new Files(access).read(trace);
  return readTrace(source, inputWords(netlist), netlist.inputCount, traceRadix);
}

/** The trace that a circuit's stated means hold on, unless a flag gives probabilities instead. */
export function statedTrace({ directives }: Circuit): TraceValues {
  const [name, radix] = [directives.trace, directives["trace-radix"]].map((list) =>
    list.map(wholeText).at(-1),
  );
  const traceRadix = TRACE_OPTIONS.traceRadix.accept(
    (radix?.text ?? "decimal") as TraceValues["traceRadix"],
  );
  if (radix && !traceRadix)
    throw new InputError(`${describePlace(radix)} Expected 'decimal' or 'hex'.`);
  const holds = name && directives.probability[0]?.origin !== "flag";
  return {
    trace: holds ? resolveNamed(name.text, name) : undefined,
    traceRadix: traceRadix ?? "decimal",
  };
}
