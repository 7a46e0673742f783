import type { Fraction } from "../../../../common/fraction";
import { GivesWay, InputWeights } from "../../engines/oracle";
import { exhaustiveCost, SIMULATION_SPEED } from "../../engines/prove";
import { bitLength } from "../../netlist/bit-vectors";
import { supportOf } from "../../netlist/xag";
import { Job } from "../../runtime/job";
import { pool } from "../../runtime/pool";
import type { Task } from "../../runtime/workers";
import type { ErrorLogic } from "../error-logic";
import type { Findings, MetricName } from "../metrics";
import { findingsOf, planFor, type SimulationPlan } from "./by-simulation";
import { addSums, type Plan, rootsOf, type Sums, Tally } from "./tally";

const MOST_INPUTS = 44;
/** Starting a thread is worth it from this many milliseconds of work. */
const PARALLEL_FROM_MS = 150;
/** The most inputs for which wrong patterns are looked at one by one. */
const DETAILED_INPUTS = { unasked: 20, asked: 26 };

interface Share {
  plan: Plan;
  probabilities?: Fraction[];
  index: number;
  count: number;
}

/** Adds up one share of all the patterns. Undefined if they cannot be done in the job's time. */
export const tallyTask: Task<Share, Sums | undefined> = {
  name: "tally",
  run({ plan, probabilities, index, count }, job) {
    const weights = new InputWeights(plan.graph.inputCount, probabilities);
    // Uniform inputs go inside a block, where patterns of one weight are cheapest to count.
    const inputs = supportOf(plan.graph, rootsOf(plan)).sort(
      (a, b) => Number(weights.isUniform(b)) - Number(weights.isUniform(a)),
    );
    const biased = [...inputs.entries()].filter(([, input]) => !weights.isUniform(input));
    const weightBits = biased.reduce(
      (sum, [place, input]) =>
        sum + (place < 13 ? bitLength(weights.probabilities[input].denominator) : 0),
      0,
    );
    const tally = new Tally(plan, 2 ** inputs.length / count, weightBits);
    const { block } = tally;
    const inBlock = Math.log2(block.patternCount);
    const [inner, outer] = [
      biased.filter(([place]) => place < inBlock),
      biased.filter(([place]) => place >= inBlock),
    ];
    const weightOf = (part: typeof biased, pattern: number): bigint =>
      part.reduce(
        (product, [place, input]) =>
          product * weights.of(input, Math.floor(pattern / 2 ** place) & 1),
        1n,
      );
    if (inner.length > 0)
      tally.setWeights(
        Array.from({ length: block.patternCount }, (_, pattern) => weightOf(inner, pattern)),
      );
    const [first, end] = [index, index + 1].map((share) =>
      Math.floor((block.blockCount(inputs.length) * share) / count),
    );
    const started = job.now;
    const blockMs = exhaustiveMs(plan) / block.blockCount(inputs.length);
    for (let at = first; at < end; at++) {
      if ((at - first) % 16 === 15) {
        const spent = job.now - started;
        const isHopeless =
          spent > 1000 && started + (0.7 * spent * (end - first)) / (at - first) > job.deadline;
        if (isHopeless || job.spend(16 * blockMs)) return undefined;
      }
      block.enumerate(inputs, at, at > first ? at - 1 : undefined);
      tally.add(weightOf(outer, at * block.patternCount));
    }
    return tally.sums;
  },
};

export function exhaustivePlan(
  logic: ErrorLogic,
  metrics: MetricName[],
  areAsked: boolean,
): SimulationPlan {
  const detailed = planFor(logic, metrics, true);
  const most = areAsked ? DETAILED_INPUTS.asked : DETAILED_INPUTS.unasked;
  return supportOf(detailed.graph, rootsOf(detailed)).length <= most
    ? detailed
    : planFor(logic, metrics, false);
}

/** About how long one core takes over a plan. */
export function exhaustiveMs(plan: Plan): number {
  return exhaustiveCost(plan.graph, rootsOf(plan)) / SIMULATION_SPEED;
}

/** Simulates every value of the inputs that the plan depends on. Throws `GivesWay` if time is short. */
export async function exhaustive(
  plan: SimulationPlan,
  probabilities: Fraction[] | undefined,
  jobs: number,
  job: Job,
): Promise<Findings> {
  const ms = exhaustiveMs(plan);
  const count = ms < PARALLEL_FROM_MS || job.isCounted ? 1 : jobs;
  const isTooLong = ms > 50 && ms / (job.isCounted ? 1 : jobs) / 2 > job.left;
  if (isTooLong || supportOf(plan.graph, rootsOf(plan)).length > MOST_INPUTS) throw new GivesWay();

  let hasFailed = false;
  const shared = new Job(() => hasFailed || job.cancelled, undefined, job.deadline);
  const share = (index: number): Share => ({ plan, probabilities, index, count });
  const others = Array.from({ length: count - 1 }, (_, index) =>
    pool.run(tallyTask, share(index + 1), shared),
  );
  const own = await tallyTask.run(share(0), job);
  hasFailed = !own;
  const parts = [own, ...(await Promise.all(others))].filter((part) => part !== undefined);
  if (parts.length < count) throw new GivesWay();
  return findingsOf(plan, parts.reduce(addSums));
}
