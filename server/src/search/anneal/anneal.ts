// The default method: rounds of annealing in several lanes, which share their best network between rounds.
import { Job } from "../../runtime/job";
import { defaultJobs, TaskWorker } from "../../runtime/workers";
import type { Method } from "../method";
import { type AnnealRequest, annealTask } from "./annealer";
import type { Found } from "./incumbent";
import { startsOf } from "./starts";

/** When each round ends, as a share of the search's time, and what its runs start from. */
const ROUNDS = [
  { until: 0.45, kind: "fresh" },
  { until: 0.58, kind: "reheat" },
  { until: 0.7, kind: "reheat" },
  { until: 0.85, kind: "polish" },
  { until: 1, kind: "polish" },
] as const;

/** A fixed effort has its lanes whatever the number of threads, or the result would depend on it. */
const lanesFor = (effort: number): number => Math.min(16, 2 * Math.ceil(effort / 30));

/** Where proofs are hard, annealing does not get under this share of the cost. */
const OUT_OF_REACH = 0.85;

export const anneal: Method = async (input, job) => {
  const { problem, request } = input;
  const { effort, jobs = defaultJobs() } = request;
  const lanes = effort ? lanesFor(effort) : jobs;
  const { starts, gains, sealed } = startsOf(input, job);
  const isFinal = sealed && sealed.score < gains[0].score * OUT_OF_REACH;
  let [best] = gains;
  let shown = Math.max(...gains.map(({ area }) => area));
  const report = ({ area }: { area: number }): void => {
    if (area < shown) job.report({ area: (shown = area) });
  };
  report(best);
  const started = Date.now();
  const totalMs = effort ? (effort * 2000) / lanes : job.deadline - started;
  const workers = Array.from(
    { length: jobs > 1 ? Math.min(jobs, lanes) : 0 },
    () => new TaskWorker(),
  );
  try {
    for (const [round, { until, kind }] of ROUNDS.entries()) {
      if (job.stopped || isFinal) break;
      const deadline = effort ? Infinity : started + (totalMs - 2 * best.proofMs) * until;
      const requests = Array.from({ length: lanes }, (_, lane): AnnealRequest => ({
        problem,
        seed: (request.seed ?? 1) * 65_536 + round * 256 + lane,
        best,
        starts: kind === "fresh" ? starts : [],
        polishes: kind === "polish" && problem.pricing.objective !== "delay",
        proofLimitMs: Math.max(100, totalMs / 25),
        countedMs: effort && totalMs * (until - (ROUNDS[round - 1]?.until ?? 0)),
      }));
      const results = await runAll(
        requests,
        workers,
        new Job(() => job.cancelled, report, deadline),
      );
      const [winner] = results.sort((a, b) => a.score - b.score);
      if (winner.score < best.score) gains.unshift((best = winner));
    }
  } finally {
    for (const worker of workers) worker.dispose();
  }
  const found = [...gains, ...(sealed ? [sealed] : [])].filter(
    ({ network }) => network !== problem.start,
  );
  return { candidates: found.sort((a, b) => a.score - b.score || 0) };
};

/** The results in the order of the requests. With no workers, this thread does the work. */
async function runAll(
  requests: AnnealRequest[],
  workers: TaskWorker[],
  job: Job<{ area: number }>,
): Promise<Found[]> {
  const results: Found[] = [];
  const queue = requests.entries();
  const serve = async (worker?: TaskWorker): Promise<void> => {
    for (const [lane, request] of queue)
      results[lane] = await (worker
        ? worker.run(annealTask, request, job)
        : annealTask.run(request, job));
  };
  await Promise.all(workers.length > 0 ? workers.map(serve) : [serve()]);
  return results;
}
