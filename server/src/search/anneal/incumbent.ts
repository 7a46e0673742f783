import type { Network } from "../../netlist/network";
import type { Job } from "../../runtime/job";
import type { Candidate } from "../method";
import type { Scored } from "../pricing";
import type { Problem } from "../problem";
import { INCUMBENT, MEANS } from "../tuning";
import type { Validator } from "../validation/validator";
import type { Walk } from "./walk";

/** A network that is proved to keep the budget. */
export type Found = Candidate & Scored;

/**
 * Watches a walk and keeps its best proved network. Where the pattern bank is only a sample, it
 * proves the walk's networks as they come, and sends the walk back when a proof fails.
 */
export class Incumbent {
  /** Moves under a larger fan-out cone are not made, because their proofs have run out of time. */
  largestCone = Infinity;
  /** The share of their limits that sampled means are held to, since a walk fits its samples. */
  meanShare = 1;
  private lowestCost = Infinity;
  private nextVisit = 0;
  private lastProved: Network;
  private history: Network[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly validator: Validator,
    private readonly walk: Walk,
    public best: Found,
    private readonly proofLimitMs: number,
    private readonly job: Job<{ area: number }>,
  ) {
    if (!validator.isSimulable && problem.start.size > INCUMBENT.hardFrom)
      this.largestCone = INCUMBENT.cone.first;
    if (validator.meanBank?.isExact === false) this.meanShare = MEANS.sampledShare;
    this.lastProved = best.network;
  }

  /** Starts the walk afresh from a proved network. */
  restart(network: Network): void {
    this.walk.jumpTo(network);
    this.lastProved = network;
    this.history = [];
    this.lowestCost = Infinity;
  }

  /** Call it between batches of steps, and with `isLast` at the end of a run. */
  visit(bound: bigint, prices: number[], isLast: boolean): void {
    const { walk } = this;
    const { clock, bank } = this.validator;
    const started = clock.now;
    const isDue = isLast || started >= this.nextVisit;
    if (bank.isComplete) {
      if (!this.keepsMeans()) return;
      const isRecord = walk.trueCost !== undefined && walk.cost < this.lowestCost;
      this.lowestCost = Math.min(this.lowestCost, walk.cost);
      if (!isRecord && (!isDue || walk.cost > this.lowestCost * INCUMBENT.nearLowest + 1)) return;
      this.offer(walk.snapshot(prices), 0);
    } else {
      if (this.history.length >= INCUMBENT.mostHistory)
        this.history = this.history.filter((_, index) => index % 2 === 0);
      this.history.push(walk.snapshot(prices));
      if (!isDue) return;
      this.proveLatest(bound);
    }
    this.nextVisit =
      started +
      (clock.now - started) /
        (bank.isComplete ? INCUMBENT.timeShare.pricing : INCUMBENT.timeShare.proving);
  }

  private keepsMeans(): boolean {
    return this.problem.means.every(
      ({ most }, index) => this.walk.means[index] <= most * this.meanShare,
    );
  }

  private offer(network: Network, proofMs: number): void {
    const { validator } = this;
    if (!this.keepsMeans()) return;
    validator.clock.work(network.size * validator.pricer.model.work);
    const scored = validator.pricer.ofNetwork(network);
    if (scored.score >= this.best.score) return;
    const excess = validator.excess(network);
    if (excess > 1) {
      this.meanShare /= Math.min(excess, MEANS.mostExcess) ** 0.5;
      return;
    }
    this.best = { network, proofMs, ...scored };
    this.job.report({ area: scored.area });
  }

  private proveLatest(bound: bigint): void {
    const { walk, history, validator } = this;
    const network = history[history.length - 1];
    const started = validator.clock.now;
    const { status } = validator.prove(network, bound, this.job, this.proofLimitMs);
    if (status === "proved") {
      const proofMs = validator.clock.now - started;
      this.offer(network, proofMs);
      [this.lastProved, this.history] = [network, []];
      if (proofMs < this.proofLimitMs / 4) this.largestCone *= INCUMBENT.cone.widening;
    } else if (status === "refuted") {
      while (history.length > 0 && !walk.jumpTo(history[history.length - 1])) history.pop();
      if (history.length === 0) walk.jumpTo(this.lastProved);
      return;
    } else {
      const { least, narrowing } = INCUMBENT.cone;
      this.largestCone = Math.max(least, Math.min(this.largestCone, walk.widestCone) / narrowing);
      this.restart(this.lastProved);
    }
    walk.widestCone = 0;
  }
}
