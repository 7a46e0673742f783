import type { Random } from "../../engines/random";
import type { FlipSimulator } from "../../engines/simulation/flip-simulator";
import type { Layout, Signal } from "../../engines/simulation/kernel";
import { AVERAGES, type LimitedMean, type Problem, usualError } from "../problem";
import type { WithBudget } from "../validation/budget-logic";

/** A sample's rows. Their first part stays random, and the rest collects counterexamples. */
export interface SampleShape {
  rowBytes: number;
  randomBytes: number;
  /** Whether it holds every input. */
  isWhole?: boolean;
}

export function sampleShape({ start, means, workload }: Problem): SampleShape {
  const isUniform = means.length === 0 || !(workload.biases ?? workload.trace);
  const whole = Math.max(128, 2 ** start.inputCount / 8);
  if (isUniform && whole <= 256)
    return { rowBytes: whole, randomBytes: means.length > 0 ? whole : 64, isWhole: true };
  return means.length > 0
    ? { rowBytes: 384, randomBytes: 256 }
    : { rowBytes: 256, randomBytes: 64 };
}

/** What flipping a node does to the error on the sample: where it matters, and what it costs. */
export class CareSet {
  /** The row of patterns on which a replacement must agree with the node. */
  readonly row: number;
  /** Each random pattern's weight in `mred`. */
  readonly relativeWeights: number;
  private readonly at: Record<"worse" | "above" | "before" | "after" | "threshold", number>;
  private readonly means: LimitedMean[];
  private readonly stride: number;
  private readonly counts: number[] = [];
  private sample!: FlipSimulator;

  constructor(
    problem: Problem,
    private readonly shape: SampleShape,
    layout: Layout,
    private readonly random: Random,
  ) {
    this.means = problem.means;
    this.stride = (problem.bound.toString(2).length + 32) * 4;
    const row = (): number => layout.take(shape.rowBytes);
    const lists = (): number => layout.take(this.stride * Math.max(1, this.means.length));
    this.row = row();
    this.relativeWeights = layout.take(shape.randomBytes * 32);
    this.at = { worse: row(), above: row(), before: lists(), after: lists(), threshold: lists() };
  }

  /** Call it after a flip. */
  update(sample: FlipSimulator, checked: WithBudget): void {
    const { call, words } = sample.kernel;
    const { at, stride } = this;
    this.sample = sample;
    const broken = sample.flippedSignal(checked.violation);
    call.combine(this.row, 0, broken, broken, this.shape.rowBytes);
    for (let index = 0; index < checked.measures.length; index++) {
      const bits = checked.measures[index];
      let moves = 0;
      for (let plane = 0; plane < bits.length; plane++) {
        words[((at.before + index * stride) >> 2) + plane] = sample.rowSignal(bits[plane]);
        words[((at.after + index * stride) >> 2) + plane] = sample.flippedSignal(bits[plane]);
        moves |= sample.moved[bits[plane] >> 1];
      }
      this.counts[index] = moves * bits.length;
    }
    if (this.means.length > 0) this.addHarmed(checked);
  }

  /** The sum of each mean's rise times its price, if the node flips on these patterns. */
  charge(changed: Signal, prices: number[]): number {
    let charge = 0;
    for (let index = 0; index < prices.length; index++) {
      if (this.counts[index] === 0 || prices[index] === 0) continue;
      charge +=
        prices[index] *
        (this.sum(changed, index, this.at.after) - this.sum(changed, index, this.at.before));
    }
    return charge / (this.shape.randomBytes * 8);
  }

  private sum(mask: Signal, index: number, lists: number): number {
    const { call } = this.sample.kernel;
    const [planes, count, bytes] = [
      lists + index * this.stride,
      this.counts[index],
      this.shape.randomBytes,
    ];
    // With no limit on a mean, the walk is charged for the distance.
    const { isSquared, isRelative } = this.means[index] ?? AVERAGES.distance;
    if (isSquared) return call.squaresWhere(mask, planes, count, bytes, 0, this.at.above);
    return call.sumWhere(mask, planes, count, bytes, isRelative ? this.relativeWeights : 0);
  }

  /**
   * No pattern breaks a limit on a mean alone. So some of those that the flip harms are cared for,
   * drawn anew each time: those harmed past a threshold, and a stretch of the others. What agrees
   * on them tends to harm few.
   */
  private addHarmed(checked: WithBudget): void {
    const { sample, at, random } = this;
    const { call, words, bytes } = sample.kernel;
    const { rowBytes, randomBytes } = this.shape;
    const add = (signal: Signal): void => {
      call.combine(this.row, 0, this.row | 1, signal ^ 1, rowBytes);
      call.combine(this.row, 0, this.row | 1, this.row | 1, rowBytes);
    };
    const index = random.below(this.means.length);
    const [after, count] = [at.after + index * this.stride, this.counts[index]];
    call.greater(at.worse, after, at.before + index * this.stride, count, rowBytes);
    const usual = usualError([this.means[index]]);
    if (usual < Infinity) {
      const threshold = usual * 2 ** (0.5 - 3 * random.fraction());
      for (let plane = 0; plane < count; plane++)
        words[(at.threshold >> 2) + plane] = sample.rowSignal(
          Math.floor(threshold / 2 ** plane) % 2,
        );
      call.greater(at.above, after, at.threshold, count, rowBytes);
      call.combine(at.above, 0, at.above, at.worse, rowBytes);
      if (threshold < 2 ** count) add(at.above);
    }
    const kept = randomBytes >> random.below(usual < Infinity ? 12 : 8);
    const from = random.below(randomBytes - kept + 1);
    bytes.fill(0, at.worse, at.worse + from).fill(0, at.worse + from + kept, at.worse + rowBytes);
    add(at.worse);
    if (randomBytes === rowBytes || random.below(4) === 0) return;
    call.combine(
      at.above,
      0,
      sample.flippedSignal(checked.unusual),
      sample.rowSignal(checked.unusual) ^ 1,
      rowBytes,
    );
    bytes.fill(0, at.above, at.above + randomBytes);
    add(at.above);
  }
}
