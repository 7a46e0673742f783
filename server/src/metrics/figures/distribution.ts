import { bitLength } from "../../netlist/bit-vectors";
import { type Bucket, meanFigure, meanOf, MOST_VALUES, totalOf } from "../findings";
import type { Plan, Sums } from "../measure/tally";
import type { Weigher } from "../measure/weigher";
import type { ListMetric } from "../metric";

/** From the weight of the distances that have 0, 1, 2 … bits. */
function inPowersOfTwo(weights: bigint[], total: bigint): Bucket[] {
  return weights.flatMap((weight, length) => {
    const end = 1n << BigInt(length);
    return weight > 0n ? [{ from: end >> 1n, to: end - 1n, share: meanOf(weight, total) }] : [];
  });
}

/** From the weight of each distance: value by value if they are few. */
function ofValues(weights: Map<bigint, bigint>, total: bigint): Bucket[] {
  const present = [...weights]
    .filter(([, weight]) => weight > 0n)
    .sort(([a], [b]) => Number(a - b));
  if (present.length <= MOST_VALUES)
    return present.map(([value, weight]) => ({
      from: value,
      to: value,
      share: meanOf(weight, total),
    }));
  const lengths: bigint[] = [];
  for (const [value, weight] of present)
    lengths[bitLength(value)] = (lengths[bitLength(value)] ?? 0n) + weight;
  return inPowersOfTwo(lengths, total);
}

function simulated({ counts, values, total }: Sums, { isDetailed }: Plan): Bucket[] {
  const zero = total - totalOf(counts.lengths);
  return isDetailed && values.size < MOST_VALUES
    ? ofValues(new Map([[0n, zero], ...values]), total)
    : inPowersOfTwo([zero, ...counts.lengths], total);
}

function weighed(weigher: Weigher): Bucket[] {
  const { lengths, inputs } = weigher.logic;
  return inPowersOfTwo(weigher.weights(lengths), inputs.total);
}

export const distribution: ListMetric<Bucket[]> = {
  kind: "list",
  title: "distribution of the error distance",
  limit: "none",
  report: (buckets) => ({
    distribution: buckets.map(({ from, to, share }) => ({
      from: String(from),
      to: String(to),
      probability: meanFigure(share),
    })),
  }),
  engines: {
    simulation: { groups: ["distance", "lengths"], eachPattern: "wanted", found: simulated },
    sampling: { as: "share" },
    bdd(weigher) {
      const { distance, inputs } = weigher.logic;
      const values = weigher.oracle.values(distance, MOST_VALUES);
      return values ? ofValues(values, inputs.total) : weighed(weigher);
    },
    counting: weighed,
    tables: {
      listsValues: true,
      found: ({ distances, total }) => distances?.values && ofValues(distances.values, total),
    },
    sat: "declines",
    algebra: "declines",
  },
};
