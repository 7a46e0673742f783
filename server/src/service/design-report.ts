// The editor's error report, where one of the two circuits is behavioural Verilog.
import type { ErrorReport } from "../../../common/comparison";
import { reportLines } from "../../../common/figures";
import { operandMapTask } from "../drawing/tasks";
import { designsOf, withRecorded } from "../load/design-pair";
import { isRtl, type Subject } from "../load/rtl-file";
import { statedTrace } from "../load/traces";
import type { Netlist } from "../netlist/netlist";
import type { Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { compare, type COMPARE_OPTIONS } from "./compare";
import { openGates, readingJob } from "./open";

/**
 * Undefined where the report on gates makes the same claim. A pair with registers gets the bound
 * over all cycles, or else a notice that says why it is read one cycle at a time.
 */
export async function designReport(
  exact: Subject,
  approximate: Subject,
  given: Given<typeof COMPARE_OPTIONS>,
  caller: Caller,
): Promise<ErrorReport | undefined> {
  if (!isRtl(exact) && !isRtl(approximate)) return undefined;
  const read = withRecorded(exact, approximate, []);
  const pair = await designsOf(read, approximate, readingJob(caller));
  const gates = async (subject: Subject): Promise<Netlist> =>
    (await openGates(subject, caller)).circuit.netlist;
  if (pair ? pair.mayUseGates && pair.isSmall : !(await gates(exact)).boxes.length)
    return undefined;
  const { trace, traceRadix } = statedTrace(approximate.circuit);
  const options = { ...given, ...(trace !== undefined && { trace, traceRadix }) };
  const report = await compare(read, approximate, options, caller);
  const text = reportLines(report).join("\n");
  // The error by operand is a matter of gates, which only a comparison that used them has made.
  if (!pair?.mayUseGates || !report.bitErrorRates) return { report, text };
  const named = await gates(read);
  const drawn = { exact: named, approximate: await gates(approximate), named };
  return { report, text, operands: await perform(operandMapTask, drawn, caller) };
}
