import { type Mean, meanOf } from "../findings";
import type { Weigher } from "../measure/weigher";
import type { MeanMetric } from "../metric";

/** With one word the square of the signed error will do, and its terms need no subtractor. */
function weighed(weigher: Weigher): Mean {
  const { miter, terms } = weigher.logic;
  return weigher.square(miter.words.length === 1 ? terms : weigher.distanceTerms);
}

export const mse: MeanMetric = {
  kind: "mean",
  title: "mean squared error",
  limit: {
    quantity: "square",
    percentOf: "nothing",
    sweep: ({ small, large }) => [small ** 2 / 8, large ** 2 / 8],
  },
  engines: {
    simulation: {
      groups: ["distance"],
      squares: true,
      found: ({ square, total }) => meanOf(square, total),
    },
    sampling: { as: "mean", reach: (worst) => worst ** 2, wantsCeiling: true },
    bdd: weighed,
    counting: weighed,
    tables: { found: ({ distances, total }) => distances && meanOf(distances.squares, total) },
    sat: "declines",
    algebra: "declines",
  },
};
