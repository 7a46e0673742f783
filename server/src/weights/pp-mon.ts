import { abs } from "../../../common/fraction";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { type Intervals, max, type Measure } from "./interval";
import type { WeightMethod } from "./method";
import { partitioned } from "./partitioned";
import { INTERVAL_RULES } from "./pp-int";
import { type Label, propagate, type Rules } from "./propagate";
import type { Subgraph } from "./subgraph";

function weightOfLabel([low, high]: Label): bigint {
  return max(abs(low), abs(high));
}

/** Keeps of an interval only what a weight and a tag can say. */
function tagged(label: Label): Label {
  const [low, high] = label;
  if (low === high) return label;
  if (low >= 0n) return [0n, high];
  if (high <= 0n) return [low, 0n];
  return [-weightOfLabel(label), weightOfLabel(label)];
}

const MONOTONICITY_RULES: Rules = {
  through: (changes, outputs, words) => tagged(INTERVAL_RULES.through(changes, outputs, words)),
  join: (a, b) => {
    const weight = weightOfLabel(a) + weightOfLabel(b);
    return [-weight, weight];
  },
};

/**
 * PP-Mon labels a net with a weight w and a tag, written here as the interval they stand for:
 * strict is [w, w], non-strict [0, w] and non-monotonic [−w, w]. Summing these is the paper's
 * Eq. 14 with its non-monotonic terms outside the absolute value, where they cannot cancel.
 *
 * A net is strict only if it always moves the result by exactly w. The paper also calls it strict
 * when it always moves it upwards, but then subtracts w, which can be more than the net gives.
 */
export function ppMon(
  netlist: Netlist,
  measure: Measure,
  subgraphs: Subgraph[],
  job: Job,
): Intervals {
  return propagate(netlist, measure, subgraphs, MONOTONICITY_RULES, job);
}

export const byMonotonicity: WeightMethod = {
  title: "PP-Mon weights",
  summary: "Partition and propagate, with monotonicity.",
  run: partitioned(ppMon),
};
