import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { type Intervals, max, type Measure, measuresOf, type Metric, min } from "./interval";
import { partition } from "./partition";
import { ppInt } from "./pp-int";
import { ppMon } from "./pp-mon";
import { exactCost, exactIntervals } from "./simulated";
import { sumPropagation } from "./sum";

export const WEIGHT_METHODS = ["exact", "pp-int", "pp-mon", "sum"] as const;
export type WeightMethod = (typeof WEIGHT_METHODS)[number];

export const SUBGRAPH_INPUTS = { least: 2, usual: 10, most: 16 };

export interface WeightOptions {
  /** By default, the tightest that is affordable. */
  method?: WeightMethod;
  metric?: Metric;
  /** The largest subgraph of PP-Int and PP-Mon, in inputs. */
  subgraphInputs?: number;
}

export interface Weights {
  method: WeightMethod;
  measures: Measure[];
  /** One for each measure. */
  intervals: Intervals[];
}

const EXACT_INPUTS = { unasked: 20, most: 32 };
/** Gate evaluations: some five seconds. */
const AFFORDABLE_EXACT = 1e12;
/** Nodes. Up to the first a second partition is tried as well; past the second, none unasked. */
const [TWO_PARTITIONS, AFFORDABLE_PARTITION] = [10_000, 250_000];

export function affordableMethod(netlist: Netlist): WeightMethod {
  if (netlist.inputCount <= EXACT_INPUTS.unasked && exactCost(netlist) <= AFFORDABLE_EXACT)
    return "exact";
  return netlist.size <= AFFORDABLE_PARTITION ? "pp-int" : "sum";
}

/** Bounds, for every named net, the change in the result when the net goes from 0 to 1. */
export function computeWeights(netlist: Netlist, options: WeightOptions, job: Job): Weights {
  const method = options.method ?? affordableMethod(netlist);
  const measures = measuresOf(netlist, options.metric ?? "arithmetic");
  if (method === "sum") {
    return {
      method,
      measures,
      intervals: measures.map((measure) => sumPropagation(netlist, measure)),
    };
  }
  if (method === "exact") {
    if (netlist.inputCount > EXACT_INPUTS.most) {
      const limit = `Exact weights try every input, so they need at most ${EXACT_INPUTS.most} inputs`;
      throw new InputError(`${limit}, and this circuit has ${netlist.inputCount}. Use pp-int.`);
    }
    return { method, measures, intervals: exactIntervals(netlist, measures, job) };
  }
  const maxInputs = options.subgraphInputs ?? SUBGRAPH_INPUTS.usual;
  const partitions = (netlist.size <= TWO_PARTITIONS ? [true, false] : [true]).map((readersFirst) =>
    partition(netlist, { maxInputs, readersFirst }, job),
  );
  const label = method === "pp-int" ? ppInt : ppMon;
  const intervals = measures.map((measure) =>
    partitions.map((subgraphs) => label(netlist, measure, subgraphs, job)).reduce(intersect),
  );
  return { method, measures, intervals };
}

/** Each partition gives a sound bound, so their common part is one too. */
function intersect(a: Intervals, b: Intervals): Intervals {
  return {
    low: a.low.map((low, node) => max(low, b.low[node])),
    high: a.high.map((high, node) => min(high, b.high[node])),
  };
}
