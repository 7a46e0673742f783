import type { Design } from "../datapath/design";
import type { Circuit } from "../formats/circuit";
import { describePlace } from "../formats/diagnostics";
import { wholeText } from "../formats/directives";
import { type FileAccess, Files, resolveNamed } from "../formats/files";
import { readTrace, rowsOf } from "../formats/trace";
import { usesOf } from "../metrics/clocked/timing";
import { numberFromBits } from "../netlist/bit-vectors";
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

/** A header is looked for in this many rows. */
const HEADER_ROWS = 200;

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

/**
 * The user's own inputs for a whole design: one row a cycle, by the position in `Datapath.inputs`.
 * Clocks need no column. If a header leaves out the resets, a cycle that resets comes first.
 */
export function designTraceOf(
  { trace, traceRadix }: TraceValues,
  design: Design,
  access?: FileAccess,
): bigint[][] | undefined {
  if (trace === undefined) return undefined;
  const source = new Files(access).read(trace);
  const { cells, inputs } = design.datapath;
  const uses = usesOf(design);
  const heads = rowsOf(source, true).slice(0, HEADER_ROWS);
  const named = new Set(heads.flatMap((row) => row.cells.map((cell) => cell.toLowerCase())));
  const isNamed = inputs.map(({ name }) => named.has(name.toLowerCase()));
  const hasHeader =
    uses.every((use, at) => use !== "data" || isNamed[at]) && isNamed.includes(true);
  let count = 0;
  const columns = inputs.map(({ name, node }, at) => {
    const use = uses[at];
    const isGiven = hasHeader ? isNamed[at] && use !== "clock" : use !== "clock" && use !== "tick";
    if (!isGiven) return undefined;
    const bits = Array.from({ length: cells[node].width }, () => count++);
    return { name, bits, signed: false, isBus: bits.length > 1 };
  });
  const given = columns.filter((column) => column !== undefined);
  const rows = readTrace(source, given, count, traceRadix).map((pattern) =>
    uses.map((use, at) => {
      const bits = columns[at]?.bits.map((bit) => pattern[bit]);
      return bits
        ? numberFromBits(bits)
        : BigInt(typeof use === "object" ? 1 - use.reset : use === "tick");
    }),
  );
  const resetting = uses.map((use, at) =>
    typeof use === "object" && !columns[at] ? BigInt(use.reset) : rows[0][at],
  );
  return resetting.some((value, at) => value !== rows[0][at]) ? [resetting, ...rows] : rows;
}

/** The trace that a circuit's stated means hold on, unless a flag gives probabilities instead. */
export function statedTrace({ directives }: Pick<Circuit, "directives">): TraceValues {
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
