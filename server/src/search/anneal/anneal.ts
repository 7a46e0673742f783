// The default method: rounds of annealing in several lanes, which share their best after each.
import { Job } from "../../runtime/job";
import { pool } from "../../runtime/pool";
import type { Method, MethodInput, MethodResult } from "../method";
import { ROUNDS } from "../tuning";
import { type AnnealRequest, annealTask } from "./annealer";
import { startsOf } from "./starts";

export const anneal: Method = {
  summary: "The smallest circuits. Rewires freely.",
  options: {},
  run: (input, _, job) => annealInRounds(input, job),
};

async function annealInRounds(
  input: MethodInput,
  job: Job<{ area: number }>,
): Promise<MethodResult> {
  const { problem, effort, jobs, seed } = input;
  const lanes = effort
    ? Math.min(ROUNDS.mostLanes, 2 * Math.ceil(effort / ROUNDS.effortPerLanePair))
    : jobs;
  const { starts, gains, sealed } = startsOf(input, job);
  const isFinal = sealed && sealed.score < gains[0].score * ROUNDS.outOfReach;
  let [best] = gains;
  let shown = Math.max(...gains.map(({ area }) => area));
  const report = ({ area }: { area: number }): void => {
    if (area < shown) job.report({ area: (shown = area) });
  };
  report(best);
  const started = Date.now();
  const totalMs = effort ? (effort * ROUNDS.msPerEffort) / lanes : job.deadline - started;

  for (const [round, { until, kind }] of ROUNDS.plan.entries()) {
    if (job.stopped || isFinal) break;
    const deadline = effort ? Infinity : started + (totalMs - 2 * best.proofMs) * until;
    const requests = Array.from({ length: lanes }, (_, lane): AnnealRequest => ({
      problem,
      seed: seed * 65_536 + round * 256 + lane,
      best,
      starts: kind === "fresh" ? starts : [],
      polishes: kind === "polish" && problem.pricing.objective !== "delay",
      proofLimitMs: Math.max(ROUNDS.leastProofMs, totalMs / ROUNDS.proofsInTime),
      countedMs: effort && totalMs * (until - (ROUNDS.plan[round - 1]?.until ?? 0)),
    }));
    const results = await pool.runAll(
      annealTask,
      requests,
      jobs,
      new Job(() => job.cancelled, report, deadline),
    );
    const [winner] = results.sort((a, b) => a.score - b.score);
    if (winner.score < best.score) gains.unshift((best = winner));
  }

  const found = [...gains, ...(sealed ? [sealed] : [])].filter(
    ({ network }) => network !== problem.start,
  );
  return { candidates: found.sort((a, b) => a.score - b.score || 0) };
}
