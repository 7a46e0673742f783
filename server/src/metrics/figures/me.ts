import { type Mean, meanOf, totalOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { MeanMetric } from "../metric";

const weighed = (weigher: Weigher): Mean => weigher.linear(weigher.logic.terms);

export const me: MeanMetric<"none"> = {
  kind: "mean",
  title: "mean signed error",
  limit: "none",
  engines: {
    simulation: {
      groups: ["terms"],
      found: ({ counts, total }, { termWeights }) =>
        meanOf(totalOf(counts.terms.map((count, term) => count * termWeights[term])), total),
    },
    sampling: { as: "mean", reach: (worst) => worst, isSigned: true },
    bdd: weighed,
    counting: weighed,
    tables: { found: ({ signed, total }) => meanOf(signed, total) },
    sat: "declines",
    algebra: "declines",
  },
};
