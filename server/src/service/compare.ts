import path from "node:path";
import type { ErrorReport } from "../../../common/comparison";
import { type Report, reportLines } from "../../../common/figures";
import { type Judgement, judgeDesignsTask, waveformOf } from "../approximate/judge-designs";
import { judgeGatesTask } from "../approximate/judge-gates";
import { ONE_CYCLE_OPTIONS } from "../approximate/options";
import type { TracedPair } from "../drawing/scene";
import { operandMapTask } from "../drawing/tasks";
import { miterClaim, miterFile } from "../export/miter-file";
import { save } from "../formats/save";
import { type DesignPair, designsOf, settingsAssumed, withRecorded } from "../load/design-pair";
import { gatesOf } from "../load/forms";
import { requireNetlistClaim } from "../load/netlist-claim";
import type { Opened } from "../load/open";
import { requireFit } from "../load/partner";
import { isRtl, type RtlFile, type Subject } from "../load/rtl-file";
import { designTraceOf, TRACE_OPTIONS, traceOf } from "../load/traces";
import { compareTask } from "../metrics/compare-task";
import { limitsWords, netlistLimits, parseBound } from "../metrics/limits";
import { ENGINES } from "../metrics/measure/measurement";
import { METRIC_NAMES } from "../metrics/metrics";
import { buildMiter } from "../metrics/miter";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { choice, choices, text } from "../runtime/option-kinds";
import { checkOptions, type Given, type Values } from "../runtime/options";
import { defaultJobs } from "../runtime/pool";
import { type Caller, jobOf, perform, spell } from "./caller";
import { checkOutputOf } from "./deliver";
import { readingJob } from "./open";
import { proofTime, worstCaseLimit } from "./shared-options";
import { saveWaveform, VCD_OPTIONS } from "./waveform";

const MITER_FORMATS = ["aig", "aag", "cnf"] as const;

export const COMPARE_OPTIONS = {
  metrics: choices(METRIC_NAMES, { help: `Some of ${METRIC_NAMES.join(", ")}. By default, all.` }),
  engine: choice(ENGINES, { help: "Uses only this engine.", conflicts: ["trace"] }),
  miter: text({
    help: "Writes the worst-case claim as .aig, .aag or .cnf, for any solver to recheck.",
    conflicts: ["trace"],
    flag: { argument: "file" },
  }),
  wce: worstCaseLimit(
    "A limit on the worst-case error, to prove or to break: of the sum over the words, or as `y=100` of one word. With a miter it is what that claims.",
  ),
  ...VCD_OPTIONS,
  ...ONE_CYCLE_OPTIONS,
  ...TRACE_OPTIONS,
  seconds: proofTime(60),
  ...JOB_OPTIONS,
};
type Options = Given<typeof COMPARE_OPTIONS>;

type Checked = Values<typeof COMPARE_OPTIONS>;

/** Once a limit is decided, figures that were not asked for take no longer than this. */
const BRIEF_SECONDS = 2;

/** Measures the error of one circuit against another. The exact one gives the words. */
export async function compare(
  given: Subject,
  approximate: Subject,
  asked: Options,
  outer: Caller,
): Promise<Report> {
  const options = checkOptions(COMPARE_OPTIONS, asked, outer.spell);
  const { miter, engine, oneCycle, seconds } = options;
  for (const subject of [given, approximate])
    for (const output of [miter, options.vcd])
      checkOutputOf(subject, { output }, outer, [options.trace]);
  if (miter && !miterFormatOf(miter))
    throw new InputError(`End the name of ${spell(outer, "miter")} in .aig, .aag or .cnf.`);
  const notices: string[] = [];
  const exact = withRecorded(given, approximate, notices);
  const reading = readingJob(outer, outer.started && seconds);
  const pair =
    oneCycle || miter || engine ? undefined : await designsOf(exact, approximate, reading);
  const byGates = async (caller: Caller): Promise<Report> => {
    const [first, second] = [await gatesOf(exact, reading), await gatesOf(approximate, reading)];
    requireFit(first.passedOver, second.passedOver);
    requireNetlistClaim(first.circuit, { wce: "" });
    const hasRegisters = first.circuit.netlist.boxes.length > 0;
    const cause = oneCycle || !hasRegisters ? undefined : whyOneCycle(exact, approximate, options);
    const notice = cause && `${cause}, so both are read one cycle at a time, as with --one-cycle.`;
    const report = await compareGates(first, second, options, caller).catch((error: unknown) => {
      throw notice && error instanceof InputError
        ? new InputError(`${notice} ${error.message}`)
        : error;
    });
    if (notice) report.notices.push(notice);
    return report;
  };
  const { report, vcd } = pair
    ? await compareDesigns(pair, exact as RtlFile, options, outer, byGates)
    : { report: await byGates(outer), vcd: undefined };
  const name = vcd && saveWaveform(vcd, options.vcd, approximate.circuit.source.path, outer);
  if (options.vcd !== undefined && report.counterexample && !vcd)
    notices.push("Waveforms are only written of two designs in behavioural Verilog.");
  return { ...report, notices: [...notices, ...report.notices], ...(name && { vcd: name }) };
}

function whyOneCycle(
  exact: Subject,
  approximate: Subject,
  { miter, engine }: Checked,
): string | undefined {
  const netlists = [exact, approximate].filter((subject) => !isRtl(subject));
  if (netlists.length === 2) return undefined;
  if (netlists.length === 1) return `${netlists[0].circuit.source.path} is a netlist`;
  if (miter ?? engine) return `${miter ? "A miter" : "An engine"} works on gates`;
  return "One of the two cannot be read as words";
}

/** Without registers the engines for gates may answer where the composed proof does not. */
async function compareDesigns(
  pair: DesignPair,
  file: RtlFile,
  options: Checked,
  outer: Caller,
  byGates: (caller: Caller) => Promise<Report>,
): Promise<Judgement> {
  const { exact, approximate } = pair;
  const { wce, seed, seconds, metrics = METRIC_NAMES.filter((name) => name !== "pwce") } = options;
  const caller = { ...outer, started: outer.started ?? Date.now() };
  const mayUseGates = pair.mayUseGates && (!limitsWords(wce) || exact.words.length === 1);
  const withWaveform = (report: Report): Judgement => {
    const { counterexample } = report;
    return { report, vcd: counterexample && waveformOf(pair, counterexample) };
  };
  if (mayUseGates && pair.isSmall) return withWaveform(await byGates(caller));
  const trace = designTraceOf(options, exact, file.options.access);
  // The gates will give the means better.
  const wanted = mayUseGates && wce === undefined ? [] : metrics;
  const request = { exact, approximate, wce, metrics: wanted, trace, seed };
  const judged = await perform(judgeDesignsTask, request, caller, {
    seconds: seconds * (mayUseGates ? 0.5 : 1),
  });
  const { report } = judged;
  report.design?.assumed.push(...settingsAssumed(file));
  if (!mayUseGates || (wce !== undefined && report.verdict !== "undecided")) return judged;
  let flat: Report;
  try {
    flat = await byGates(caller);
  } catch (error) {
    // It has too many gates, or mapping them took the time. What the words gave still stands.
    if (!(error instanceof InputError) || report.error.wce?.status !== "proved") throw error;
    return { ...judged, report: { ...report, notices: [...report.notices, error.message] } };
  }
  if (flat.verdict === "undecided") return judged;
  const isBetter =
    report.error.wce?.status === "proved" && flat.error.wce && flat.error.wce.status !== "proved";
  if (!isBetter || !report.design || flat.verdict) return withWaveform(flat);
  const design = {
    ...report.design,
    largestFound: flat.error.wce?.value ? flat.error.wce : undefined,
  };
  return { report: { ...flat, error: { ...flat.error, wce: report.error.wce }, design } };
}

function miterFormatOf(file: string): (typeof MITER_FORMATS)[number] | undefined {
  return MITER_FORMATS.find((name) => `.${name}` === path.extname(file));
}

async function compareGates(
  first: Opened,
  second: Opened,
  options: Checked,
  outer: Caller,
): Promise<Report> {
  const { miter, wce, metrics, seconds } = options;
  const [exact, approximate] = [first.circuit.netlist, second.circuit.netlist];
  const pair = { exact, approximate, named: exact };
  const caller = { ...outer, started: outer.started ?? Date.now() };
  const format = miter && miterFormatOf(miter);
  if (miter && format) {
    const wanted: Checked["metrics"] = !wce && metrics ? [...metrics, "wce"] : metrics;
    const report = await measure(pair, { ...options, metrics: wanted }, caller);
    const claimed = netlistLimits({ wce }, exact.words).wce ?? report.error.wce?.value;
    if (claimed === undefined)
      throw new InputError("No worst case was found for --miter to claim. Give one with --wce.");
    const bound = parseBound(claimed, outputRange(exact.words));
    save(miter, miterFile(exact, buildMiter(exact, approximate), bound, format));
    report.notices.push(`${miter} is unsatisfiable exactly if ${miterClaim(exact, bound)}.`);
    return report;
  }
  if (wce === undefined) return measure(pair, options, caller);
  const { figure, ...verdict } = await perform(
    judgeGatesTask,
    { exact, approximate, wce },
    caller,
    { seconds },
  );
  const spent = (Date.now() - caller.started) / 1000;
  const until = Math.max(
    spent + BRIEF_SECONDS / 4,
    metrics ? seconds : Math.min(seconds, spent + BRIEF_SECONDS),
  );
  const report = await measure(pair, { ...options, seconds: until }, caller);
  const isBetter = figure.status === "proved" && report.error.wce?.status !== "proved";
  return {
    ...report,
    ...verdict,
    error: isBetter ? { ...report.error, wce: figure } : report.error,
  };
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
  options: Checked,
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
