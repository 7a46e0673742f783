// The limits of a whole design: those on its worst cases, which are proved, and those on its means.
import type { ErrorFigures } from "../../../../common/figures";
import { toNumber } from "../../../../common/fraction";
import type { Design } from "../../datapath/design";
import { least, reach } from "../../datapath/interval";
import { designTraceOf } from "../../load/traces";
import { measureDesigns } from "../../metrics/clocked/measure";
import { type Limit, limitsOf, meansOf } from "../../metrics/limits";
import type { LimitedMeanName, LimitName, MetricName } from "../../metrics/metrics";
import type { Bounds, WordLimits } from "../../proof/design/claim";
import { totalLimit, wordLimitsOf, wordRanges } from "../../proof/design/limits";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import type { DesignRequest } from "./request";

const REPORTED: MetricName[] = ["er", "med", "mse", "mhd"];

/** The most that a mean can be under a bound on the error distance. */
const IMPLIED: Partial<Record<LimitedMeanName, (bound: bigint) => bigint>> = {
  med: (bound) => bound,
  mse: (bound) => bound * bound,
  mred: (bound) => bound,
};

export function totalBound({ words }: Bounds): bigint {
  return words.reduce((sum, { error }) => sum + reach(error), 0n);
}

export class Budget {
  /** With no limit on the worst case, each word's whole range. */
  readonly worst: WordLimits;
  readonly means: Limit<LimitedMeanName>[];
  readonly limited: LimitName[];
  private readonly trace: ReturnType<typeof designTraceOf>;

  constructor(
    private readonly exact: Design,
    private readonly request: DesignRequest,
  ) {
    const { wce, ...others } = request.limits;
    if (others.maxhd !== undefined)
      throw new InputError(
        "A limit on maxhd cannot be proved of a whole design. Limit wce or a mean, or give --flatten.",
      );
    const ranges = wordRanges(exact);
    const range = ranges.reduce((sum, one) => sum + one, 0n);
    const limits = limitsOf(
      [],
      wce === undefined ? others : { ...request.limits, wce: "0" },
      range,
    );
    this.limited = limits.map(({ metric }) => metric);
    this.means = meansOf(limits);
    this.worst = wce === undefined ? { total: range, each: ranges } : wordLimitsOf(exact, wce);
    this.trace = request.trace && designTraceOf(request.trace, exact, request.read?.access);
  }

  /** The limits on the worst case, with their sum held to `most` as well. */
  within(most: bigint): WordLimits {
    const { total, each } = this.worst;
    return {
      total: least(most, totalLimit(this.worst)),
      each: this.exact.words.map((_, word) => each[word] ?? total ?? 0n),
    };
  }

  /** The figures of a design whose error distance is at most `bound`. `wanted` need not be limited. */
  figuresOf(approximate: Design, bound: bigint, job: Job, wanted = REPORTED): ErrorFigures {
    const { exact, means, trace, request } = this;
    const metrics = [...new Set([...wanted, ...means.map(({ metric }) => metric)])];
    const measured = measureDesigns(
      exact,
      approximate,
      { metrics, trace, seed: request.seed, ceiling: bound },
      job,
    );
    const figures: ErrorFigures = {
      wce: { value: String(bound), status: "proved", bound: "upper" },
      ...measured,
    };
    for (const { metric, most } of means) {
      const implied = bound === 0n ? 0n : IMPLIED[metric]?.(bound);
      if (implied !== undefined && implied * most.denominator <= most.numerator)
        figures[metric] = { value: String(implied), status: "proved", bound: "upper" };
    }
    return figures;
  }

  /**
   * The largest share of its limit that a mean takes. An estimate counts with the upper end of its
   * interval.
   */
  loadOf(figures: ErrorFigures): number {
    const loads = this.means.map(({ metric, most }) => {
      const { value, interval } = figures[metric] ?? {};
      const found = Number(interval?.[1] ?? value ?? Infinity);
      return found === 0 ? 0 : found / toNumber(most);
    });
    return Math.max(0, ...loads);
  }
}

/** What is left of some limits once these errors are made. */
export function limitsLeft({ total, each }: WordLimits, spent: Bounds): WordLimits {
  return {
    total: total === undefined ? undefined : total - totalBound(spent),
    each: each.map((limit, word) =>
      limit === undefined ? undefined : limit - reach(spent.words[word].error),
    ),
  };
}

export function scaledLimits({ total, each }: WordLimits, share: number): WordLimits {
  const scaled = (limit: bigint | undefined): bigint | undefined =>
    limit === undefined ? undefined : (limit * BigInt(Math.floor(share * 4096))) / 4096n;
  return { total: scaled(total), each: each.map(scaled) };
}
