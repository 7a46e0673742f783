// Each limit of a claim by itself, with its figure.
import { type ErrorFigures, type Figure, figureText } from "../../../common/figures";
import { decimalText, fraction, type Fraction, isAbove, toNumber } from "../../../common/fraction";
import { compare } from "../metrics/compare";
import type { Mean, Worst } from "../metrics/findings";
import { type Limit, wholePart } from "../metrics/limits";
import type { CompareOptions } from "../metrics/measure/measurement";
import {
  isWorstCase,
  LIMIT_NAMES,
  type LimitName,
  METRICS,
  type WorstName,
} from "../metrics/metrics";
import type { Miter } from "../metrics/miter";
import { exampleOf, reportOf } from "../metrics/report";
import type { Job } from "../runtime/job";
import { proveBounds } from "./bounds";
import type { Claim, Outcome } from "./claim";

export interface Ruling extends Limit {
  /** An estimated mean holds if its whole interval is within the limit. */
  verdict: Outcome["verdict"];
  figure: Figure;
}

/** Measures the limited figures. A worst-case limit only ever holds by proof. */
export async function ruleOnEach(
  claim: Claim,
  miter: Miter,
  options: Pick<CompareOptions, "ceiling" | "jobs" | "engine">,
  job: Job,
): Promise<Ruling[]> {
  const { limits, readAs, trace } = claim;
  const metrics = limits.map(({ metric }) => metric);
  // A worst case of 0 proves `mred`, which could else only be sampled.
  const isSame = miter.exact.every((bit, position) => bit === miter.approximate[position]);
  const comparison = await compare(
    miter,
    { ...options, trace, metrics: isSame ? [...metrics, "wce"] : metrics },
    job.share(0.7),
  );
  const { error } = reportOf(readAs, miter, comparison, metrics);
  return limits.map(({ metric, most }): Ruling => {
    const found = comparison.found[metric];
    const ruling = {
      metric,
      most,
      verdict: verdictOn(found, most),
      figure: error[metric] ?? { status: "unknown" },
    };
    // Proving a limit can be far easier than finding the worst case.
    return found && ruling.verdict === "undecided" && isWorstCase(metric)
      ? { ...ruling, ...byProof(claim, miter, { metric, most }, job) }
      : ruling;
  });
}

function verdictOn(found: Mean | Worst | undefined, most: Fraction): Ruling["verdict"] {
  if (!found) return "undecided";
  if ("isProved" in found) {
    if (isAbove(fraction(found.value, 1n), most)) return "broken";
    return found.isProved ? "holds" : "undecided";
  }
  if (!found.interval) return isAbove(found.value, most) ? "broken" : "holds";
  if (found.interval[1] <= toNumber(most)) return "holds";
  return found.interval[0] > toNumber(most) ? "broken" : "undecided";
}

/** It leaves the kept outputs aside, so that a wrong one is not blamed on this limit. */
function byProof(
  claim: Claim,
  miter: Miter,
  { metric, most }: Limit<WorstName>,
  job: Job,
): Partial<Ruling> {
  const bound = wholePart(most);
  const outcome = proveBounds(claim, miter, { [METRICS[metric].limit.quantity]: bound }, [], job);
  const { verdict } = outcome;
  if (verdict === "undecided") return { verdict };
  if (verdict === "holds")
    return { verdict, figure: { value: String(bound), status: "proved", bound: "upper" } };
  const example = outcome.counterexample && exampleOf(claim.readAs, miter, outcome.counterexample);
  return {
    verdict,
    figure: { value: String(bound + 1n), status: "estimated", bound: "lower", ...example },
  };
}

/** The figure against its limit, such as `wce 96 ≤ 100`. */
export function rulingText({ metric, figure, verdict, most }: Ruling): string {
  const sign = { holds: "≤", broken: ">", undecided: "against" }[verdict];
  return `${metric} ${figureText(figure)} ${sign} ${decimalText(most, 6)}`;
}

/** The figures, in the order of a report. */
export function figuresOf(measured: { metric: LimitName; figure: Figure }[]): ErrorFigures {
  const place = ({ metric }: { metric: LimitName }): number => LIMIT_NAMES.indexOf(metric);
  return Object.fromEntries(
    measured.toSorted((a, b) => place(a) - place(b)).map(({ metric, figure }) => [metric, figure]),
  );
}
