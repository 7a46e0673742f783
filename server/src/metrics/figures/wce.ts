import { worstOf } from "../findings";
import { largestBySat } from "../measure/by-sat";
import type { WorstMetric } from "../metric";

export const wce: WorstMetric = {
  kind: "worst",
  title: "worst-case error",
  limit: { quantity: "distance", percentOf: "range", sweep: ({ small, large }) => [small, large] },
  engines: {
    simulation: { groups: ["distance"], found: ({ peaks }) => worstOf(peaks.distance) },
    sampling: { as: "worst" },
    bdd: (weigher) => worstOf(weigher.largest(weigher.logic.distance)),
    counting: "declines",
    tables: { found: ({ distances }) => distances && worstOf(distances.largest) },
    sat: ({ graph, distance }, start, job) => largestBySat(graph, distance, start, job),
    algebra: ({ worst }) => worst,
  },
};
