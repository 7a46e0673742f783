// Weights as the JSON that users see.
import type { Netlist } from "../netlist/netlist";
import { describeWords } from "../netlist/words";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { feedsKeptOutput, type Intervals, measuresOf, type Metric, weightOf } from "./interval";
import { checkRoom, computeWeights, type WeightMethodName, type WeightOptions } from "./weights";

type Bounds = Record<"weight" | "low" | "high", string>;

interface NetWeight extends Bounds {
  /** Only where there are several words. */
  words?: Record<string, Bounds>;
  feedsKeptOutput?: true;
}

export interface WeightReport {
  method: WeightMethodName;
  metric: Metric;
  reading: string;
  /** Inputs first. A list, since an object would sort the nets that are named by numbers. */
  nets: [string, NetWeight][];
}

/** More would not fit the longest string that the JSON can be. */
const MOST_REPORTED_CELLS = 6_000_000;

function boundsOf(parts: Intervals[], node: number): Bounds {
  return {
    weight: String(weightOf(parts, node)),
    low: String(parts.reduce((sum, { low }) => sum + low[node], 0n)),
    high: String(parts.reduce((sum, { high }) => sum + high[node], 0n)),
  };
}

function weightReport(netlist: Netlist, options: WeightOptions, job: Job): WeightReport {
  const { metric = "arithmetic" } = options;
  checkRoom(netlist, measuresOf(netlist, metric), MOST_REPORTED_CELLS);
  const { method, measures, intervals } = computeWeights(netlist, options, job);
  const kept = metric === "arithmetic" ? feedsKeptOutput(netlist) : [];
  const nets = netlist.names.flatMap((name, node): WeightReport["nets"] => {
    if (name === "") return [];
    const net: NetWeight = boundsOf(intervals, node);
    if (measures.length > 1) {
      net.words = Object.fromEntries(
        measures.map((measure, index) => [measure.name, boundsOf([intervals[index]], node)]),
      );
    }
    if (kept[node]) net.feedsKeptOutput = true;
    return [[name, net]];
  });
  return { method, metric, reading: describeWords(netlist.words, netlist.outputNames), nets };
}

export const weightReportTask: Task<WeightOptions & { netlist: Netlist }, WeightReport> = {
  name: "weight-report",
  // Half of the weights are of no use, so running out of time cancels it.
  run: ({ netlist, ...options }, job) => weightReport(netlist, options, new Job(() => job.stopped)),
};
