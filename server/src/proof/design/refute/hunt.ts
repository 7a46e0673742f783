// Looks for a run with a large error: many random runs, then hill climbing from the best.
import { Random } from "../../../engines/random";
import { Repair } from "../../../metrics/clocked/repair";
import { broadcast, laneOf, LANES, ROW, Runs, setBit } from "../../../metrics/clocked/runs";
import type { Job } from "../../../runtime/job";
import { Mutator } from "./mutation";
import type { Catch, Quarry, Run } from "./quarry";
import { drawStarts, Stimulus } from "./stimulus";

/** A climb ends after this many generations in a row without a gain. */
const PATIENCE = 10;
/** The most input bits in a run, which bounds the memory of a batch at 128 MB. */
const MOST_BITS = 2 ** 20;

export class Hunt {
  private readonly runs: Runs;
  private readonly repair: Repair;
  private readonly random: Random;
  private readonly starts: Int32Array;
  private readonly cycles: Int32Array[] = [];
  private readonly mutator: Mutator;

  /** `leftMs` is counted, so that a hunt finds the same on every machine. */
  constructor(
    private readonly quarry: Quarry,
    public leftMs: number,
    seed: number,
    private readonly job: Job<never>,
  ) {
    const { machine, scores, broken, conditions } = quarry;
    this.random = new Random(seed);
    this.runs = new Runs(machine, [broken, ...scores.flat()]);
    this.repair = new Repair(machine, conditions, this.random, job);
    this.starts = new Int32Array(machine.unknownBits * ROW);
    this.mutator = new Mutator(quarry, this.random);
  }

  get isOver(): boolean {
    return this.leftMs <= 0 || this.job.stopped;
  }

  dispose(): void {
    this.repair.dispose();
  }

  /** The best of a batch of random runs, of at most this length. */
  explore(length: number, score: number): Catch {
    const { runs, random, repair, starts } = this;
    const { machine, uses, startsWithReset, startsAtZero } = this.quarry;
    const stimulus = new Stimulus(machine.inputs, uses, startsWithReset, random);
    if (!startsAtZero) drawStarts(starts, machine.unknowns, random);
    const affordable = Math.min(
      MOST_BITS / machine.inputBits,
      Math.min(this.leftMs, this.job.left) / runs.cycleMs / 2,
    );
    return this.play(Math.min(length, Math.max(Math.floor(affordable), 4)), score, (cycle) => {
      stimulus.draw(runs.inputs, cycle, true);
      repair.apply(runs.frame, (rows) => stimulus.draw(rows, cycle, false));
      this.rowsAt(cycle).set(runs.inputs);
    });
  }

  /** Each generation changes the best run in another way in each lane. It takes at most `ms`. */
  climb(from: Catch, score: number, ms: number): Catch {
    const end = this.leftMs - ms;
    let best = from;
    for (let idle = 0; idle < PATIENCE && !best.isBroken && this.mutator.hasTargets; idle++) {
      if (this.isOver || this.leftMs < end) break;
      const { length } = best.run.inputs;
      this.load(best.run);
      this.spend(this.mutator.mutate(best, this.cycles, this.starts));
      const found = this.play(length, score);
      if (found.score > best.score) idle = -1;
      if (found.isBroken || found.score >= best.score) best = found;
    }
    return best;
  }

  /** A run that still breaks the claim at its last cycle, with stretches of cycles left out. */
  shorten({ run, cycle }: Pick<Catch, "run" | "cycle">): Run {
    const { random, quarry } = this;
    const first = Number(quarry.startsWithReset);
    let best = { ...run, inputs: run.inputs.slice(0, cycle + 1) };
    for (let idle = 0; idle < 2 && best.inputs.length > first + 1 && !this.isOver; idle++) {
      const { inputs } = best;
      this.load(best);
      for (let lane = 0; lane < LANES / 4; lane++) {
        const from = first + (lane % 2) * random.below(inputs.length - first - 1);
        const gap = 1 + Math.floor(random.fraction() ** 2 * (inputs.length - from - 1));
        for (let at = from; at + gap < inputs.length; at++)
          inputs[at + gap].forEach((bit, row) => setBit(this.cycles[at], row, lane, bit));
      }
      this.spend(inputs.length * quarry.machine.inputBits * 1e-3);
      const found = this.play(inputs.length - 1, 0);
      if (!found.isBroken) continue;
      best = found.run;
      idle = -1;
    }
    return best;
  }

  private spend(ms: number): void {
    this.leftMs -= ms;
    this.job.spend(ms);
  }

  private rowsAt(cycle: number): Int32Array {
    return (this.cycles[cycle] ??= new Int32Array(this.runs.inputs.length));
  }

  private load({ start, inputs }: Run): void {
    broadcast(this.starts, start);
    inputs.forEach((bits, cycle) => broadcast(this.rowsAt(cycle), bits));
  }

  /** A run that breaks the claim ends there. */
  private play(
    length: number,
    score: number,
    fill = (cycle: number): void => this.runs.inputs.set(this.cycles[cycle]),
  ): Catch {
    const { runs, repair, quarry } = this;
    let best = { lane: 0, cycle: 0, score: -1n, isBroken: false };
    let played = 0;
    runs.restart(this.starts);
    while (played < length && !best.isBroken && (played === 0 || !this.job.stopped)) {
      const cycle = played++;
      fill(cycle);
      runs.evaluate();
      const { lane, value } = runs.largest(quarry.scores[score]);
      const breaking = runs.firstLane(quarry.broken);
      if (breaking >= 0) best = { lane: breaking, cycle, score: value, isBroken: true };
      else if (value > best.score) best = { lane, cycle, score: value, isBroken: false };
      runs.advance();
      this.spend(runs.cycleMs + repair.spentMs);
      repair.spentMs = 0;
    }
    const inputs = this.cycles.slice(0, played).map((rows) => laneOf(rows, best.lane));
    return { ...best, run: { start: laneOf(this.starts, best.lane), inputs } };
  }
}
