// Chooses the engines for each figure, and shares the time among them.
import type { Job } from "../runtime/job";
import { meanOf } from "./findings";
import { measureTrace } from "./measure/by-trace";
import { exhaustiveMs, exhaustivePlan } from "./measure/exhaustive";
import { isLate } from "./measure/lateness";
import {
  BDD_NODES,
  type CompareOptions,
  type Comparison,
  type Credit,
  type EngineName,
  Measurement,
  SIDE_MS,
} from "./measure/measurement";
import { enginesOf, findEach, LIMIT_NAMES, METRICS } from "./metrics";
import type { Miter } from "./miter";

/** Simulation of up to this long is never worth trying to avoid. */
const QUICK_SIMULATION_MS = 1500;

export async function compare(
  miter: Miter,
  options: CompareOptions,
  job: Job,
): Promise<Comparison> {
  const run = new Measurement(miter, options, job);
  if (options.trace) run.take("trace", measureTrace(run.logic, run.missing, options.trace));
  else await (options.engine ? withOnly(run, options.engine) : withAny(run));
  job.throwIfCancelled();
  return { found: run.found, engines: run.engines };
}

async function withOnly(run: Measurement, engine: EngineName): Promise<void> {
  const { job } = run;
  const ways: Record<EngineName, () => void | Promise<void>> = {
    exhaustive: () => run.simulate(job),
    bdd: () => run.useBdds(BDD_NODES.most, job),
    tables: () => run.useTables(job),
    counting: () => run.count(job),
    sat: () => run.useSat(job),
    algebra: () => run.useAlgebra(job),
    // Only the job's own time may cut the sample short, so that one seed gives one estimate.
    sampling: () => run.sample(Infinity),
  };
  if (engine !== "sampling") run.fraig();
  await ways[engine]();
  run.findWitness();
}

/** Tries the engines from the cheapest on, each with a share of the time that is left. */
async function withAny(run: Measurement): Promise<void> {
  const simulationMs = (): number =>
    exhaustiveMs(exhaustivePlan(run.logic, run.missing, false)) /
    (run.job.isCounted ? 1 : (run.options.jobs ?? 1));
  const steps: (() => void | Promise<void>)[] = [
    () => (simulationMs() <= QUICK_SIMULATION_MS ? run.simulate(run.job.share(0.9)) : undefined),
    () => run.useBdds(BDD_NODES.quick, run.job.share(0.3)),
    () => (run.differs() ? run.useAlgebra(run.job.share(0.4)) : undefined),
    () => run.fraig(),
    () => run.simulate(run.job.share(0.95)),
    () => run.useTables(run.job.share(0.1)),
    () => run.useBdds(BDD_NODES.most, run.job.share(0.6)),
    () =>
      run.useSat(
        run.job.share(run.pressing.every((name) => enginesOf(name).sat !== "declines") ? 0.9 : 0.5),
      ),
    () => run.count(run.job.share(0.6)),
  ];
  for (const [index, step] of steps.entries()) {
    if (index > 0 && isLate(run.logic.graph, run.job)) break;
    if (run.pressing.length > 0 || (index === 0 && run.missing.length > 0)) await step();
    run.job.throwIfCancelled();
  }
  run.findWitness();
  const { wce } = run.found;
  const relative = LIMIT_NAMES.filter((name) => METRICS[name].limit.quantity === "relative");
  if (wce?.isProved && wce.value === 0n)
    run.take(
      run.engines.wce as Credit,
      findEach(relative, () => meanOf(0n, 1n)),
    );
  if (run.missing.length > 0) run.sample(run.pressing.length > 0 ? 3000 : SIDE_MS / 2);
}
