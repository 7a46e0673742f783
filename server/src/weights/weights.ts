import type { Netlist } from "../netlist/netlist";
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
  return {
    method,
    measures,
    intervals: WEIGHT_METHODS[method].run(netlist, measures, { subgraphInputs }, job),
  };
}
