import type {
  ApproximateProgress,
  Approximation,
  Description,
} from "../../../common/approximation";
import { TITLES } from "../../../common/choices";
import { decimalText } from "../../../common/fraction";
import type { SweepProgress } from "../../../common/sweep";
import { approximateTask } from "../approximate/approximate";
import { APPROXIMATION_OPTIONS, requestFor } from "../approximate/options";
import { Files } from "../formats/files";
import { FORMATS, outputFormatOf } from "../formats/formats";
import { isSameFile, save } from "../formats/save";
import type { Span } from "../formats/source";
import { isNotedApproximate } from "../formats/with-directives";
import type { Opened } from "../load/open";
import type { TraceValues } from "../load/traces";
import {
  forEachLimit,
  type GivenLimits,
  limitsOf,
  splitLimits,
  wholePart,
} from "../metrics/limits";
import { METRICS } from "../metrics/metrics";
import { describeWords, outputRange } from "../netlist/words";
import { traceLines } from "../rewrite/budget-directives";
import { budgetToState, deliveredBytes, resultOf } from "../rewrite/deliver";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { numeral } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import { pool } from "../runtime/pool";
import type { MethodName } from "../search/methods";
import { foreignOptions } from "../search/options";
import { type ExploreRequest, exploreTask } from "../sweep/explore";
import { type Caller, jobOf, spell } from "./caller";
import { checkOutputOf, requireUnchanged, warnOfLosses } from "./deliver";
import { outputTo, SEARCH_TIME } from "./shared-options";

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
  ...outputTo("The file that the smaller netlist goes to."),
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
  /** The gates that may change, by their text. */
  spans?: Span[];
}

/**
 * Makes a smaller circuit whose error is proved to keep the limits. Cancelling gives the best so
 * far.
 */
export async function approximate(
  opened: Opened,
  given: Given<typeof APPROXIMATE_OPTIONS>,
  caller: Caller<ApproximateProgress>,
  { limits, spans }: Extras = {},
): Promise<Approximation> {
  const options = checkOptions(APPROXIMATE_OPTIONS, given, caller.spell);
  checkMethodOptions(given, caller);
  const { circuit, encoding } = opened;
  const { output, record } = options;
  checkOutputOf(opened, options, caller, [options.trace]);
  if (output !== undefined) checkDestination(opened, output, options, caller);
  if (isApproximate(opened) && !circuit.reference) {
    const advice = `Name the exact circuit with ${spell(caller, "reference")}.`;
    caller.onWarning?.(
      `${circuit.source.path} warning: It is approximate already, so the new error adds to the old. ${advice}`,
    );
  }
  const request = {
    ...requestFor(opened, options),
    ...(spans && { region: { spans } }),
    limits: limits ?? forEachLimit((metric) => options[metric]),
  };
  // An edit that is saved during the search must not be overwritten by its result.
  const replaced = new Files();
  if (output !== undefined && isSameFile(output, circuit.source.path)) replaced.read(output);
  // Always in a worker, so that the caller can show progress and be cancelled.
  const result = await pool.run(approximateTask, request, jobOf(caller, options.seconds));
  if (output !== undefined && result.outcome !== "undecided") {
    requireUnchanged([...opened.inputs, ...replaced.inputs], opened);
    const destination = { file: output, budget: budgetToState(circuit, result.directives, record) };
    save(output, deliveredBytes(resultOf(opened, result.text), destination, encoding));
  }
  return result;
}

/** Fails on an option that the chosen method would ignore. */
export function checkMethodOptions(given: { method?: MethodName }, caller: Caller): void {
  const [stray] = foreignOptions(given);
  if (stray)
    throw new InputError(
      `${spell(caller, stray.name)} needs ${spell(caller, "method")} ${stray.readers.join(" or ")}.`,
    );
}

function checkDestination(
  opened: Opened,
  output: string,
  options: { record?: boolean } & TraceValues,
  caller: Caller,
): void {
  const { circuit, encoding } = opened;
  const { format, netlist, source } = circuit;
  if ((outputFormatOf(output) ?? format) !== format && (netlist.boxes.length > 0 || options.record))
    throw new InputError(
      `With latches or --record, the result keeps its format. Write it as ${format}, then use 'inexact convert'.`,
    );
  warnOfLosses(opened, output, caller);
  // A name that no comment can hold is refused now, rather than after the search.
  const budget = budgetToState(
    circuit,
    options.record ? traceLines(source, options) : [],
    options.record,
  );
  if (!budget) return;
  const empty = resultOf(opened, "");
  deliveredBytes(empty, { file: output + FORMATS[format].endings[0], budget }, encoding);
}

function isApproximate({ circuit, rtl }: Opened): boolean {
  return isNotedApproximate((rtl ?? circuit.source).text);
}

/**
 * Approximates one circuit under several limits on one figure, and writes nothing. The points
 * arrive as progress.
 */
export async function explore(
  opened: Opened,
  { metric, budgets }: Pick<ExploreRequest, "metric" | "budgets">,
  given: Given<typeof APPROXIMATE_OPTIONS>,
  caller: Caller<SweepProgress>,
): Promise<void> {
  const options = checkOptions(APPROXIMATE_OPTIONS, given, caller.spell);
  const request = { ...requestFor(opened, options), metric, budgets, secondsEach: options.seconds };
  await pool.run(exploreTask, request, jobOf(caller));
}

/** How a circuit is read and, if a budget is given, what that allows or what is wrong with it. */
export function describeBudget(opened: Opened, budget: string | undefined): Description {
  const { circuit } = opened;
  const { words, outputNames } = circuit.netlist;
  const range = outputRange(words);
  const stated = circuit.budget.map(({ metric, most }) => `${metric}=${decimalText(most)}`);
  const description = {
    reading: describeWords(words, outputNames),
    range: String(range),
    isApproximate: isApproximate(opened) || undefined,
    reference: circuit.reference?.text,
    stated: stated.join(" ").replace(/^wce=(\S+)$/, "$1") || undefined,
  };
  if (budget === undefined) return description;
  try {
    const limits = limitsOf(circuit.budget, splitLimits(budget), range);
    const parts = limits.map(({ metric, most }) =>
      metric === "wce"
        ? `be off by up to ${wholePart(most)}, of a range of ${range}`
        : `have its ${TITLES[metric]} at up to ${decimalText(most)}`,
    );
    return { ...description, meaning: `The result may ${parts.join(", and ")}.` };
  } catch (error) {
    return { ...description, fault: (error as Error).message };
  }
}
