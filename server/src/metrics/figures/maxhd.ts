import { worstOf } from "../findings";
import { largestBySat } from "../measure/by-sat";
import type { WorstMetric } from "../metric";

export const maxhd: WorstMetric = {
  kind: "worst",
  title: "largest Hamming distance",
  limit: { quantity: "flips", percentOf: "nothing", sweep: ({ bits }) => [1, bits / 2] },
  engines: {
    simulation: { groups: ["hamming"], found: ({ peaks }) => worstOf(peaks.hamming) },
    sampling: { as: "worst" },
    bdd: (weigher) => worstOf(weigher.largest(weigher.logic.hamming)),
    counting: "declines",
    tables: "declines",
    sat: ({ graph, hamming }, start, job) => largestBySat(graph, hamming, start, job),
    algebra: "declines",
  },
};
