import { type Mean, meanFigure, meanOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { ListMetric } from "../metric";

const weighed = (weigher: Weigher): Mean[] =>
  weigher.weights(weigher.logic.wrong).map((weight) => weigher.mean(weight));

export const bits: ListMetric<Mean[]> = {
  kind: "list",
  title: "error rate of each output",
  limit: "none",
  report: (rates, outputNames) => ({
    bitErrorRates: Object.fromEntries(
      rates.map((rate, bit) => [outputNames[bit], meanFigure(rate)]),
    ),
  }),
  engines: {
    simulation: {
      groups: ["wrong"],
      found: ({ counts, total }) => counts.wrong.map((count) => meanOf(count, total)),
    },
    sampling: { as: "share" },
    bdd: weighed,
    counting: weighed,
    tables: "declines",
    sat: "declines",
    algebra: "declines",
  },
};
