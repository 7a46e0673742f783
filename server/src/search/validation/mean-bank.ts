import type { Random } from "../../engines/random";
import { Layout } from "../../engines/simulation/kernel";
import { bitWeight } from "../../netlist/words";
import type { Problem } from "../problem";
import { BANKS } from "../tuning";
import { draw, isListable } from "../workload";
import type { WithBudget } from "./budget-logic";
import { affordableBlocks, BLOCK_PATTERNS, PatternBank, ROW_BYTES } from "./pattern-bank";

/** Weighted sums are in single precision. */
const ROUNDING = 1 + 1e-4;

/** For each block, then each limited mean: the block's part of that mean. */
type Parts = Float64Array;

/** The patterns that means are measured on: all of the workload if it fits, else a sample of it. */
export class MeanBank extends PatternBank {
  readonly isExact: boolean;
  /** The blocks that were simulated by the last call. */
  blocksRun = 0;
  /** Patterns whose error has become unusual, found by the last `measure`. */
  newlyUnusual: Uint8Array[] = [];
  /** One more block than this is kept, for fresh samples. */
  private readonly blockCount: number;
  private readonly patternCount: number;
  private readonly isWeighted: boolean;
  private readonly at: Record<"planes" | "scratch" | "weights" | "relative" | "unusual", number>;
  /** Two sets of records: those of the accepted network, and those of the last one measured. */
  private readonly parts: Parts[];
  private accepted = 0;

  constructor(
    private readonly problem: Problem,
    capacity: number,
    random: Random,
  ) {
    const { reference, workload, means } = problem;
    const { inputCount } = reference.graph;
    const isExact = isListable(workload, inputCount);
    const listed = workload.trace?.count ?? Math.max(2 ** inputCount, BLOCK_PATTERNS);
    const blockCount = isExact
      ? Math.ceil(listed / BLOCK_PATTERNS)
      : affordableBlocks(reference, BANKS.meanBlocks);
    const layout = new Layout();
    const floats = (): number => layout.take((blockCount + 1) * BLOCK_PATTERNS * 4);
    const at = {
      planes: layout.take(capacity * 4 * means.length),
      scratch: layout.take(ROW_BYTES),
      weights: floats(),
      relative: floats(),
      unusual: layout.take(2 * blockCount * ROW_BYTES),
    };
    super(reference, capacity, blockCount + 1, random, layout);
    [this.isExact, this.blockCount, this.at] = [isExact, blockCount, at];
    this.patternCount = isExact ? listed : blockCount * BLOCK_PATTERNS;
    this.isWeighted = isExact && Boolean(workload.biases ?? workload.trace);
    this.parts = [0, 1].map(() => new Float64Array(blockCount * means.length));
    if (isExact && !workload.trace) this.fillWithAll();
    for (let block = 0; block < blockCount; block++) {
      if (!isExact) this.drawBlock(block);
      else if (workload.trace) this.storeTrace(workload.trace.rows, block);
      if (isExact) this.weigh(block, this.isWeighted);
    }
  }

  /** Draws a fresh sample, and gives its block and each pattern's weight in `mred`. */
  drawSample(): { block: number; relative: Float32Array } {
    this.drawBlock(this.blockCount);
    return { block: this.blockCount, relative: this.floats(this.at.relative, this.blockCount) };
  }

  /** The same for the first block, which starts with every input if there are few. */
  firstBlock(): { block: number; relative: Float32Array } {
    return { block: 0, relative: this.floats(this.at.relative, 0) };
  }

  /**
   * The limited means of a network. Gives up, with undefined, once the blocks so far show that the
   * sum of each mean's rise over the accepted network, times its price, will be far above `room`.
   */
  measure(checked: WithBudget, prices?: number[], room = Infinity): number[] | undefined {
    const { kernel, at, blockCount } = this;
    const { run, partOf, unusual } = this.prepare(checked);
    const [before, after] = [this.parts[this.accepted], this.parts[1 - this.accepted]];
    const means = this.problem.means.map(() => 0);
    let [rise, riseSquared] = [0, 0];
    this.newlyUnusual = [];
    for (let block = 0; block < blockCount; block++) {
      run(block);
      const done = (this.blocksRun = block + 1);
      let step = 0;
      for (let index = 0, slot = block * means.length; index < means.length; index++, slot++) {
        means[index] += after[slot] = partOf(index, block, this.isWeighted) / this.patternCount;
        step += (prices?.[index] ?? 0) * (after[slot] - before[slot]);
      }
      const record = (set: number): number => at.unusual + (set * blockCount + block) * ROW_BYTES;
      kernel.call.combine(record(1 - this.accepted), 0, unusual, unusual, ROW_BYTES);
      if (this.newlyUnusual.length === 0) {
        kernel.call.combine(at.scratch, 0, unusual, record(this.accepted) | 1, ROW_BYTES);
        this.newlyUnusual = this.patternsWith(at.scratch, block, 2);
      }
      [rise, riseSquared] = [rise + step, riseSquared + step * step];
      const spread = Math.sqrt(Math.max(0, riseSquared - (rise * rise) / done));
      if (done >= 2 && ((rise - 1.5 * spread) / done) * blockCount > room) return undefined;
    }
    return means;
  }

  /** Makes the network that was last measured the one that rises are counted from. */
  accept(): void {
    this.accepted = 1 - this.accepted;
  }

  /** An upper end for each mean, from samples that the search has not seen. */
  upperEnds(checked: WithBudget): number[] {
    const { run, partOf } = this.prepare(checked);
    const samples = this.problem.means.map((): number[] => []);
    for (let count = 0; count < BANKS.freshBlocks; count++) {
      const { block } = this.drawSample();
      run(block);
      samples.forEach((list, index) => list.push(partOf(index, block, false) / BLOCK_PATTERNS));
    }
    this.blocksRun = BANKS.freshBlocks * 3;
    return samples.map((list) => {
      const mean = list.reduce((sum, value) => sum + value) / BANKS.freshBlocks;
      const squares = list.reduce((sum, value) => sum + (value - mean) ** 2, 0);
      return mean + (BANKS.confidence * Math.sqrt(squares)) / BANKS.freshBlocks;
    });
  }

  private prepare(checked: WithBudget): {
    run: (block: number) => void;
    /** After `run`: the sum, over the block, of what a mean averages. */
    partOf: (index: number, block: number, isWeighted: boolean) => number;
    unusual: number;
  } {
    const { kernel, at, rows, problem } = this;
    const { run, signals } = this.load(checked, [checked.unusual, ...checked.measures.flat()]);
    kernel.words.set(signals, at.planes >> 2);
    let end = at.planes + 4;
    const lists = checked.measures.map(({ length }) => (end += length * 4) - length * 4);
    const partOf = (index: number, block: number, isWeighted: boolean): number => {
      const [{ isSquared, isRelative }, { length }] = [
        problem.means[index],
        checked.measures[index],
      ];
      const table = isRelative ? at.relative : isWeighted ? at.weights : 0;
      const weights = table && table + block * BLOCK_PATTERNS * 4;
      const sum = isSquared
        ? kernel.call.squaresWhere(rows | 1, lists[index], length, ROW_BYTES, weights, at.scratch)
        : kernel.call.sumWhere(rows | 1, lists[index], length, ROW_BYTES, weights);
      return isRelative || (isWeighted && !problem.workload.trace) ? sum * ROUNDING : sum;
    };
    return { run, partOf, unusual: signals[0] };
  }

  private drawBlock(block: number): void {
    draw(this.problem.workload, this.inputRows, this.random);
    this.store(block);
    this.weigh(block, false);
  }

  private storeTrace(trace: Int32Array[], block: number): void {
    this.inputRows.forEach((row, input) =>
      row.set(trace[input].subarray(block * row.length, (block + 1) * row.length)),
    );
    this.store(block);
  }

  private floats(table: number, block: number): Float32Array {
    return new Float32Array(
      this.kernel.memory.buffer,
      table + block * BLOCK_PATTERNS * 4,
      BLOCK_PATTERNS,
    );
  }

  /** Gives each pattern its weight, 1 on average, and that weight over the size of the exact result. */
  private weigh(block: number, isWeighted: boolean): void {
    const { workload, words, means } = this.problem;
    const weights = this.floats(this.at.weights, block).fill(1);
    if (isWeighted) weights.fill(0, this.patternCount - block * BLOCK_PATTERNS);
    for (const [input, bias] of (isWeighted ? (workload.biases ?? []) : []).entries()) {
      const row = this.row(block, input);
      for (let at = 0; at < BLOCK_PATTERNS; at++)
        weights[at] *= 2 * ((row[at >> 5] >> at) & 1 ? bias : 1 - bias);
    }
    if (!means.some(({ isRelative }) => isRelative)) return;
    const sizes = new Float64Array(BLOCK_PATTERNS);
    for (const word of words) {
      const values = new Float64Array(BLOCK_PATTERNS);
      word.bits.forEach((bit, place) => {
        const [row, weight] = [
          this.row(block, this.inputRows.length + bit),
          Number(bitWeight(word, place)),
        ];
        for (let at = 0; at < BLOCK_PATTERNS; at++)
          values[at] += ((row[at >> 5] >> at) & 1) * weight;
      });
      values.forEach((value, at) => (sizes[at] += Math.abs(value)));
    }
    this.floats(this.at.relative, block).set(
      sizes.map((size, at) => weights[at] / Math.min(Math.max(size, 1), 1e37)),
    );
  }
}
