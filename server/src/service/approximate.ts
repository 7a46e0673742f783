import type { ApproximateProgress, Approximation } from "../../../common/approximation";
import type { SweepProgress } from "../../../common/sweep";
import { approximateBy, type Found } from "../approximate/by-route";
import { APPROXIMATION_OPTIONS } from "../approximate/options";
import { routeOf } from "../approximate/route";
import { outputFormatOf } from "../formats/formats";
import type { Span } from "../formats/source";
import type { Subject } from "../load/rtl-file";
import { forEachLimit, type GivenLimits } from "../metrics/limits";
import { METRICS } from "../metrics/metrics";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { numeral } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import type { MethodName } from "../search/methods";
import { foreignOptions } from "../search/options";
import { type Budgets, explorePoints } from "../sweep/explore";
import { type Caller, jobOf, spell } from "./caller";
import { isApproximate } from "./describe";
import { readingJob } from "./open";
import { Output } from "./output";
import { outputTo, SEARCH_TIME, worstCaseLimit } from "./shared-options";

const PERCENTAGES = {
  range: " It may be a percentage of the output range.",
  inputs: " It is a share of the inputs.",
  result: " It is a share of the exact result.",
  nothing: "",
};

export const APPROXIMATE_OPTIONS = {
  ...forEachLimit((metric) =>
    numeral({
      help: `The limit on the ${METRICS[metric].title}.${PERCENTAGES[METRICS[metric].limit.percentOf]}`,
    }),
  ),
  wce: worstCaseLimit(
    "The limit on the worst-case error: of the sum over the words, or as `y=100` of one word. It may be a percentage of the output range.",
  ),
  ...outputTo(
    "The file that the smaller circuit goes to. For a design in several files it may be a folder.",
  ),
  seconds: SEARCH_TIME,
  ...APPROXIMATION_OPTIONS,
  ...JOB_OPTIONS,
};

/** What no option can say. */
interface Extras {
  /**
   * Limits in an order of the caller's own, which a result lists them in, and which steers a seeded
   * search.
   */
  limits?: GivenLimits;
  /** The gates or the expressions that may change, by their text. */
  spans?: Span[];
}

type Options = Given<typeof APPROXIMATE_OPTIONS>;

/**
 * Makes a smaller circuit whose error is proved to keep the limits. Cancelling gives the best so
 * far.
 */
export async function approximate(
  ...asked: Parameters<typeof approximateAndWrite>
): Promise<Approximation> {
  return (await approximateAndWrite(...asked)).result;
}

/** The same, with what the result was made from, and the files that it was written to. */
export async function approximateAndWrite(
  subject: Subject,
  given: Options,
  caller: Caller<ApproximateProgress>,
  { limits, spans }: Extras = {},
): Promise<Found & { written: string[] }> {
  const options = checkOptions(APPROXIMATE_OPTIONS, given, caller.spell);
  checkMethodOptions(given, caller);
  const output = new Output(subject, options, caller);
  const flatten =
    options.flatten || (outputFormatOf(options.output ?? "") ?? "verilog") !== "verilog";
  const asked = {
    values: { ...options, flatten },
    limits: limits ?? forEachLimit((metric) => options[metric]),
    spans,
  };
  const route = await routeOf(
    subject,
    asked,
    readingJob(caller, caller.started && options.seconds),
  );
  output.check(route, flatten);
  if (isApproximate(subject) && !subject.circuit.reference) {
    const advice = `Name the exact circuit with ${spell(caller, "reference")}.`;
    caller.onWarning?.(
      `${subject.circuit.source.path} warning: It is approximate already, so the new error adds to the old. ${advice}`,
    );
  }
  const job = jobOf(caller, options.seconds);
  const found = await approximateBy(route, asked, job);
  if (job.cancelled && found.result.outcome !== "smaller")
    return { ...found, result: cancelled(found.result), written: [] };
  const written = found.result.outcome === "undecided" ? [] : output.write(route, found);
  return { ...found, written };
}

/** A search that was stopped has learnt nothing about the budget or about any operator. */
function cancelled({ design, ...result }: Approximation): Approximation {
  return {
    ...result,
    outcome: "undecided",
    obstacle: "The search was stopped before it had proved a smaller circuit.",
    design: design && { ...design, operators: [] },
  };
}

/** Fails on an option that the chosen method would ignore. */
export function checkMethodOptions(given: { method?: MethodName }, caller: Caller): void {
  const [stray] = foreignOptions(given);
  if (stray)
    throw new InputError(
      `${spell(caller, stray.name)} needs ${spell(caller, "method")} ${stray.readers.join(" or ")}.`,
    );
}

/**
 * Approximates one circuit under several limits on one figure, and writes nothing. The points
 * arrive as progress.
 */
export async function explore(
  subject: Subject,
  { metric, budgets }: Budgets,
  given: Options,
  caller: Caller<SweepProgress>,
): Promise<void> {
  const values = checkOptions(APPROXIMATE_OPTIONS, given, caller.spell);
  const request = { metric, budgets, values, secondsEach: values.seconds };
  await explorePoints(subject, request, readingJob(caller), jobOf(caller));
}
