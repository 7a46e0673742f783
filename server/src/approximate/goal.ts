import type { BudgetMetric } from "../../../common/choices";
import type { Limit } from "../formats/budget";
import type { Circuit } from "../formats/circuit";
import { type GivenLimits, parseLimit } from "../metrics/limits";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";

export type MeanMetric = Exclude<BudgetMetric, "wce" | "maxhd">;
export type MeanLimit = Pick<Limit, "most"> & { metric: MeanMetric };

/** What a result must keep. */
export interface Goal {
  /** As they were asked for. */
  limits: Pick<Limit, "metric" | "most">[];
  /** The largest error distance, and the most wrong bits, on any input. */
  bound: bigint;
  mostFlips?: bigint;
  means: MeanLimit[];
}

/** The file's budget, with each given limit in place of the file's own for that figure. */
export function goalOf({ netlist, budget }: Circuit, given: GivenLimits): Goal {
  const range = outputRange(netlist.words);
  const byMetric = new Map(budget.map(({ metric, most }) => [metric, most]));
  for (const [metric, text] of Object.entries(given) as [BudgetMetric, string | undefined][]) {
    if (text !== undefined) byMetric.set(metric, parseLimit(metric, text, range));
  }
  if (byMetric.size === 0)
    throw new InputError(
      "Give a budget, such as --wce 100, or state one in a comment: 'inexact: budget wce=100'.",
    );
  const whole = (metric: BudgetMetric): bigint | undefined => {
    const most = byMetric.get(metric);
    return most && most.numerator / most.denominator;
  };
  const limits = [...byMetric].map(([metric, most]) => ({ metric, most }));
  const means = limits.filter(
    (limit): limit is MeanLimit => limit.metric !== "wce" && limit.metric !== "maxhd",
  );
  return { limits, bound: whole("wce") ?? range, mostFlips: whole("maxhd"), means };
}
