import { type Mean, meanOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { MeanMetric } from "../metric";

const weighed = (weigher: Weigher): Mean =>
  weigher.mean(weigher.weights([weigher.logic.anyWrong])[0]);

export const er: MeanMetric = {
  kind: "mean",
  title: "error rate",
  limit: { quantity: "wrong", percentOf: "inputs", sweep: () => [0.01, 0.75] },
  engines: {
    simulation: {
      groups: ["anyWrong"],
      found: ({ counts, total }) => meanOf(counts.anyWrong[0], total),
    },
    sampling: { as: "share" },
    bdd: weighed,
    counting: weighed,
    tables: { found: ({ wrong, total }) => meanOf(wrong, total) },
    sat: "declines",
    algebra: "declines",
  },
};
