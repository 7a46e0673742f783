// Whether behavioural Verilog keeps the budget that it states against its reference.
import { TITLES } from "../../../common/choices";
import { type Figure, figureText, type Report } from "../../../common/figures";
import { decimalText, toNumber } from "../../../common/fraction";
import type { Design } from "../datapath/design";
import { readDesignBudget } from "../formats/budget";
import { Diagnostics, ReadFault } from "../formats/diagnostics";
import type { Argument } from "../formats/directives";
import { type DesignPair, designsOf, referenceOf, settingsAssumed } from "../load/design-pair";
import { gatesOf, type Reading } from "../load/forms";
import { referenceFault } from "../load/reference";
import type { RtlFile } from "../load/rtl-file";
import { designTraceOf, statedTrace } from "../load/traces";
import { type GivenLimits, type Limit, limitsOf, limitsWords } from "../metrics/limits";
import { listBriefly } from "../netlist/words";
import { totalLimit, wordLimitsOf, wordRanges } from "../proof/design/limits";
import type { Job } from "../runtime/job";
import { judgeDesigns } from "./judge-designs";
import { type BudgetStatus, checkBudget, unusableReference } from "./stated-budget";

type Verdict = BudgetStatus["verdict"];

/** Undefined if the file names no reference. Throws an `InputError` if the file itself is unsound. */
export async function checkRtlBudget(
  file: RtlFile,
  { jobs, oneCycle }: { jobs: number; oneCycle?: boolean },
  job: Job<Reading>,
): Promise<BudgetStatus | undefined> {
  const { reference, directives } = file.circuit;
  if (!reference) return undefined;
  const byGates = async (): Promise<BudgetStatus | undefined> => {
    const { circuit, options } = await gatesOf(file, job);
    const status = await checkBudget(circuit, options, jobs, job);
    const isOfOneCycle = circuit.netlist.boxes.length > 0;
    return (
      status && {
        ...status,
        summary: status.summary + (isOfOneCycle ? " · one cycle at a time" : ""),
      }
    );
  };
  if (oneCycle) return byGates();
  let pair: DesignPair | undefined;
  let limits: GivenLimits;
  try {
    const exact = referenceOf(file) as NonNullable<ReturnType<typeof referenceOf>>;
    pair = await designsOf(exact, file, job, (error) => referenceFault(error, reference));
    if (!pair) return await byGates();
    limits = readDesignBudget(
      directives.budget,
      pair.exact.words.map(({ name }) => name),
    ).limits;
  } catch (error) {
    if (!(error instanceof ReadFault)) throw error;
    const status = unusableReference(error);
    return error.code === "bad-directive"
      ? { ...status, summary: "The budget cannot be read" }
      : status;
  }
  const mayUseGates = pair.mayUseGates && !limitsWords(limits.wce);
  const hasMeans = Object.keys(limits).some((metric) => metric !== "wce");
  if (mayUseGates && pair.isSmall) return byGates();
  if (mayUseGates && hasMeans) {
    const status = await byGates();
    if (status?.verdict !== "undecided") return status;
  }
  const status = byWords(file, pair, limits, mayUseGates && !hasMeans ? job.share(0.5) : job);
  if (status.verdict !== "undecided" || !mayUseGates || hasMeans) return status;
  const second = await byGates();
  return second?.verdict === "undecided" ? status : second;
}

function byWords(
  file: RtlFile,
  pair: DesignPair,
  limits: GivenLimits,
  job: Job<Reading>,
): BudgetStatus {
  const { exact } = pair;
  const { circuit, options } = file;
  const { wce, ...others } = limits;
  const ranges = wordRanges(exact);
  const range = ranges.reduce((sum, one) => sum + one, 0n);
  const means = Object.keys(others).length > 0 ? limitsOf([], others, range) : [];
  const trace = designTraceOf(statedTrace(circuit), exact, options.access);
  const metrics = means.map(({ metric }) => metric);
  const { report, vcd } = judgeDesigns({ ...pair, wce: wce ?? String(range), metrics, trace }, job);
  const place = circuit.directives.budget[0]?.place ?? (circuit.reference as Argument);
  const diagnostics = new Diagnostics();
  const { counterexample, reason, error } = report;
  if (counterexample)
    diagnostics.add("budget-broken", place, `The budget is broken. ${counterexample.message}`);
  else if (reason)
    diagnostics.add("budget-undecided", place, `The budget could not be proved. ${reason}`);
  const rulings = means.map((limit) => {
    const figure = error[limit.metric] ?? { status: "unknown" };
    const verdict = verdictOnMean(figure, limit, report);
    const text = `${limit.metric} ${figureText(figure)} ${SIGNS[verdict]} ${decimalText(limit.most, 6)}`;
    const what = `The ${TITLES[limit.metric]}`;
    if (verdict === "broken")
      diagnostics.add("budget-broken", place, `${what} is over its budget (${text}).`);
    if (verdict === "undecided")
      diagnostics.add("budget-undecided", place, `${what} could not be settled (${text}).`);
    return { verdict, text };
  });
  const verdicts = [report.verdict as Verdict, ...rulings.map(({ verdict }) => verdict)];
  const verdict =
    (["broken", "undecided"] as const).find((one) => verdicts.includes(one)) ?? "holds";
  const title = {
    holds:
      wce === undefined && means.length === 0
        ? "No budget is set"
        : `Within budget, ${means.length > 0 ? "estimated" : "proved"}`,
    broken: "Over budget",
    undecided: "Budget undecided",
  }[verdict];
  const worst = wce === undefined || counterexample ? [] : worstCaseTexts(exact, wce, report);
  const assumed = [...(report.design?.assumed ?? []), ...settingsAssumed(file)];
  const summary = [title, ...worst, ...rulings.map(({ text }) => text), ...assumed].join(" · ");
  return { verdict, summary, error, diagnostics: diagnostics.list, assumed, counterexample, vcd };
}

/** The sum's bound against its limit, and then the same of the first few words that have one. */
function worstCaseTexts(exact: Design, wce: string, { error, verdict, design }: Report): string[] {
  const limits = wordLimitsOf(exact, wce);
  const sign = SIGNS[verdict as Verdict];
  const own = (design?.words ?? []).filter(({ limit }) => limit !== undefined);
  const ofSum = `wce ${figureText(error.wce as Figure)} ${sign} ${totalLimit(limits)}`;
  if (exact.words.length === 1 || own.length === 0) return [ofSum];
  const ofWords = own.map(({ name, bound, limit }) => `${name} at most ${bound} ${sign} ${limit}`);
  return [...(limits.total === undefined ? [] : [ofSum]), listBriefly(ofWords, 4)];
}

const SIGNS = { holds: "≤", broken: ">", undecided: "against" };

/** An estimate holds if its whole interval is within the limit. So does any mean that the proved bound implies. */
function verdictOnMean(
  { value, interval, bound }: Figure,
  { metric, most }: Limit,
  { error }: Report,
): Verdict {
  const ceiling = error.wce?.status === "proved" ? Number(error.wce.value) : Infinity;
  const implied = { med: ceiling, mred: ceiling, mse: ceiling ** 2 }[metric as string];
  const limit = toNumber(most);
  if (ceiling === 0 || (implied ?? Infinity) <= limit) return "holds";
  if (value === undefined) return "undecided";
  const [low, high] = (interval ?? [value, value]).map(Number);
  if (low > limit) return "broken";
  return high <= limit && bound !== "lower" ? "holds" : "undecided";
}
