import path from "node:path";
import type { ErrorReport } from "../../../common/comparison";
import { type Report, reportLines } from "../../../common/figures";
import type { TracedPair } from "../drawing/scene";
import { operandMapTask } from "../drawing/tasks";
import { miterClaim, miterFile } from "../export/miter-file";
import { save } from "../formats/save";
import type { Opened } from "../load/open";
import { TRACE_OPTIONS, traceOf } from "../load/traces";
import { compareTask } from "../metrics/compare-task";
import { parseBound } from "../metrics/limits";
import { ENGINES } from "../metrics/measure/measurement";
import { METRIC_NAMES } from "../metrics/metrics";
import { buildMiter } from "../metrics/miter";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { choice, choices, numeral, text } from "../runtime/option-kinds";
import { checkOptions, type Given, type Values } from "../runtime/options";
import { defaultJobs } from "../runtime/pool";
import { type Caller, jobOf, perform, spell } from "./caller";
import { checkOutputOf } from "./deliver";
import { proofTime } from "./shared-options";

const MITER_FORMATS = ["aig", "aag", "cnf"] as const;

export const COMPARE_OPTIONS = {
  metrics: choices(METRIC_NAMES, { help: `Some of ${METRIC_NAMES.join(", ")}. By default, all.` }),
  engine: choice(ENGINES, { help: "Uses only this engine.", conflicts: ["trace"] }),
  miter: text({
    help: "Writes the worst-case claim as .aig, .aag or .cnf, for any solver to recheck.",
    conflicts: ["trace"],
    flag: { argument: "file" },
  }),
  wce: numeral({
    help: "The worst case that the miter claims. By default, the one that was found.",
  }),
  ...TRACE_OPTIONS,
  seconds: proofTime(60),
  ...JOB_OPTIONS,
};
type Options = Given<typeof COMPARE_OPTIONS>;

/** Measures the error of one circuit against another. The exact one gives the words. */
export async function compare(
  exact: Opened,
  approximate: Opened,
  given: Options,
  caller: Caller,
): Promise<Report> {
  const options = checkOptions(COMPARE_OPTIONS, given, caller.spell);
  const { miter, wce, metrics } = options;
  const [first, second] = [exact.circuit, approximate.circuit];
  for (const opened of [exact, approximate])
    checkOutputOf(opened, { output: miter }, caller, [options.trace]);
  const format = MITER_FORMATS.find((name) => `.${name}` === path.extname(miter ?? ""));
  if (miter && !format)
    throw new InputError(`End the name of ${spell(caller, "miter")} in .aig, .aag or .cnf.`);
  if (wce && !miter)
    throw new InputError(
      "--wce only says what --miter claims. To check a budget, use 'inexact check --reference EXACT --budget wce=N'.",
    );
  const pair = { exact: first.netlist, approximate: second.netlist, named: first.netlist };
  const report = await measure(
    pair,
    { ...options, metrics: miter && !wce && metrics ? [...metrics, "wce"] : metrics },
    caller,
  );
  if (!miter || !format) return report;
  const claimed = wce ?? report.error.wce?.value;
  if (claimed === undefined)
    throw new InputError("No worst case was found for --miter to claim. Give one with --wce.");
  const bound = parseBound(claimed, outputRange(pair.exact.words));
  save(miter, miterFile(pair.exact, buildMiter(pair.exact, pair.approximate), bound, format));
  report.notices.push(`${miter} is unsatisfiable exactly if ${miterClaim(pair.exact, bound)}.`);
  return report;
}

/** The figures of a pair, and its error by operand, as the editor's report shows them. */
export async function errorReport(
  pair: TracedPair,
  given: Options,
  caller: Caller,
): Promise<ErrorReport> {
  const [report, operands] = await Promise.all([
    measure(pair, checkOptions(COMPARE_OPTIONS, given, caller.spell), caller),
    perform(operandMapTask, pair, caller),
  ]);
  return { report, operands, text: reportLines(report).join("\n") };
}

async function measure(
  { exact, approximate, named, trace }: TracedPair,
  options: Values<typeof COMPARE_OPTIONS>,
  caller: Caller,
): Promise<Report> {
  const { metrics, engine, seed, seconds, jobs = defaultJobs() } = options;
  const isReadAsApproximate = named !== exact;
  const request = {
    exact,
    approximate,
    isReadAsApproximate,
    metrics,
    engine,
    seed,
    jobs,
    trace: trace ?? traceOf(options, named),
  };
  const report = await perform(compareTask, request, caller, { seconds });
  jobOf(caller).throwIfCancelled();
  return report;
}
