import { Random } from "../engines/random";
import { FlipSimulator } from "../engines/simulation/flip-simulator";
import type { Signal } from "../engines/simulation/kernel";
import { fillVaried } from "../engines/simulation/patterns";
import { wrongBits } from "../metrics/distance";
import { sumAll, type Vector, wordDifference } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { nodeLiterals, verbatim } from "../netlist/to-xag";
import { FALSE, Xag } from "../netlist/xag";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { type Intervals, max, type Measure, min } from "./interval";
import type { WeightMethod } from "./method";

const MOST_MEMORY = 2 ** 28;

/** Measures the effect of flipping a net by simulating its fan-out cone. */
class EffectMeter {
  readonly block: FlipSimulator;
  /** For each measure, the widest effects met so far. */
  readonly results: Intervals[];
  private readonly literals: Int32Array;
  /** For each measure: the outputs' change from the unflipped ones, in two's complement. */
  private readonly differences: Vector[];
  private readonly copies: Int32Array;
  private readonly graph: Xag;

  constructor(
    private readonly netlist: Netlist,
    private readonly measures: Measure[],
    patterns: number,
  ) {
    // The unflipped outputs come back in as further inputs.
    const graph = (this.graph = new Xag(netlist.inputCount + netlist.outputs.length, netlist.size));
    this.literals = nodeLiterals(netlist, graph.inputs(), verbatim(graph));
    this.copies = Int32Array.from(netlist.outputs, (_, output) =>
      graph.input(netlist.inputCount + output),
    );
    const [before, after] = [
      [...this.copies],
      Array.from(netlist.outputs, (node) => this.literals[node]),
    ];
    const wrong = (): Vector[] =>
      wrongBits(graph, { exact: before, approximate: after }).map((bit) => [bit]);
    this.differences = measures.map(({ word }) =>
      word ? wordDifference(graph, word, after, before) : [...sumAll(graph, wrong()), FALSE],
    );
    this.results = measures.map(({ range }) => ({
      low: netlist.names.map((name) => (name === "" ? 0n : range)),
      high: netlist.names.map((name) => (name === "" ? 0n : -range)),
    }));
    const affordable = 2 ** Math.floor(Math.log2(MOST_MEMORY / graph.size / 2));
    this.block = new FlipSimulator(
      graph.size + 2,
      Math.max(128, Math.min(512, affordable, patterns / 8)),
    );
  }

  /** Flips each named net on the block's inputs. */
  measureBlock(job: Job): void {
    const { block, netlist } = this;
    block.load(this.graph);
    block.run();
    netlist.outputs.forEach((node, output) => {
      const value = block.rowSignal(this.literals[node]);
      block.kernel.call.combine(
        block.rowSignal(this.copies[output]),
        0,
        value,
        value,
        block.rowBytes,
      );
    });
    block.run();
    for (let node = 1; node < netlist.size; node++) {
      job.throwIfCancelled();
      if (netlist.names[node] !== "") this.widen(node);
    }
  }

  private widen(node: number): void {
    const { block } = this;
    const literal = this.literals[node];
    block.flip(literal >> 1);
    this.differences.forEach((difference, index) => {
      const { low, high } = this.results[index];
      const planes = difference.map((bit) => block.flippedSignal(bit));
      for (const value of [0, 1]) {
        const where = block.rowSignal(literal) ^ value ^ 1;
        for (const end of [0, 1]) {
          const change = this.extreme(planes, where, end);
          if (change === undefined) continue;
          const effect = value ? -change : change;
          const [from, to] = this.measures[index].word ? [effect, effect] : [-change, change];
          low[node] = min(low[node], from);
          high[node] = max(high[node], to);
        }
      }
    });
  }

  /** The largest (0) or smallest (1) two's complement value on the patterns of `where`. */
  private extreme(planes: Signal[], where: Signal, smallest: number): bigint | undefined {
    const top = planes.length - 1;
    const ordered = planes.map((plane, bit) => plane ^ smallest ^ Number(bit === top));
    const pattern = this.block.largestAt(ordered, where);
    return pattern < 0
      ? undefined
      : BigInt.asIntN(planes.length, this.block.numberAt(planes, pattern));
  }
}

/** About how many gate evaluations `exactIntervals` takes. */
export function exactCost(netlist: Netlist): number {
  const perFlip = netlist.size / 3 + netlist.outputs.length * 24;
  return netlist.size * perFlip * 2 ** Math.max(netlist.inputCount, 10);
}

/** The true interval of every named net, by flipping it on every input. */
export function exactIntervals(netlist: Netlist, measures: Measure[], job: Job): Intervals[] {
  const meter = new EffectMeter(netlist, measures, 2 ** netlist.inputCount);
  const inputs = Array.from({ length: netlist.inputCount }, (_, input) => input);
  for (let index = 0; index < meter.block.blockCount(inputs.length); index++) {
    meter.block.enumerate(inputs, index);
    meter.measureBlock(job);
  }
  return meter.results;
}

export interface SampledIntervals {
  intervals: Intervals[];
  patterns: number;
}

/** Effects that really occur on a fixed sample of inputs: the true intervals are at least as wide. */
export function sampledIntervals(
  netlist: Netlist,
  measures: Measure[],
  job: Job,
): SampledIntervals {
  const meter = new EffectMeter(netlist, measures, netlist.size > 5000 ? 1024 : 4096);
  const rows = Array.from({ length: netlist.inputCount }, (_, input) =>
    meter.block.inputRow(input),
  );
  fillVaried(rows, new Random(1));
  meter.measureBlock(job);
  return { intervals: meter.results, patterns: meter.block.patternCount };
}

const MOST_EXACT_INPUTS = 32;

export const byEveryInput: WeightMethod = {
  title: "exact weights",
  summary: `Every input is tried. Up to ${MOST_EXACT_INPUTS} inputs.`,
  run(netlist, measures, _, job) {
    if (netlist.inputCount <= MOST_EXACT_INPUTS) return exactIntervals(netlist, measures, job);
    const limit = `Exact weights try every input, so they need at most ${MOST_EXACT_INPUTS} inputs`;
    throw new InputError(`${limit}, and this circuit has ${netlist.inputCount}. Use pp-int.`);
  },
};
