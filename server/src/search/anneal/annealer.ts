import { Random } from "../../engines/random";
import type { Network } from "../../netlist/network";
import type { Job } from "../../runtime/job";
import type { Task } from "../../runtime/workers";
import { Clock } from "../clock";
import type { Problem } from "../problem";
import { MEANS, ROUNDS, SCHEDULE, WALK } from "../tuning";
import { Validator } from "../validation/validator";
import { type Found, Incumbent } from "./incumbent";
import { Walk } from "./walk";

/** A proved network to start from, and the share of the budget that it has spent. */
export interface Start {
  network: Network;
  spent: number;
}

export interface AnnealRequest {
  problem: Problem;
  seed: number;
  /** The best so far. */
  best: Found;
  /** Runs take turns among these. With none, they reheat the best. */
  starts: Start[];
  /** Whether runs lower the true score, which is slow, and not its stand-in. */
  polishes: boolean;
  /** The longest that one proof may take. */
  proofLimitMs: number;
  /** If given, it works for this long by a counted clock, and not until the job's deadline. */
  countedMs?: number;
}

/** Temperatures are in units of one AND gate. */
interface Schedule {
  steps: number;
  hot: number;
  cold: number;
  /** The share of the run over which the budget rises, so that no early move spends all of it. */
  ramp: number;
  /** The share of the budget that it rises from. */
  firstShare: number;
  /** The charge, in AND gates, for a mean error as large as the bound. It fades to nothing. */
  errorPrice: number;
}

/**
 * Simulated annealing over approximate don't-cares, in runs of a length that suits the circuit.
 * Cancelling it returns the best network so far.
 */
export const annealTask: Task<AnnealRequest, Found, { area: number }> = {
  name: "anneal",
  run: (request, job) => (job.stopped ? request.best : new Annealer(request, job).search()),
};

class Annealer {
  private readonly random: Random;
  private readonly validator: Validator;
  private readonly walk: Walk;
  private readonly incumbent: Incumbent;
  private readonly end: number;

  constructor(
    private readonly request: AnnealRequest,
    private readonly job: Job<{ area: number }>,
  ) {
    const { problem, seed, best, proofLimitMs, countedMs } = request;
    this.random = new Random(seed);
    this.end = countedMs ?? job.deadline;
    this.validator = new Validator(problem, this.random, new Clock(countedMs !== undefined));
    this.walk = new Walk(problem, this.validator, this.random);
    this.incumbent = new Incumbent(problem, this.validator, this.walk, best, proofLimitMs, job);
  }

  search(): Found {
    const { incumbent, walk, validator } = this;
    const { problem, starts, polishes, seed } = this.request;
    for (let run = 0, fruitless = 0; fruitless < ROUNDS.patience; run++, fruitless++) {
      if (this.job.cancelled || validator.clock.now >= this.end) break;
      const before = incumbent.best;
      const start = starts[(seed + run) % starts.length] ?? { network: before.network, spent: 1 };
      if (polishes) walk.trueCost = this.trueCost(before);
      walk.ceilings = problem.means.map(() => Infinity);
      walk.setBound(problem.bound);
      incumbent.restart(start.network);
      this.run(this.drawSchedule(start));
      if (incumbent.best !== before) fruitless = -1;
    }
    return incumbent.best;
  }

  /** The score, scaled so that a gate of the best network counts about 1. */
  private trueCost({ network, score }: Found): (network: Network) => number {
    const { pricer, clock } = this.validator;
    const scale =
      ((network.size - network.inputCount - network.outputs.length) * WALK.costPerNode + 1) /
      (score || 1);
    return (next) => {
      clock.work(next.size * pricer.model.work);
      return Math.min(pricer.ofNetwork(next).score * scale, 1e12);
    };
  }

  private drawSchedule({ network, spent }: Start): Schedule {
    const between = ([low, high]: readonly [number, number]): number =>
      low * (high / low) ** this.random.fraction();
    const steps = Math.max(
      SCHEDULE.leastSteps,
      SCHEDULE.stepsPerSizeSquared * (network.size - network.inputCount) ** 2,
    );
    const firstShare = Math.max(spent, SCHEDULE.rampStart);
    const ranges = SCHEDULE[this.request.polishes ? "polish" : spent >= 1 ? "reheat" : "fresh"];
    return {
      steps,
      firstShare,
      hot: between(ranges.hot),
      cold: ranges.cold,
      ramp: "ramp" in ranges ? between(ranges.ramp) : 0,
      errorPrice: between(ranges.errorPrice),
    };
  }

  private run(schedule: Schedule): void {
    const { walk, incumbent, random } = this;
    const { problem } = this.request;
    const { clock } = this.validator;
    const started = clock.now;
    let [stage, bound, allowed] = [-1, problem.bound, 1];
    // What spending a whole limit costs, in gates. It rises while the mean is over its target.
    const pressures = problem.means.map(() =>
      Math.max(1, Math.abs(walk.cost) * MEANS.pressure.first),
    );
    for (let done = 0, share = 0, batch = 0; share < 1 && !this.job.cancelled; batch++) {
      const reached =
        share >= schedule.ramp
          ? SCHEDULE.rampStages
          : Math.floor((share / schedule.ramp) * SCHEDULE.rampStages);
      if (reached !== stage) {
        stage = reached;
        allowed = schedule.firstShare ** (1 - stage / SCHEDULE.rampStages);
        // A bound that only guards a mean, or no bound at all, need not rise.
        if (problem.isBounded)
          walk.setBound((bound = (problem.bound * BigInt(Math.ceil(allowed * 65_536))) >> 16n));
      }
      if ((batch + 1) % MEANS.resampleEvery === 0 && problem.means.length > 0) walk.resample();
      const targets = problem.means.map(({ most }) => most * allowed * incumbent.meanShare);
      walk.ceilings = targets.map(
        (target) => target * (1 + MEANS.overshoot * Math.max(0, 1 - share / MEANS.backBy)),
      );
      const prices =
        targets.length > 0
          ? targets.map((target, index) => pressures[index] / (target || 1e-30))
          : [(schedule.errorPrice * (1 - share)) / Math.max(1, Number(bound))];
      const temperature = schedule.hot * (schedule.cold / schedule.hot) ** share;
      for (let step = 0; step < SCHEDULE.batch; step++, done++)
        walk.step(
          { allowance: -temperature * Math.log(random.fraction()), prices },
          incumbent.largestCone,
        );
      // The run cools by its steps or by the clock, whichever is further on.
      const next = Math.max(
        done / schedule.steps,
        (clock.now - started) / Math.max(1, (this.end - started) * SCHEDULE.coldBy),
      );
      const change = Math.exp(
        Math.min(MEANS.pressure.mostStep, (next - share) * MEANS.pressure.rate),
      );
      const aim = Math.min(1, 1 + (MEANS.aim.from - share) * MEANS.aim.rate);
      targets.forEach((target, index) => {
        const pressure =
          walk.means[index] > target * aim ? pressures[index] * change : pressures[index] / change;
        const { least, most } = MEANS.pressure;
        pressures[index] = Math.min(Math.max(pressure, least), most * Math.abs(walk.cost) + most);
      });
      share = next;
      incumbent.visit(bound, prices, share >= 1);
    }
  }
}
