import type { ApproximateProgress } from "../../../common/approximation";
import type { SweepFailure, SweepPoint, SweepProgress } from "../../../common/sweep";
import { approximateTask } from "../approximate/approximate";
import type { SourceRequest } from "../approximate/request";
import { read, soundCircuit } from "../load/read";
import { type GivenLimits, parseLimit } from "../metrics/limits";
import type { LimitName } from "../metrics/metrics";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { DEFAULT_SECONDS } from "../search/options";
import { tightestFirst } from "./neighbours";
import { DEFAULT_POINTS, sensibleBudgets } from "./range";

export interface ExploreRequest extends Omit<SourceRequest, "limits" | "seeds"> {
  metric: LimitName;
  /** Such as `100` or `0.5%`, in any order. Without them, `count` are picked from a sensible range. */
  budgets?: string[];
  count?: number;
  /** Limits on other figures, which hold at every point. */
  limits?: GivenLimits;
  /** Without it the points share the job's time, or get the default if that has no end. */
  secondsEach?: number;
}

export interface Sweep {
  /** Tightest budget first. */
  points: SweepPoint[];
  failures: SweepFailure[];
}

/** Approximates one circuit under each of several budgets. Cancelling keeps the points so far. */
export const exploreTask: Task<ExploreRequest, Sweep, SweepProgress> = {
  name: "explore",
  async run(request, job) {
    const { metric, secondsEach } = request;
    const budgets = budgetsOf(request);
    job.report({ kind: "planned", budgets });
    const sweep: Sweep = { points: [], failures: [] };
    for (const [index, budget] of budgets.entries()) {
      if (job.stopped) break;
      const report = (progress: ApproximateProgress): void =>
        job.report({ kind: "working", budget, ...progress });
      const deadline = pointDeadline(job.deadline, budgets.length - index, secondsEach);
      const input = {
        ...request,
        limits: { ...request.limits, [metric]: budget },
        seeds: sweep.points.slice(-1).map(({ text }) => text),
      };
      try {
        const result = await approximateTask.run(
          input,
          new Job(() => job.cancelled, report, deadline),
        );
        const point = { budget, ...result };
        sweep.points.push(point);
        job.report({ kind: "point", point });
      } catch (error) {
        if (job.cancelled) break;
        const failure = { budget, message: (error as Error).message };
        sweep.failures.push(failure);
        job.report({ kind: "failure", ...failure });
      }
    }
    return sweep;
  },
};

/** When the next of `left` points must end, if all are to end by `deadline`. */
export function pointDeadline(deadline: number, left: number, secondsEach?: number): number {
  const now = Date.now();
  if (secondsEach !== undefined) return Math.min(deadline, now + secondsEach * 1000);
  return now + (deadline === Infinity ? DEFAULT_SECONDS * 1000 : (deadline - now) / left);
}

function budgetsOf({ source, read: options, metric, budgets, count }: ExploreRequest): string[] {
  const { words } = soundCircuit(read(source, options)).netlist;
  const range = outputRange(words);
  if (!budgets) return sensibleBudgets(metric, words, count ?? DEFAULT_POINTS);
  if (budgets.length === 0) throw new InputError("Give at least one budget.");
  for (const budget of budgets) parseLimit(metric, budget, range);
  return [...new Set(budgets)].sort((a, b) =>
    tightestFirst({ [metric]: a }, { [metric]: b }, range),
  );
}
