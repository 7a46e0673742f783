// Everything that the editor shows about a netlist's gates, cheapest first.
import type { Cost } from "../../../common/approximation";
import type { LibraryCost } from "../../../common/results";
import { bitLength } from "../netlist/bit-vectors";
import { costOf } from "../netlist/cost/area";
import type { Netlist } from "../netlist/netlist";
import type { Task } from "../runtime/workers";
import { feedsKeptOutput, measuresOf, type Metric, weightOf } from "./interval";
import { libraryCost } from "./library-cost";
import { type Probabilities, signalProbabilities } from "./probability";
import { sampledIntervals } from "./simulated";
import { affordableMethod, computeWeights, type Weights } from "./weights";

export interface AnalysisRequest {
  netlist: Netlist;
  metric: Metric;
  subgraphInputs: number;
}

/** The parts arrive one after another, as progress. */
export interface Analysis {
  cost?: Partial<Cost>;
  libraryCost?: LibraryCost;
  /** For each node, the bits of its tightest weight so far, as a share of those of the range. */
  heat?: Float32Array;
  /** By PP-Int, or by sum propagation on a huge netlist. */
  bound?: Weights;
  /** Marks the nodes that reach an output which must stay exact. */
  feedsKeptOutput?: Uint8Array;
  probabilities?: Probabilities;
  exact?: Weights;
  /** Where the exact intervals are out of reach: the widest effects that simulation met. */
  sampled?: { weights: bigint[]; patterns: number };
}

/** In nodes. Sampling every gate takes time in the square of the size; the others, memory. */
const LARGEST = { sampled: 40_000, simulated: 400_000 };

/** Nodes times outputs. Sampling reads every output after each flip. */
const MOST_SAMPLED_BITS = 100_000_000;

export const analysisTask: Task<AnalysisRequest, void, Analysis> = {
  name: "analysis",
  run({ netlist, metric, subgraphInputs }, job) {
    const best = affordableMethod(netlist);
    const method = best === "sum" ? "sum" : "pp-int";
    const bound = computeWeights(netlist, { method, metric, subgraphInputs }, job);
    const kept = feedsKeptOutput(netlist);
    job.report({ bound, feedsKeptOutput: kept, heat: heatOf(bound, kept) });
    if (netlist.size > LARGEST.simulated) return;
    const probabilities = signalProbabilities(netlist, job);
    job.report({
      cost: costOf(netlist),
      libraryCost: libraryCost(netlist, probabilities),
      probabilities,
    });
    if (best === "exact") {
      const exact = computeWeights(netlist, { method: best, metric }, job);
      job.report({ exact, heat: heatOf(exact, kept) });
    } else if (
      netlist.size <= LARGEST.sampled &&
      netlist.size * netlist.outputs.length <= MOST_SAMPLED_BITS
    ) {
      const { intervals, patterns } = sampledIntervals(netlist, measuresOf(netlist, metric), job);
      job.report({
        sampled: { weights: netlist.names.map((_, node) => weightOf(intervals, node)), patterns },
      });
    }
  },
};

function heatOf({ measures, intervals }: Weights, kept: Uint8Array): Float32Array {
  const bits = Math.max(1, bitLength(measures.reduce((sum, { range }) => sum + range, 0n)));
  return Float32Array.from(kept, (isKept, node) =>
    isKept ? 1 : bitLength(weightOf(intervals, node)) / bits,
  );
}
