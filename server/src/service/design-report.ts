// The editor's error report, where one of the two circuits may be behavioural Verilog.
import type { ErrorReport } from "../../../common/comparison";
import { reportLines } from "../../../common/figures";
import type { TracedPair } from "../drawing/scene";
import { operandMapTask } from "../drawing/tasks";
import { designsOf, withRecorded } from "../load/design-pair";
import { isRtl, type Subject } from "../load/rtl-file";
import { statedTrace } from "../load/traces";
import { InputError } from "../runtime/errors";
import type { Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { compare, type COMPARE_OPTIONS, errorReport } from "./compare";
import { openGates, readingJob } from "./open";

type Options = Given<typeof COMPARE_OPTIONS>;

const ONE_CYCLE =
  "Only the gates of these two can be compared, so they are read one cycle at a time. That is no bound over all cycles.";

/**
 * Two designs with registers get their bound over all cycles, or else a notice that they did not.
 * `gates` gives the two as netlists, which takes long.
 */
export async function designReport(
  [exact, approximate]: [Subject, Subject],
  gates: () => Promise<TracedPair>,
  given: Options,
  caller: Caller,
): Promise<ErrorReport> {
  if (!isRtl(exact) && !isRtl(approximate)) return errorReport(await gates(), given, caller);
  const read = withRecorded(exact, approximate, []);
  const pair = await designsOf(read, approximate, readingJob(caller));
  if (!pair || (pair.mayUseGates && pair.isSmall))
    return reportOnGates(await gates(), given, caller);
  const { trace, traceRadix } = statedTrace(approximate.circuit);
  const options = { ...given, ...(trace !== undefined && { trace, traceRadix }) };
  const report = await compare(read, approximate, options, caller);
  const text = reportLines(report).join("\n");
  // The error by operand is a matter of gates, which only a comparison that used them has made.
  if (!pair.mayUseGates || !report.bitErrorRates) return { report, text };
  const named = (await openGates(read, caller)).circuit.netlist;
  const { netlist } = (await openGates(approximate, caller)).circuit;
  const drawn = { exact: named, approximate: netlist, named };
  return { report, text, operands: await perform(operandMapTask, drawn, caller) };
}

async function reportOnGates(
  pair: TracedPair,
  given: Options,
  caller: Caller,
): Promise<ErrorReport> {
  if (pair.exact.boxes.length === 0) return errorReport(pair, given, caller);
  try {
    const { report, operands } = await errorReport(pair, given, caller);
    report.notices.unshift(ONE_CYCLE);
    return { report, operands, text: reportLines(report).join("\n") };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${ONE_CYCLE} ${error.message}`) : error;
  }
}
