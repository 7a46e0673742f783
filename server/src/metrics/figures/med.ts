import { type Mean, meanOf, totalOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { MeanMetric } from "../metric";

const weighed = (weigher: Weigher): Mean => weigher.linear(weigher.distanceTerms);

export const med: MeanMetric = {
  kind: "mean",
  title: "mean error distance",
  limit: {
    quantity: "distance",
    percentOf: "range",
    sweep: ({ small, large }) => [small / 4, large / 4],
  },
  engines: {
    simulation: {
      groups: ["distance"],
      found: ({ counts, total }) =>
        meanOf(totalOf(counts.distance.map((count, bit) => count << BigInt(bit))), total),
    },
    sampling: { as: "mean", reach: (worst) => worst, wantsCeiling: true },
    bdd: weighed,
    counting: weighed,
    tables: {
      listsValues: true,
      found: ({ distances, total }) =>
        distances?.values &&
        meanOf(totalOf([...distances.values].map(([value, weight]) => value * weight)), total),
    },
    sat: "declines",
    algebra: "declines",
  },
};
