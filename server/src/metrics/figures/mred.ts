import { fraction } from "../../../../common/fraction";
import { type Mean, meanOf } from "../findings";
import { MOST_DENOMINATORS, type Sums } from "../measure/tally";
import type { MeanMetric } from "../metric";

/** Past this, the exact fraction is too long to find or to print. */
const MOST_DENOMINATOR_BITS = 50_000;

function exactly({ relative, total }: Sums): Mean | undefined {
  if (relative.size > MOST_DENOMINATORS) return undefined;
  const limit = 1n << BigInt(MOST_DENOMINATOR_BITS);
  let [numerator, denominator] = [0n, 1n];
  for (const [exact, sum] of relative) {
    const missing = fraction(denominator % exact, exact).denominator;
    if (missing > 1n) [numerator, denominator] = [numerator * missing, denominator * missing];
    if (denominator > limit) return undefined;
    numerator += sum * (denominator / exact);
  }
  return meanOf(numerator, denominator * total);
}

function roughly({ relative, total }: Sums): number {
  return (
    [...relative].reduce((sum, [exact, distances]) => sum + Number(distances) / Number(exact), 0) /
    Number(total)
  );
}

export const mred: MeanMetric = {
  kind: "mean",
  title: "mean relative error distance",
  limit: { quantity: "relative", percentOf: "result", sweep: () => [0.001, 0.25] },
  engines: {
    simulation: { groups: ["distance", "exactMagnitude"], eachPattern: "needed", found: exactly },
    sampling: { as: "mean", reach: () => 1, roughly },
    bdd: "declines",
    counting: "declines",
    tables: "declines",
    sat: "declines",
    algebra: "declines",
  },
};
