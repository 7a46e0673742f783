// The steps of hill climbing: each lane changes a run's inputs over one stretch of cycles.
import type { Random } from "../../../engines/random";
import type { Field } from "../../../metrics/clocked/machine";
import { LANES, setBit } from "../../../metrics/clocked/runs";
import { supportOf } from "../../../netlist/xag";
import type { Catch, Quarry } from "./quarry";

/** Counted time for a batch, and for each bit that it changes. */
const MUTATION_MS = { batch: 1, bit: 1e-5 };
/** A wider input is taken for several numbers, each of one of these widths. */
const [WIDEST_NUMBER, LANE_WIDTHS] = [32, [4, 8, 8, 10, 12, 16, 16, 18, 24, 32]];

export class Mutator {
  /** The inputs that matter, a wide one several times. */
  private readonly targets: Field[];

  constructor(
    private readonly quarry: Quarry,
    private readonly random: Random,
  ) {
    const { machine, broken, scores, uses } = quarry;
    const read = new Set(supportOf(machine.graph, [broken, ...scores.flat(), ...machine.next]));
    this.targets = machine.inputs.flatMap((field, input) => {
      const bits = Array.from({ length: field.width }, (_, bit) => field.first + bit);
      const count = uses[input] === "clock" ? 0 : bits.filter((bit) => read.has(bit)).length;
      return new Array<Field>(Math.ceil(Math.sqrt(count))).fill(field);
    });
  }

  get hasTargets(): boolean {
    return this.targets.length > 0;
  }

  /** `cycles` and `starts` have the run in every lane. Gives the time to count. */
  mutate({ run, cycle: peak }: Catch, cycles: Int32Array[], starts: Int32Array): number {
    const { random, quarry } = this;
    const { length } = run.inputs;
    const first = Math.min(Number(quarry.startsWithReset), length - 1);
    const near = (): number =>
      Math.max(first, peak - Math.floor(random.fraction() ** 2 * (peak + 1)));
    let changed = 0;
    for (let lane = 0; lane < LANES; lane++) {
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
        changed += to - from;
      };
      const kind = random.below(32);
      if (kind === 0) run.inputs[near()].forEach((bit, row) => hold(row, bit));
      else if (kind <= 2 && !quarry.startsAtZero && run.start.length > 0) {
        const row = random.below(run.start.length);
        setBit(starts, row, lane, run.start[row] ^ 1);
      } else {
        do this.change(run.inputs[near()], kind >= 28, hold);
        while (random.below(2));
      }
    }
    return MUTATION_MS.batch + changed * MUTATION_MS.bit;
  }

  /**
   * Gives one number the value that it has in `model`, with or without a flipped bit, or a corner
   * or random one. With `spreads`, all numbers like it get that value: many equal operators are
   * then at their worst together.
   */
  private change(
    model: Uint8Array,
    spreads: boolean,
    hold: (row: number, value: number) => void,
  ): void {
    const { random, targets, quarry } = this;
    const field = targets[random.below(targets.length)];
    const lanes = LANE_WIDTHS.filter((one) => field.width % one === 0);
    const splits = field.width > WIDEST_NUMBER || (lanes.length > 0 && random.below(4) === 0);
    const width = splits ? (lanes[random.below(lanes.length)] ?? 1) : field.width;
    const low = field.first + width * random.below(field.width / width);
    const [way, flipped, fill, top] = [8, width, 2, 2].map((bound) => random.below(bound));
    if (way < 4 && !spreads) return hold(low + flipped, model[low + flipped] ^ 1);
    const value = model.slice(low, low + width).map((bit, at) => {
      if (way <= 4) return bit ^ Number(way < 4 && at === flipped);
      return way === 5 ? (at === width - 1 ? top : fill) : random.word() & 1;
    });
    if (!spreads) return value.forEach((bit, at) => hold(low + at, bit));
    const takesAll = width === field.width || random.below(2) === 0;
    quarry.machine.inputs.forEach((other, input) => {
      const isAlike = takesAll ? other.width === field.width : other === field;
      if (!isAlike || quarry.uses[input] !== "data") return;
      for (let at = 0; at < other.width; at++) hold(other.first + at, value[at % width]);
    });
  }
}
