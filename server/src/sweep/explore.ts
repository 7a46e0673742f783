// One circuit under several budgets, in memory.
import type { ApproximateProgress } from "../../../common/approximation";
import type { SweepProgress } from "../../../common/sweep";
import { approximateBy } from "../approximate/by-route";
import type { ApproximationValues } from "../approximate/options";
import { routeOf } from "../approximate/route";
import type { Reading } from "../load/forms";
import type { Subject } from "../load/rtl-file";
import type { LimitName } from "../metrics/metrics";
import { outputRange, type Word } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { DEFAULT_SECONDS } from "../search/options";
import { sizeOf, tightestFirst } from "./neighbours";
import { DEFAULT_POINTS, sensibleBudgets } from "./range";
import { formOf } from "./survey";

export interface Budgets {
  metric: LimitName;
  /** Such as `100` or `0.5%`, in any order. Without them, some are picked from a sensible range. */
  budgets?: string[];
}

export interface ExploreRequest extends Budgets {
  values: ApproximationValues;
  /** Without it the points share the job's time, or get the default if that has no end. */
  secondsEach?: number;
}

/** Reports a point for each budget, tightest first. Cancelling keeps the points so far. */
export async function explorePoints(
  subject: Subject,
  request: ExploreRequest,
  reading: Job<Reading>,
  job: Job<SweepProgress>,
): Promise<void> {
  const { metric, values, secondsEach } = request;
  const budgets = budgetsOf(request, (await formOf(subject, values.oneCycle, reading)).words);
  job.report({ kind: "planned", budgets });
  let seeds: string[] = [];
  for (const [index, budget] of budgets.entries()) {
    if (job.stopped) break;
    const report = (progress: ApproximateProgress): void =>
      job.report({ kind: "working", budget, ...progress });
    const asked = { values, limits: { [metric]: budget } };
    try {
      const route = await routeOf(subject, asked, reading);
      const deadline = pointDeadline(job.deadline, budgets.length - index, secondsEach);
      const own = new Job(() => job.cancelled, report, deadline);
      const { result } = await approximateBy(route, asked, own, () => seeds);
      if (!result.design) seeds = [result.text];
      job.report({ kind: "point", point: { budget, ...result } });
    } catch (error) {
      if (job.cancelled) break;
      job.report({ kind: "failure", budget, message: (error as Error).message });
    }
  }
}

/** When the next of `left` points must end, if all are to end by `deadline`. */
export function pointDeadline(deadline: number, left: number, secondsEach?: number): number {
  const now = Date.now();
  if (secondsEach !== undefined) return Math.min(deadline, now + secondsEach * 1000);
  return now + (deadline === Infinity ? DEFAULT_SECONDS * 1000 : (deadline - now) / left);
}

function budgetsOf({ metric, budgets }: Budgets, words: Word[]): string[] {
  const range = outputRange(words);
  if (!budgets) return sensibleBudgets(metric, words, DEFAULT_POINTS);
  if (budgets.length === 0) throw new InputError("Give at least one budget.");
  for (const budget of budgets) sizeOf(metric, budget, range);
  return [...new Set(budgets)].sort((a, b) =>
    tightestFirst({ [metric]: a }, { [metric]: b }, range),
  );
}
