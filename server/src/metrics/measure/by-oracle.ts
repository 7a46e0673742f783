// Error figures from an engine that weighs conjunctions: BDDs, or model counting.
import { fraction } from "../../../../common/fraction";
import type { BddOracle } from "../../engines/bdd/bdd-oracle";
import type { Oracle } from "../../engines/oracle";
import { FALSE, type Literal } from "../../netlist/xag";
import type { ErrorLogic, Term } from "../error-logic";
import { bucketOf, type Findings, type Mean, type MetricName, MOST_VALUES } from "../findings";
import { singleValues } from "./tally";

/** One figure, and any that come with it; none if an oracle cannot give it. */
export function askOracle(
  oracle: Oracle,
  logic: ErrorLogic,
  metric: MetricName,
  known: Findings,
): Findings {
  const mean = (sum: bigint): Mean => ({ value: fraction(sum, logic.inputs.total) });
  const weights = (literals: Literal[]): bigint[] => {
    oracle.prepare(literals);
    return literals.map((literal) => oracle.weigh([literal]));
  };
  const linear = (terms: Term[]): Mean =>
    mean(
      weights(terms.map((term) => term.literal)).reduce(
        (sum, weight, index) => sum + weight * terms[index].weight,
        0n,
      ),
    );
  const planes = logic.distance
    .map((literal, bit) => ({ literal, weight: 1n << BigInt(bit) }))
    .filter(({ literal }) => literal !== FALSE);
  switch (metric) {
    case "er":
      return { er: mean(weights([logic.anyWrong])[0]) };
    case "med":
      return { med: linear(planes) };
    case "me":
      return { me: linear(logic.terms) };
    case "bits":
    case "mhd": {
      const counts = weights(logic.wrong);
      return { bits: counts.map(mean), mhd: mean(counts.reduce((sum, count) => sum + count, 0n)) };
    }
    case "mse":
      // With one word the square of the signed error will do, and its terms need no subtractor.
      return {
        mse: mean(weighSquare(oracle, logic.miter.words.length === 1 ? logic.terms : planes)),
      };
    case "distribution": {
      const counts = weights(logic.lengths);
      return {
        distribution: counts.flatMap((count, bits) =>
          count > 0n ? [bucketOf(bits, mean(count))] : [],
        ),
      };
    }
    case "pwce": {
      if (!known.wce?.isProved) return {};
      const { value } = known.wce;
      oracle.prepare(logic.distance);
      return {
        pwce: mean(
          oracle.weigh(
            logic.distance.map((literal, bit) => literal ^ Number(~(value >> BigInt(bit)) & 1n)),
          ),
        ),
      };
    }
    default:
      return {};
  }
}

function weighSquare(oracle: Oracle, all: Term[]): bigint {
  oracle.prepare(all.map((term) => term.literal));
  const terms = all.filter(({ literal }) => oracle.weigh([literal]) !== 0n);
  let sum = 0n;
  terms.forEach((a, index) => {
    const earlier = terms
      .slice(0, index)
      .reduce((row, b) => row + b.weight * oracle.weigh([a.literal, b.literal]), 0n);
    sum += a.weight * (2n * earlier + a.weight * oracle.weigh([a.literal]));
  });
  return sum;
}

/** BDDs can also maximise, and list the single values of a distribution. */
export function askBdds(
  oracle: BddOracle,
  logic: ErrorLogic,
  metric: MetricName,
  known: Findings,
): Findings {
  oracle.tidy();
  if (metric === "wce" || metric === "pwce" || metric === "maxhd") {
    const { value, weight, pattern } = oracle.largest(
      metric === "maxhd" ? logic.hamming : logic.distance,
    );
    const worst = { value, pattern, isProved: true };
    return metric === "maxhd"
      ? { maxhd: worst }
      : { wce: worst, pwce: { value: fraction(weight, logic.inputs.total) } };
  }
  const values = metric === "distribution" ? oracle.values(logic.distance, MOST_VALUES) : undefined;
  return values
    ? { distribution: singleValues(values, logic.inputs.total) }
    : askOracle(oracle, logic, metric, known);
}
