import { type Mean, meanOf, totalOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { MeanMetric } from "../metric";

const weighed = (weigher: Weigher): Mean =>
  weigher.mean(totalOf(weigher.weights(weigher.logic.wrong)));

export const mhd: MeanMetric = {
  kind: "mean",
  title: "mean Hamming distance",
  limit: { quantity: "flips", percentOf: "nothing", sweep: ({ bits }) => [0.05, bits / 4] },
  engines: {
    simulation: {
      groups: ["wrong"],
      found: ({ counts, total }) => meanOf(totalOf(counts.wrong), total),
    },
    sampling: { as: "mean", reach: (_, outputs) => outputs },
    bdd: weighed,
    counting: weighed,
    tables: "declines",
    sat: "declines",
    algebra: "declines",
  },
};
