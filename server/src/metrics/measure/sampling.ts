import { type Fraction, parseFraction, toNumber } from "../../../../common/fraction";
import { Random } from "../../engines/random";
import { fillVaried } from "../../engines/simulation/patterns";
import { outputRange } from "../../netlist/words";
import type { Job } from "../../runtime/job";
import type { ErrorLogic } from "../error-logic";
import type { Findings, Mean, MetricName } from "../findings";
import { addSums, emptySums, findingsOf, planFor, type Sums, Tally } from "./tally";

const BATCHES = { least: 16, most: 4096 };
/** The normal quantile of 99%, and Student's for the fewest batches. */
const [Z, T] = [2.576, 2.947];
/** An event that a sample of n never showed is rarer than this over n, with 99.5% confidence. */
const UNSEEN = 5.3;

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
  const wanted = [...new Set<MetricName>([...metrics, "wce"])];
  const plan = planFor(logic, wanted, metrics.includes("mred"));
  const linear = {
    ...plan,
    metrics: wanted.filter((name) => ["med", "mse", "mhd", "me"].includes(name)),
  };
  const tally = new Tally(plan, 0);
  const random = new Random(seed);
  const rows = Array.from({ length: plan.graph.inputCount }, (_, input) =>
    tally.block.inputRow(input),
  );
  const biases = logic.inputs.probabilities.map(toNumber);
  const sums = emptySums(plan);
  const batches: Partial<Record<MetricName, number>>[] = [];
  while (batches.length < BATCHES.least || (batches.length < BATCHES.most && !job.stopped)) {
    rows.forEach((row, input) => random.fill(row, biases[input]));
    tally.sums = emptySums(plan);
    tally.add();
    const means = Object.entries(findingsOf(linear, tally.sums)).map(([name, mean]) => [
      name,
      toNumber((mean as Mean).value),
    ]);
    batches.push({ ...Object.fromEntries(means), mred: relativeMean(tally.sums) });
    addSums(sums, { ...tally.sums, relative: new Map(), values: new Map() });
  }
  const found = findingsOf(
    { ...plan, metrics: wanted.filter((name) => name !== "mred"), isDetailed: false },
    sums,
  );
  const count = Number(sums.total);
  const worst = Number(largest ?? ceiling ?? outputRange(logic.miter.words));
  const reach = { med: worst, mse: worst ** 2, me: worst, mhd: logic.wrong.length, mred: 1 };
  for (const name of ["med", "mse", "mhd", "me", "mred"] as const) {
    if (!wanted.includes(name)) continue;
    const values = batches.map((batch) => batch[name] ?? 0);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    const variance =
      values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
    const [spread, unseen] = [
      T * Math.sqrt(variance / values.length),
      (reach[name] * UNSEEN) / count,
    ];
    const low = name === "me" ? mean - spread - unseen : Math.max(0, mean - spread);
    found[name] = {
      value: found[name]?.value ?? (parseFraction(String(mean)) as Fraction),
      interval: [low, mean + spread + unseen],
    };
  }
  if (found.pwce && found.wce?.value !== largest)
    found.pwce = largest === undefined ? undefined : { value: { numerator: 0n, denominator: 1n } };
  for (const share of [
    found.er,
    found.pwce,
    ...(found.bits ?? []),
    ...(found.distribution ?? []).map((bucket) => bucket.share),
  ]) {
    if (share) share.interval = wilson(toNumber(share.value), count);
  }
  // Worst cases hide among long carry chains, which uniform inputs almost never make.
  tally.sums = { ...emptySums(plan), peaks: sums.peaks };
  for (let batch = 0; batch < 4; batch++) {
    fillVaried(rows, random);
    tally.add();
  }
  for (const [name, { value, pattern }] of [
    ["wce", sums.peaks.distance],
    ["maxhd", sums.peaks.hamming],
  ] as const) {
    if (wanted.includes(name)) found[name] = { value, pattern, isProved: false };
  }
  return found;
}

function relativeMean({ relative, total }: Sums): number {
  return (
    [...relative].reduce((sum, [exact, distances]) => sum + Number(distances) / Number(exact), 0) /
    Number(total)
  );
}

function wilson(share: number, count: number): [number, number] {
  const centre = share + Z ** 2 / (2 * count);
  const half = Z * Math.sqrt((share * (1 - share)) / count + Z ** 2 / (4 * count ** 2));
  const scale = 1 + Z ** 2 / count;
  return [share === 0 ? 0 : (centre - half) / scale, share === 1 ? 1 : (centre + half) / scale];
}

/** The exact figures of the user's own input vectors, each counted once. */
export function measureTrace(
  logic: ErrorLogic,
  metrics: MetricName[],
  patterns: Uint8Array[],
): Findings {
  const plan = planFor(logic, metrics, true);
  const tally = new Tally(plan, 0, 1);
  const { block } = tally;
  let approximateRelative = 0;
  for (let first = 0; first < patterns.length; first += block.patternCount) {
    // The last block is filled up with repeats, of weight 0.
    const slots = Array.from({ length: block.patternCount }, (_, slot) => first + slot);
    if (first + block.patternCount > patterns.length)
      tally.setWeights(slots.map((slot) => BigInt(slot < patterns.length)));
    slots.forEach((slot, at) =>
      (patterns[slot] ?? patterns[0]).forEach((bit, input) =>
        block.kernel.setBit(block.rowSignal((input + 1) * 2), at, bit),
      ),
    );
    const earlier = tally.sums;
    tally.sums = emptySums(plan);
    tally.add();
    approximateRelative += (relativeMean(tally.sums) * Number(tally.sums.total)) / patterns.length;
    tally.sums = addSums(earlier, tally.sums);
  }
  const found = findingsOf(plan, tally.sums);
  if (metrics.includes("mred") && !found.mred) {
    // Its fraction is too long to give, so only rounding stands between this and the truth.
    found.mred = {
      value: parseFraction(String(approximateRelative)) as Fraction,
      interval: [approximateRelative * (1 - 1e-9), approximateRelative * (1 + 1e-9)],
    };
  }
  return found;
}
