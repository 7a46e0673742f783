import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { type Intervals, max, type Measure, min } from "./interval";
import type { WeightMethod } from "./method";
import { partition } from "./partition";
import type { Subgraph } from "./subgraph";

/** Nodes. Up to this many, a second partition is tried as well. */
const TWO_PARTITIONS = 10_000;

type Propagation = (
  netlist: Netlist,
  measure: Measure,
  subgraphs: Subgraph[],
  job: Job,
) => Intervals;

/** Partitions a netlist, and lets `propagate` carry bounds through its subgraphs. */
export function partitioned(propagate: Propagation): WeightMethod["run"] {
  return (netlist, measures, { subgraphInputs: maxInputs }, job) => {
    const orders = netlist.size <= TWO_PARTITIONS ? [true, false] : [true];
    const partitions = orders.map((readersFirst) =>
      partition(netlist, { maxInputs, readersFirst }, job),
    );
    return measures.map((measure) =>
      partitions.map((subgraphs) => propagate(netlist, measure, subgraphs, job)).reduce(intersect),
    );
  };
}

/** Each partition gives a sound bound, so their common part is one too. */
function intersect(a: Intervals, b: Intervals): Intervals {
  return {
    low: a.low.map((low, node) => max(low, b.low[node])),
    high: a.high.map((high, node) => min(high, b.high[node])),
  };
}
