import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import type { Intervals, Measure } from "./interval";
import type { WeightMethod } from "./method";
import { partitioned } from "./partitioned";
import { propagate, type Rules } from "./propagate";
import { largestSum, type Subgraph } from "./subgraph";

export const INTERVAL_RULES: Rules = {
  through: (changes, { low, high }, words) => [
    -largestSum(changes, (output) => [-low[output], high[output]], words),
    largestSum(changes, (output) => [high[output], -low[output]], words),
  ],
  join: (a, b) => [a[0] + b[0], a[1] + b[1]],
};

/**
 * Bounds f(net = 1) − f(net = 0) over all inputs, for every net.
 * Scarabottolo et al., "A Formal Framework for Maximum Error Estimation in Approximate Logic Synthesis".
 */
export function ppInt(
  netlist: Netlist,
  measure: Measure,
  subgraphs: Subgraph[],
  job: Job,
): Intervals {
  return propagate(netlist, measure, subgraphs, INTERVAL_RULES, job);
}

export const byIntervals: WeightMethod = {
  title: "PP-Int weights",
  summary: "Partition and propagate, with intervals.",
  run: partitioned(ppInt),
};
