import { meanOf } from "../findings";
import type { MeanMetric } from "../metric";

export const pwce: MeanMetric<"none"> = {
  kind: "mean",
  title: "probability of the worst case",
  limit: "none",
  engines: {
    simulation: {
      groups: ["distance"],
      found: ({ peaks: { distance }, total }) =>
        meanOf(distance.value === 0n ? total : distance.weight, total),
    },
    sampling: { as: "share", ofWorstCase: true },
    bdd: (weigher) => weigher.mean(weigher.largest(weigher.logic.distance).weight),
    counting: (weigher, worst) =>
      worst?.isProved ? weigher.shareWhere(weigher.logic.distance, worst.value) : undefined,
    tables: {
      found: ({ distances, total }) => distances && meanOf(distances.largest.weight, total),
    },
    sat: "declines",
    algebra: "declines",
  },
};
