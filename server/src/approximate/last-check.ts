// The search is not trusted: its result is written as text, read afresh and proved again.
import type { ErrorFigures } from "../../../common/figures";
import { fraction } from "../../../common/fraction";
import { compare } from "../metrics/compare";
import { boundsOf, type Limit } from "../metrics/limits";
import { isWorstCase, LIMIT_NAMES, type MetricName, METRICS } from "../metrics/metrics";
import { reportOf } from "../metrics/report";
import type { Netlist } from "../netlist/netlist";
import { type Claim, type HoldingProof, miterOf, type Proof } from "../proof/claim";
import { prove } from "../proof/prove";
import { figuresOf } from "../proof/rulings";
import { Job } from "../runtime/job";

const REPORTED: MetricName[] = ["wce", "er", "med", "mse", "mhd", "maxhd"];
/** No check takes longer than this. */
const LONGEST_MS = 600_000;

/**
 * Checks circuits against the reference, under the original's reading. Cancelling does not stop
 * it. With no deadline, its limits are on counted work, so that the machine's speed cannot show.
 */
export class LastCheck {
  constructor(private readonly asked: Omit<Claim, "approximate">) {}

  /** `guard` is a tighter bound that the search kept. Without it a sampled mean could hide anything. */
  of(approximate: Netlist, deadline: number, guard?: bigint): Promise<Proof> {
    const { asked } = this;
    const limits: Limit[] =
      guard === undefined
        ? asked.limits
        : [
            { metric: "wce", most: fraction(guard, 1n) },
            ...asked.limits.filter(({ metric }) => metric !== "wce"),
          ];
    return prove({ ...asked, approximate, limits }, jobUntil(deadline).within(LONGEST_MS));
  }
}

/**
 * The figures that can be had by the deadline, and in `mostMs`. The limited ones are always there.
 */
export async function figuresAfter(
  { claim, evidence }: HoldingProof,
  deadline: number,
  mostMs: number,
): Promise<ErrorFigures> {
  const { readAs, limits, trace } = claim;
  const [miter, job] = [miterOf(claim), jobUntil(deadline).within(mostMs)];
  const bounds = boundsOf(limits, readAs.words);
  const measure = async (metrics: MetricName[], vectors?: Uint8Array[]): Promise<ErrorFigures> => {
    const comparison = await compare(
      miter,
      { metrics, trace: vectors, ceiling: bounds.distance },
      job,
    );
    return reportOf(readAs, miter, comparison, metrics).error;
  };
  // Worst cases are of every input, even where the means are of a trace.
  const error = {
    ...(await measure(REPORTED, trace)),
    ...(trace && (await measure(REPORTED.filter(isWorstCase)))),
  };
  for (const name of LIMIT_NAMES.filter(isWorstCase)) {
    const bound = bounds[METRICS[name].limit.quantity];
    if (bound !== undefined && error[name]?.status !== "proved")
      error[name] = { value: String(bound), status: "proved", bound: "upper" };
  }
  return { ...error, ...figuresOf(evidence.filter((one) => one.method === "measurement")) };
}

function jobUntil(deadline: number): Job {
  return deadline === Infinity ? new Job().counted() : new Job().until(deadline);
}
