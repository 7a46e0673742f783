import { abs } from "../../../../common/fraction";
import { passMessages, type Semiring } from "../../engines/counting/tables";
import { GivesWay } from "../../engines/oracle";
import { bitWeight } from "../../netlist/words";
import type { Job } from "../../runtime/job";
import type { ErrorLogic } from "../error-logic";
import { totalOf } from "../findings";

/** Weighted sums over all inputs. */
export interface ErrorSummary {
  total: bigint;
  /** The weight of the inputs with a wrong bit, and the sum of the signed errors. */
  wrong: bigint;
  signed: bigint;
  /** Only for one word. `values` has the weight of each distance, unless there are too many. */
  distances?: {
    largest: { value: bigint; weight: bigint };
    squares: bigint;
    values?: Map<bigint, bigint>;
  };
}

/** A partial signed error D over a set of inputs: all that the final figures need of it. */
interface Summary {
  weight: bigint;
  /** The weight of the inputs with no wrong bit. */
  clean: bigint;
  /** Weighted sums of D and D². */
  first: bigint;
  second: bigint;
  /** The least and the greatest D, each with its weight. */
  low: [bigint, bigint];
  high: [bigint, bigint];
  /** The weight of each D, until there are too many. */
  values?: Map<bigint, bigint>;
}

/** Entries that the distributions of all messages together may have. */
const MOST_VALUES = 3_000_000;

/** Of a word. Each bit's table holds the square of its weight, all before the time is first looked at. */
const MOST_BITS = 8192;

function summary(weight: bigint, error: bigint, isClean: boolean, listsValues: boolean): Summary {
  const values = listsValues ? new Map([[error, weight]]) : undefined;
  return {
    weight,
    clean: isClean ? weight : 0n,
    first: weight * error,
    second: weight * error ** 2n,
    low: [error, weight],
    high: [error, weight],
    values,
  };
}

function summaryRing(listsValues: boolean): Semiring<Summary> {
  let room = MOST_VALUES;
  const extreme = (a: [bigint, bigint], b: [bigint, bigint], takesA: boolean): [bigint, bigint] =>
    a[0] === b[0] ? [a[0], a[1] + b[1]] : takesA ? a : b;
  const joint = (a: [bigint, bigint], b: [bigint, bigint]): [bigint, bigint] => [
    a[0] + b[0],
    a[1] * b[1],
  ];
  const gather = (
    count: number,
    fill: (add: (error: bigint, weight: bigint) => void) => void,
  ): Summary["values"] => {
    if ((room -= count) < 0) return undefined;
    const values = new Map<bigint, bigint>();
    fill((error, weight) => void values.set(error, (values.get(error) ?? 0n) + weight));
    return values;
  };
  return {
    one: summary(1n, 0n, true, listsValues),
    weight: (weight) => summary(weight, 0n, true, listsValues),
    plus: (a, b) => ({
      weight: a.weight + b.weight,
      clean: a.clean + b.clean,
      first: a.first + b.first,
      second: a.second + b.second,
      low: extreme(a.low, b.low, a.low[0] < b.low[0]),
      high: extreme(a.high, b.high, a.high[0] > b.high[0]),
      values:
        a.values &&
        b.values &&
        gather(a.values.size + b.values.size, (add) =>
          [a, b].forEach(({ values }) => values?.forEach((weight, error) => add(error, weight))),
        ),
    }),
    times: (a, b) => ({
      weight: a.weight * b.weight,
      clean: a.clean * b.clean,
      first: a.first * b.weight + a.weight * b.first,
      second: a.second * b.weight + 2n * a.first * b.first + a.weight * b.second,
      low: joint(a.low, b.low),
      high: joint(a.high, b.high),
      values:
        a.values &&
        b.values &&
        gather(a.values.size * b.values.size, (add) =>
          a.values?.forEach((x, i) => b.values?.forEach((y, j) => add(i + j, x * y))),
        ),
    }),
  };
}

/**
 * Error figures by message passing over tables. The paper passes counts, once for each pair of
 * error bits; here the messages carry the error's moments and extremes, so one pass gives them all.
 * Ramprasath et al., "Exact Computation of Error in Approximate Circuits using SAT and Message-Passing Algorithms".
 */
export function byTables(
  { graph, inputs, miter }: ErrorLogic,
  listsValues: boolean,
  job: Job,
): ErrorSummary {
  if (miter.words.some(({ bits }) => bits.length > MOST_BITS)) throw new GivesWay();
  const placeValue = new Map(
    miter.words.flatMap((word) =>
      word.bits.map((bit, position) => [bit, bitWeight(word, position)] as const),
    ),
  );
  const observations = miter.exact.flatMap((exact, bit) => {
    const valueAt = (row: number): Summary =>
      summary(
        1n,
        (placeValue.get(bit) ?? 0n) * BigInt((row >> 1) - (row & 1)),
        row % 3 === 0,
        listsValues,
      );
    return exact === miter.approximate[bit]
      ? []
      : [{ literals: [exact, miter.approximate[bit]], valueAt }];
  });
  const { weight, clean, first, second, low, high, values } = passMessages(
    graph,
    inputs,
    observations,
    summaryRing(listsValues),
    job,
  );
  const found = { total: weight, wrong: weight - clean, signed: first };
  // With several words the distance is no function of their summed error.
  if (miter.words.length > 1) return found;
  const worst = abs(low[0]) > abs(high[0]) ? abs(low[0]) : abs(high[0]);
  const ends = low[0] === high[0] ? [low] : [low, high];
  const largest = {
    value: worst,
    weight: totalOf(ends.map(([error, share]) => (abs(error) === worst ? share : 0n))),
  };
  const distances = new Map<bigint, bigint>();
  for (const [error, share] of values ?? [])
    distances.set(abs(error), (distances.get(abs(error)) ?? 0n) + share);
  return { ...found, distances: { largest, squares: second, values: values && distances } };
}
