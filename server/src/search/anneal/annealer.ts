import { Random } from "../../engines/random";
import type { Network } from "../../netlist/network";
import type { Job } from "../../runtime/job";
import type { Task } from "../../runtime/workers";
import { Clock } from "../clock";
import type { Problem } from "../problem";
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

const RAMP_STAGES = 24;
const RAMP_START = 0.1;
const STEPS_PER_SIZE_SQUARED = 2;
const BATCH = 32;
/** This many runs in a row without a gain end the search early. */
const PATIENCE = 200;
/** How far past its limit a mean may stray at the start of a run. */
const OVERSHOOT = 0.3;
/** The price of a whole limit starts at this share of the cost, and changes by e^rate over a run. */
const FIRST_PRESSURE = 0.2;
const PRESSURE_RATE = 60;

/**
 * Simulated annealing over approximate don't-cares, in runs of a length that suits the circuit.
 * Cancelling it returns the best network so far.
 */
export const annealTask: Task<AnnealRequest, Found, { area: number }> = {
  name: "anneal",
  async run(request, job) {
    return new Annealer(request, job).search();
  },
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
    for (let run = 0, fruitless = 0; fruitless < PATIENCE; run++, fruitless++) {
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
      ((network.size - network.inputCount - network.outputs.length) * 1.25 + 1) / (score || 1);
    return (next) => {
      clock.work(next.size * pricer.work);
      return Math.min(pricer.ofNetwork(next).score * scale, 1e12);
    };
  }

  /** No one schedule suits every circuit, so each run draws its own. */
  private drawSchedule({ network, spent }: Start): Schedule {
    const between = (low: number, high: number): number =>
      low * (high / low) ** this.random.fraction();
    const steps = Math.max(2000, STEPS_PER_SIZE_SQUARED * (network.size - network.inputCount) ** 2);
    const firstShare = Math.max(spent, RAMP_START);
    const common = { steps, cold: 0.14, ramp: 0, firstShare };
    if (this.request.polishes)
      return {
        ...common,
        hot: between(0.1, 0.25),
        cold: 0.06,
        errorPrice: between(1, 10),
      };
    if (spent >= 1) return { ...common, hot: between(0.2, 0.5), errorPrice: between(5, 40) };
    return {
      ...common,
      hot: between(0.3, 0.7),
      ramp: between(0.15, 0.5),
      errorPrice: between(10, 40),
    };
  }

  private run(schedule: Schedule): void {
    const { walk, incumbent, random } = this;
    const { problem } = this.request;
    const { clock } = this.validator;
    const started = clock.now;
    let [stage, bound, allowed] = [-1, problem.bound, 1];
    // What spending a whole limit costs, in gates. It rises while the mean is over its target.
    const pressures = problem.means.map(() => Math.max(1, Math.abs(walk.cost) * FIRST_PRESSURE));
    for (let done = 0, share = 0, batch = 0; share < 1 && !this.job.cancelled; batch++) {
      const reached =
        share >= schedule.ramp ? RAMP_STAGES : Math.floor((share / schedule.ramp) * RAMP_STAGES);
      if (reached !== stage) {
        stage = reached;
        allowed = schedule.firstShare ** (1 - stage / RAMP_STAGES);
        // A bound that only guards a mean, or no bound at all, need not rise.
        if (problem.isBounded)
          walk.setBound((bound = (problem.bound * BigInt(Math.ceil(allowed * 65_536))) >> 16n));
      }
      if (batch % 16 === 15 && problem.means.length > 0) walk.resample();
      const targets = problem.means.map(({ most }) => most * allowed * incumbent.meanShare);
      walk.ceilings = targets.map(
        (target) => target * (1 + OVERSHOOT * Math.max(0, 1 - share / 0.8)),
      );
      const prices =
        targets.length > 0
          ? targets.map((target, index) => pressures[index] / (target || 1e-30))
          : [(schedule.errorPrice * (1 - share)) / Math.max(1, Number(bound))];
      const temperature = schedule.hot * (schedule.cold / schedule.hot) ** share;
      for (let step = 0; step < BATCH; step++, done++)
        walk.step(
          { allowance: -temperature * Math.log(random.fraction()), prices },
          incumbent.largestCone,
        );
      // The run cools by its steps or by the clock, whichever is further on.
      const next = Math.max(
        done / schedule.steps,
        (clock.now - started) / Math.max(1, (this.end - started) * 0.97),
      );
      const change = Math.exp(Math.min(0.5, (next - share) * PRESSURE_RATE));
      const aim = Math.min(1, 1 + (0.7 - share) * 0.1);
      targets.forEach((target, index) => {
        const pressure =
          walk.means[index] > target * aim ? pressures[index] * change : pressures[index] / change;
        pressures[index] = Math.min(Math.max(pressure, 0.3), 10 * Math.abs(walk.cost) + 10);
      });
      share = next;
      incumbent.visit(bound, prices, share >= 1);
    }
  }
}
