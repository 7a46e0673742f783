// Looks for a run with a large error: many random runs, then hill climbing from the best.
import { Random } from "../../../engines/random";
import type { Field, Machine } from "../../../metrics/clocked/machine";
import { Repair } from "../../../metrics/clocked/repair";
import { bitAt, broadcast, laneOf, LANES, ROW, Runs, setBit } from "../../../metrics/clocked/runs";
import type { Use } from "../../../metrics/clocked/timing";
import { type Literal, supportOf } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import { drawStarts, Stimulus } from "./stimulus";

/** The bits of the unknown starts, and of each cycle's inputs. */
export interface Run {
  start: Uint8Array;
  inputs: Uint8Array[];
}

export interface Quarry {
  machine: Machine;
  uses: Use[];
  /** What the inputs should meet at every cycle. */
  conditions: Literal[];
  /** Numbers to make large, one at a time. */
  scores: Literal[][];
  /** The hunt ends as soon as this is true. */
  broken: Literal;
  startsWithReset: boolean;
  startsAtZero: boolean;
}

export interface Catch {
  run: Run;
  /** Where the score is largest, or the claim broken. */
  cycle: number;
  score: bigint;
  isBroken: boolean;
}

/** A climb ends after this many generations in a row without a gain. */
const PATIENCE = 10;
/** The most input bits in a run, which bounds the memory of a batch at 128 MB. */
const MOST_BITS = 2 ** 20;
/** Counted time to change each lane of a batch, and for each cycle that a change covers. */
const MUTATION_MS = { batch: 1, cycle: 0.02 };

export class Hunt {
  private readonly runs: Runs;
  private readonly repair: Repair;
  private readonly random: Random;
  private readonly starts: Int32Array;
  private readonly cycles: Int32Array[] = [];
  /** The inputs that matter, a wide one several times. */
  private readonly targets: Field[];

  /** `leftMs` is counted, so that a hunt finds the same on every machine. */
  constructor(
    private readonly quarry: Quarry,
    public leftMs: number,
    seed: number,
    private readonly job: Job<never>,
  ) {
    const { machine, scores, broken, conditions, uses } = quarry;
    this.random = new Random(seed);
    this.runs = new Runs(machine, [broken, ...scores.flat()]);
    this.repair = new Repair(machine, conditions, this.random, job);
    this.starts = new Int32Array(machine.unknownBits * ROW);
    const read = new Set(supportOf(machine.graph, [broken, ...scores.flat(), ...machine.next]));
    this.targets = machine.inputs.flatMap((field, input) => {
      const bits = Array.from({ length: field.width }, (_, bit) => field.first + bit);
      const count = uses[input] === "clock" ? 0 : bits.filter((bit) => read.has(bit)).length;
      return new Array<Field>(Math.ceil(count / 4)).fill(field);
    });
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
    for (let idle = 0; idle < PATIENCE && !best.isBroken && this.targets.length > 0; idle++) {
      if (this.isOver || this.leftMs < end) break;
      const { length } = best.run.inputs;
      this.load(best.run);
      for (let lane = 0; lane < LANES; lane++) this.mutate(best, lane);
      this.spend(MUTATION_MS.batch + length * MUTATION_MS.cycle);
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

  /** Changes a few inputs over one stretch: a cycle near the peak, the whole run, or a part. */
  private mutate({ run, cycle: peak }: Catch, lane: number): void {
    const { random, cycles, targets, quarry } = this;
    const { length } = run.inputs;
    const first = Math.min(Number(quarry.startsWithReset), length - 1);
    const near = (): number =>
      Math.max(first, peak - Math.floor(random.fraction() ** 2 * (peak + 1)));
    const one = near();
    const [from, to] = [
      [one, one + 1],
      [one, one + 1],
      [first, length],
      [Math.min(first + 1, length - 1), length],
      [one, one + 1 + random.below(length - one)],
    ][random.below(5)];
    const hold = (row: number, value: number): void => {
      for (let at = from; at < to; at++) setBit(cycles[at], row, lane, value);
    };
    const kind = random.below(32);
    if (kind === 0) return run.inputs[near()].forEach((bit, row) => hold(row, bit));
    if (kind <= 2 && !quarry.startsAtZero && run.start.length > 0) {
      const row = random.below(run.start.length);
      return setBit(this.starts, row, lane, bitAt(this.starts, row, lane) ^ 1);
    }
    do {
      const { first: low, width } = targets[random.below(targets.length)];
      const way = random.below(8);
      const [model, fill, bit] = [run.inputs[near()], random.below(2), random.below(width)];
      if (way < 4) hold(low + bit, model[low + bit] ^ 1);
      // A bus may hold several numbers, so a short part of it changes as well as the whole.
      const [start, end] = way === 7 ? [bit, Math.min(bit + 8, width)] : [0, way < 4 ? 0 : width];
      for (let at = start; at < end; at++) {
        const corner = fill ^ Number(at === width - 1 && bit % 2 === 1);
        hold(low + at, way === 4 ? model[low + at] : way === 5 ? corner : random.word() & 1);
      }
    } while (random.below(2));
  }
}
