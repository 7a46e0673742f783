import { type Fraction, parseFraction, toNumber } from "../../../../common/fraction";
import { Random } from "../../engines/random";
import { fillVaried } from "../../engines/simulation/patterns";
import { outputRange } from "../../netlist/words";
import type { Job } from "../../runtime/job";
import type { ErrorLogic } from "../error-logic";
import { type Finding, type Mean, meanOf, type Worst } from "../findings";
import { enginesOf, findEach, type Findings, type MetricName } from "../metrics";
import { planFor } from "./by-simulation";
import { isLate } from "./lateness";
import { addSums, emptySums, Tally } from "./tally";

const BATCHES = { least: 16, most: 4096 };
/** The normal quantile of 99%, and Student's for the fewest batches. */
const [Z, T] = [2.576, 2.947];
/** An event that a sample of n never showed is rarer than this over n, with 99.5% confidence. */
const UNSEEN = 5.3;

/** The largest value of a mean's quantity whose sums stay within a double. */
const MOST_REACH = 1e300;

/** Counted time for a pattern: for each input that is drawn, and for looking at it alone. */
const PATTERN_MS = { input: 1e-6, detailed: 1e-3 };

/** What is proved of the error distance: its worst case, or a bound on that. */
interface Proved {
  largest?: bigint;
  ceiling?: bigint;
}

/**
 * Estimates by random inputs, with 99% intervals: Wilson's for a share, and for a mean the spread
 * between batches, widened for errors too rare to have been seen. What is proved bounds those.
 */
export function sample(
  logic: ErrorLogic,
  metrics: MetricName[],
  { largest, ceiling }: Proved,
  seed: number,
  job: Job,
): Findings {
  const range = outputRange(logic.miter.words);
  const worst = Number(largest ?? ceiling ?? range);
  // An interval is found in doubles, which the errors of a word of hundreds of bits can overflow.
  const wanted = [...new Set<MetricName>([...metrics, "wce"])].filter((name) => {
    const { sampling } = enginesOf(name);
    if (sampling.as !== "mean") return true;
    const reach = sampling.roughly ? Number(range) : sampling.reach(worst, logic.wrong.length);
    return reach < MOST_REACH;
  });
  const isDetailed = wanted.some((name) => enginesOf(name).simulation.eachPattern === "needed");
  const plan = planFor(logic, wanted, isDetailed);
  const tally = new Tally(plan, 0);
  const random = new Random(seed);
  const rows = Array.from({ length: plan.graph.inputCount }, (_, input) =>
    tally.block.inputRow(input),
  );
  const biases = logic.inputs.probabilities.map(toNumber);
  const sums = emptySums(plan);
  const batches = new Map(wanted.map((name): [MetricName, number[]] => [name, []]));
  const batchMs =
    tally.block.patternCount *
    (rows.length * PATTERN_MS.input + (plan.isDetailed ? PATTERN_MS.detailed : 0));
  for (
    let batch = 0;
    batch < BATCHES.least || (batch < BATCHES.most && !job.spend(batchMs));
    batch++
  ) {
    if (batch > 0 && isLate(plan.graph, job)) break;
    rows.forEach((row, input) => random.fill(row, biases[input]));
    tally.sums = emptySums(plan);
    tally.add();
    for (const [name, means] of batches) {
      const { sampling, simulation } = enginesOf(name);
      if (sampling.as === "mean")
        means.push(
          sampling.roughly?.(tally.sums) ??
            toNumber((simulation.found(tally.sums, plan) as Mean).value),
        );
    }
    addSums(sums, { ...tally.sums, relative: new Map(), values: new Map() });
  }

  const count = Number(sums.total);
  const estimates = findEach(wanted, ({ sampling, simulation }, name) => {
    const seen = (): Finding | undefined => simulation.found(sums, { ...plan, isDetailed: false });
    if (sampling.as === "worst") return undefined;
    if (sampling.as === "share") {
      const missesWorstCase = sampling.ofWorstCase && sums.peaks.distance.value !== largest;
      if (missesWorstCase && largest === undefined) return undefined;
      return withWilson(missesWorstCase ? meanOf(0n, 1n) : (seen() as Shares), count);
    }
    const means = batches.get(name) ?? [];
    if (means.length < BATCHES.least) return undefined;
    const { mean, spread } = spreadOf(means);
    const unseen = (sampling.reach(worst, logic.wrong.length) * UNSEEN) / count;
    return {
      value: sampling.roughly ? (parseFraction(String(mean)) as Fraction) : (seen() as Mean).value,
      interval: [
        sampling.isSigned ? mean - spread - unseen : Math.max(0, mean - spread),
        mean + spread + unseen,
      ],
    };
  });

  // Worst cases hide among long carry chains, which uniform inputs almost never make.
  tally.sums = { ...emptySums(plan), peaks: sums.peaks };
  for (let batch = 0; batch < 4 && !isLate(plan.graph, job); batch++) {
    fillVaried(rows, random);
    tally.add();
  }
  return findEach(wanted, ({ sampling, simulation }, name) =>
    sampling.as === "worst"
      ? { ...(simulation.found(sums, plan) as Worst), isProved: false }
      : estimates[name],
  );
}

/** The mean of the batches' means, and half the width of its interval. */
function spreadOf(values: number[]): { mean: number; spread: number } {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  // A power of two, so that the squares of huge values fit and no digit changes.
  const scale = values.some((value) => Math.abs(value) > 2 ** 400) ? 2 ** 500 : 1;
  const variance =
    values.reduce((sum, value) => sum + ((value - mean) / scale) ** 2, 0) / (values.length - 1);
  return { mean, spread: T * scale * Math.sqrt(variance / values.length) };
}

type Shares = Exclude<Finding, Worst>;

function withWilson(shares: Shares, count: number): Shares {
  for (const one of [shares].flat()) {
    const share = "share" in one ? one.share : one;
    share.interval = wilson(toNumber(share.value), count);
  }
  return shares;
}

function wilson(share: number, count: number): [number, number] {
  const centre = share + Z ** 2 / (2 * count);
  const half = Z * Math.sqrt((share * (1 - share)) / count + Z ** 2 / (4 * count ** 2));
  const scale = 1 + Z ** 2 / count;
  return [share === 0 ? 0 : (centre - half) / scale, share === 1 ? 1 : (centre + half) / scale];
}
