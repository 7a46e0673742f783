import { fraction } from "../../../../common/fraction";
import { isGate, type Netlist } from "../../netlist/netlist";
import { Job } from "../../runtime/job";
import { weightOf } from "../../weights/interval";
import { computeWeights, type WeightMethodName } from "../../weights/weights";
import type { MethodInput } from "../method";
import { editableNodes } from "./edits";

export interface Ranking {
  method: WeightMethodName;
  gates: { node: number; weight: bigint }[];
}

/** The gates that may change, each with its weight in what the budget limits: distance, or wrong bits. */
export function weighGates(input: MethodInput, job: Job, method?: WeightMethodName): Ranking {
  const { netlist } = input;
  const { isBounded, means } = input.problem;
  const ofDistance = isBounded || means.some(({ of }) => of === "distance");
  const metric = ofDistance ? "arithmetic" : "hamming";
  const weights = computeWeights(netlist, { method, metric }, new Job(() => job.stopped));
  const gates = editableNodes(input)
    .filter((node) => isGate(netlist, node))
    .map((node) => ({ node, weight: weightOf(weights.intervals, node) }));
  return { method: weights.method, gates };
}

/** The netlist, with the input probabilities of the trace if there is one. */
export function withWorkload({ netlist, trace }: MethodInput): Netlist {
  if (!trace) return netlist;
  const probabilities = Array.from(trace[0], (_, input) => {
    const ones = trace.reduce((count, vector) => count + vector[input], 0);
    return fraction(BigInt(ones), BigInt(trace.length));
  });
  return { ...netlist, probabilities };
}
