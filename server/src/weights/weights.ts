import { bitLength } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { choice, wholeNumber } from "../runtime/option-kinds";
import { type Values, withUsual } from "../runtime/options";
import { type Intervals, type Measure, measuresOf, type Metric } from "./interval";
import { byIntervals } from "./pp-int";
import { byMonotonicity } from "./pp-mon";
import { byEveryInput, exactCost } from "./simulated";
import { bySums } from "./sum";

export const WEIGHT_METHODS = {
  exact: byEveryInput,
  "pp-int": byIntervals,
  "pp-mon": byMonotonicity,
  sum: bySums,
};
export type WeightMethodName = keyof typeof WEIGHT_METHODS;

const FLIP_METRICS: Record<Metric, { summary: string }> = {
  arithmetic: { summary: "How far the outputs, read as numbers, can move." },
  hamming: { summary: "How many output bits can change." },
};

export const WEIGHT_OPTIONS = {
  method: choice(WEIGHT_METHODS, {
    help: "How weights are bounded. By default, the tightest method that is affordable.",
  }),
  metric: choice(FLIP_METRICS, {
    usual: "arithmetic",
    help: "What a gate's weight measures.",
    setting: { key: "weights.metric" },
  }),
  subgraphInputs: wholeNumber({
    least: 2,
    most: 16,
    usual: 10,
    help: "The largest subgraph that PP-Int and PP-Mon simulate in full, in inputs. Each one more doubles the time and tightens the bounds.",
    setting: { key: "weights.subgraphInputs" },
  }),
};
export type WeightOptions = Partial<Values<typeof WEIGHT_OPTIONS>>;

export interface Weights {
  method: WeightMethodName;
  measures: Measure[];
  /** One for each measure. */
  intervals: Intervals[];
}

/**
 * What is done unasked: exact weights up to these inputs and gate evaluations (some five seconds),
 * and a partition up to these nodes.
 */
const AFFORDABLE = { inputs: 20, evaluations: 1e12, nodes: 250_000 };

/** Some 500 MB of bounds. */
const MOST_CELLS = 30_000_000;

/**
 * Fails if the bounds would fill more than `most` cells of 64 bits. Each node has one for each word,
 * as wide as that word.
 */
export function checkRoom({ size }: Netlist, measures: Measure[], most: number): void {
  const bits = measures.map(({ range }) => bitLength(range));
  if (size * bits.reduce((sum, width) => sum + Math.ceil(width / 64), 0) <= most) return;
  const words =
    measures.length > 1 ? `each of ${measures.length} words` : `a word of ${bits[0]} bits`;
  throw new InputError(
    `Weighing ${size} nodes against ${words} is past Inexact's limit on the size of weights. Use the Hamming metric, or keep most outputs exact.`,
  );
}

export function affordableMethod(netlist: Netlist): WeightMethodName {
  if (netlist.inputCount <= AFFORDABLE.inputs && exactCost(netlist) <= AFFORDABLE.evaluations)
    return "exact";
  return netlist.size <= AFFORDABLE.nodes ? "pp-int" : "sum";
}

/** Bounds, for every named net, the change in the result when the net goes from 0 to 1. */
export function computeWeights(netlist: Netlist, given: WeightOptions, job: Job): Weights {
  const {
    method = affordableMethod(netlist),
    metric,
    subgraphInputs,
  } = withUsual(WEIGHT_OPTIONS, given);
  const measures = measuresOf(netlist, metric);
  checkRoom(netlist, measures, MOST_CELLS);
  return {
    method,
    measures,
    intervals: WEIGHT_METHODS[method].run(netlist, measures, { subgraphInputs }, job),
  };
}
