// Error figures of two whole designs, by clocked simulation.
import type { FigureName } from "../../../../common/choices";
import type { ErrorFigures, Figure } from "../../../../common/figures";
import { type Fraction, parseFraction } from "../../../../common/fraction";
import { allOf } from "../../datapath/conditions";
import type { Design } from "../../datapath/design";
import { Random } from "../../engines/random";
import { constantVector } from "../../netlist/bit-vectors";
import type { Job } from "../../runtime/job";
import { meanFigure, meanOf } from "../findings";
import { METRIC_NAMES, type MetricName, METRICS } from "../metrics";
import { cyclePartsOf, eachPart, type Parts, PARTS } from "./cycle-parts";
import { machineOf } from "./machine";
import { type Monitor, monitorOf } from "./monitor";
import { Repair } from "./repair";
import { broadcast, LANES, roughTimes, ROW, Runs } from "./runs";
import { usesOf, warmUpOf } from "./timing";
import { accumulatorsOf, type Omitted, unknownStarts } from "./undefined";

export interface MeasureOptions {
  metrics: readonly MetricName[];
  /** One row a cycle, by the position in the exact design's `Datapath.inputs`. */
  trace?: bigint[][];
  seed?: number;
  /** A proved bound on the sum of the words' errors. It narrows the intervals. */
  ceiling?: bigint;
}

/** Sampling ends with this many cycles that count, or after about this long. */
const ENOUGH = { cycles: 2 ** 18, ms: 3000 };
/** The longest wait for the first cycle that counts. */
const LONGEST_MS = 12_000;
/** The cycles of a run that are looked at. */
const WINDOW = 128;
/** A run in which no cycle counts is made longer, up to this many times. */
const MOST_WINDOWS = 64;
/** Student's quantile of 99% for the fewest runs that give an interval. */
const [FEWEST_RUNS, T] = [16, 2.947];
/** An event that a sample of n never showed is rarer than this over n, with 99.5% confidence. */
const UNSEEN = 5.3;
const TALLY_MS = 0.15;

/** What a cycle adds to each mean, in floating point and, where there is one, as a whole number. */
const MEANS: Partial<
  Record<FigureName, { rough(cycle: Parts<number>): number; whole?(cycle: Parts<bigint>): bigint }>
> = {
  er: { rough: ({ flips }) => Number(flips > 0), whole: ({ flips }) => BigInt(flips > 0n) },
  med: { rough: ({ distance }) => distance, whole: ({ distance }) => distance },
  me: { rough: ({ error }) => error, whole: ({ error }) => error },
  mse: { rough: ({ distance }) => distance ** 2, whole: ({ distance }) => distance ** 2n },
  mred: { rough: ({ distance, size }) => distance / Math.max(size, 1) },
  mhd: { rough: ({ flips }) => flips, whole: ({ flips }) => flips },
};
const PEAKS: Partial<Record<FigureName, "distance" | "flips">> = {
  wce: "distance",
  maxhd: "flips",
};

/**
 * Means at the outputs, over the cycles at which some word counts. Random runs begin with a reset,
 * keep the assumptions, and are looked at once the pipeline is full. A trace is run as it is, and
 * its means are exact. A worst case is the largest that was seen. Figures are unknown where too few
 * runs count, or the pipeline takes too long to fill.
 */
export function measureDesigns(
  exact: Design,
  approximate: Design,
  options: MeasureOptions,
  job: Job<never>,
): ErrorFigures {
  const { trace, metrics } = options;
  const names = METRIC_NAMES.filter(
    (name): name is FigureName => metrics.includes(name) && METRICS[name].kind !== "list",
  );
  const traced = (unsettled: string[]): ErrorFigures | undefined => {
    const meter = trace && meterOf(exact, approximate, { unsettled, limited: [] }, false);
    return meter && onTrace(meter, trace, unsettled.length === unknownStarts(exact).length, job);
  };
  const sampled = (): ErrorFigures | undefined => {
    const limited = accumulatorsOf(exact);
    const { buildMs, cycleMs } = roughTimes([exact, approximate]);
    const fillMs = buildMs + cycleMs * warmUpOf(exact, limited.length > 0);
    if (fillMs > Math.min(job.left, LONGEST_MS)) return undefined;
    const meter = meterOf(exact, approximate, { unsettled: [], limited }, true);
    return meter && onSample(meter, exact, options, job);
  };
  // Where a trace leaves every word undefined, unknown starts are taken as 0.
  const found = trace ? (traced(unknownStarts(exact)) ?? traced([])) : sampled();
  job.throwIfCancelled();
  return Object.fromEntries(names.map((name) => [name, found?.[name] ?? { status: "unknown" }]));
}

interface Meter {
  monitor: Monitor;
  runs: Runs;
  bits: Parts<number[]>;
}

function meterOf(
  exact: Design,
  approximate: Design,
  omitted: Omitted,
  assumes: boolean,
): Meter | undefined {
  const monitor = monitorOf(exact, approximate, omitted);
  const kept = monitor.pins.filter(({ pin }) => pin.kind === "output");
  const nodes = cyclePartsOf(monitor, kept);
  if (assumes) nodes.counts = allOf(monitor.builder, [nodes.counts, monitor.isValid]);
  const roots = [...Object.values(nodes), ...monitor.assumptions];
  const machine = machineOf(monitor.datapath, roots);
  if (!machine) return undefined;
  const bits = eachPart((part) => machine.bitsOf(nodes[part]));
  return { monitor, runs: new Runs(machine, Object.values(bits).flat()), bits };
}

function estimate(value: number, low: number, high: number): Figure {
  if (![value, low, high].every(Number.isFinite)) return { status: "unknown" };
  const { numerator, denominator } = parseFraction(String(Math.abs(value))) as Fraction;
  const signed = { numerator: value < 0 ? -numerator : numerator, denominator };
  return { ...meanFigure({ value: signed, interval: [low, high] }), engine: "simulation" };
}

function peakFigures(peaks: Record<"distance" | "flips", bigint>): ErrorFigures {
  return Object.fromEntries(
    Object.entries(PEAKS).map(([name, part]): [string, Figure] => [
      name,
      { status: "estimated", value: String(peaks[part]), bound: "lower", engine: "simulation" },
    ]),
  );
}

/** `isExact` is false if the figures rest on a guess of the start. */
function onTrace(
  { runs, bits }: Meter,
  trace: bigint[][],
  isExact: boolean,
  job: Job<never>,
): ErrorFigures | undefined {
  const sums = Object.entries(MEANS).map(([name, mean]) => ({ name, mean, whole: 0n, rough: 0 }));
  const peaks = { distance: 0n, flips: 0n };
  let count = 0;
  runs.restart();
  for (const row of trace) {
    if (job.spend(runs.cycleMs) && job.cancelled) return undefined;
    const given = runs.machine.inputs.flatMap(({ width }, at) => constantVector(row[at], width));
    broadcast(runs.inputs, given);
    runs.evaluate();
    const cycle = eachPart((part) => runs.numberAt(bits[part], 0));
    runs.advance();
    if (!cycle.counts) continue;
    cycle.error = BigInt.asIntN(bits.error.length, cycle.error);
    const rough = eachPart((part) => Number(cycle[part]));
    count++;
    for (const sum of sums) {
      sum.whole += sum.mean.whole?.(cycle) ?? 0n;
      sum.rough += sum.mean.rough(rough);
    }
    for (const part of Object.values(PEAKS))
      if (cycle[part] > peaks[part]) peaks[part] = cycle[part];
  }
  if (count === 0) return undefined;
  const means = sums.map(({ name, mean, whole, rough }): [string, Figure] => {
    const [value, slack] = [rough / count, Math.abs(rough / count) * 1e-9];
    const figure =
      isExact && mean.whole
        ? meanFigure(meanOf(whole, BigInt(count)))
        : estimate(value, value - slack, value + slack);
    return [name, { ...figure, engine: "trace" }];
  });
  return { ...peakFigures(peaks), ...Object.fromEntries(means) };
}

/** The cycles of one run depend on each other, so the interval comes from the spread between lanes. */
function onSample(
  { monitor, runs, bits }: Meter,
  exact: Design,
  { seed = 1, ceiling, metrics }: MeasureOptions,
  job: Job<never>,
): ErrorFigures | undefined {
  const { machine } = runs;
  const random = new Random(seed);
  const uses = usesOf(exact);
  const probabilities = new Map(exact.inputs.map((port) => [port.name, port.probabilities]));
  const draw = (rows: Int32Array, resets: boolean): void =>
    machine.inputs.forEach(({ name, first, width }, input) => {
      const [use, chances] = [uses[input], probabilities.get(name)];
      for (let bit = 0; bit < width; bit++) {
        const row = rows.subarray((first + bit) * ROW, (first + bit + 1) * ROW);
        if (typeof use === "object") row.fill(-(resets ? use.reset : 1 - use.reset));
        else random.fill(row, use === "tick" && resets ? 1 : chances?.[bit]);
      }
    });
  const assumed = monitor.assumptions.flatMap(machine.bitsOf);
  const repair = new Repair(machine, assumed, random, job);

  const warmUp = warmUpOf(exact, monitor.overruns.length > 0);
  const lanes = (): Float64Array => new Float64Array(LANES);
  const sums = Object.entries(MEANS)
    .filter(([name]) => metrics.includes(name as FigureName))
    .map(([name, mean]) => ({ name: name as FigureName, mean, byLane: lanes() }));
  const [now, counted] = [eachPart(lanes), lanes()];
  const peaks = { distance: 0, flips: 0 };
  const cycle = eachPart(() => 0);
  let [count, spent, length] = [0, 0, Math.max(WINDOW, exact.cycles ?? 0)];

  const longest = MOST_WINDOWS * Math.max(length, warmUp);

  const tally = (): void => {
    for (const part of PARTS) {
      const sign = part === "error" ? bits.error.length - 1 : -1;
      runs.addTo(now[part].fill(0), bits[part], (at) => (at === sign ? -1 : 1) * 2 ** at);
    }
    for (let lane = 0; lane < LANES; lane++) {
      if (now.counts[lane] === 0) continue;
      cycle.distance = now.distance[lane];
      cycle.error = now.error[lane];
      cycle.size = now.size[lane];
      cycle.flips = now.flips[lane];
      count++;
      counted[lane]++;
      for (const { mean, byLane } of sums) byLane[lane] += mean.rough(cycle);
      peaks.distance = Math.max(peaks.distance, cycle.distance);
      peaks.flips = Math.max(peaks.flips, cycle.flips);
    }
  };
  try {
    for (let isOver = false; !isOver && count < ENOUGH.cycles;) {
      const before = count;
      runs.restart();
      for (let at = 0; at <= warmUp + length && !isOver; at++) {
        draw(runs.inputs, at === 0);
        repair.apply(runs.frame, (rows) => draw(rows, at === 0));
        runs.evaluate();
        const counts = at > warmUp && runs.firstLane(bits.counts[0]) >= 0;
        if (counts) tally();
        runs.advance();
        const ms = runs.cycleMs + repair.spentMs + (counts ? TALLY_MS : 0);
        repair.spentMs = 0;
        spent += ms;
        isOver = job.spend(ms) || spent > (count > 0 ? ENOUGH.ms : LONGEST_MS);
      }
      if (count === before) length *= 4;
      isOver ||= length > longest;
    }
  } finally {
    repair.dispose();
  }

  const live = [...counted.keys()].filter((lane) => counted[lane] > 0);
  if (live.length < FEWEST_RUNS) return undefined;
  const widths = monitor.words.map(({ word }) => word.bits.length);
  const worst = Number(ceiling ?? widths.reduce((sum, width) => sum + 2 ** width - 1, 0));
  const outputBits = widths.reduce((sum, width) => sum + width, 0);
  const means = sums.map(({ name, byLane }): [string, Figure] => {
    const mean = live.reduce((sum, lane) => sum + byLane[lane], 0) / count;
    const squares = live.reduce((sum, lane) => sum + (byLane[lane] - mean * counted[lane]) ** 2, 0);
    const spread = (T * Math.sqrt((squares * live.length) / (live.length - 1))) / count;
    const { sampling } = METRICS[name].engines;
    const reach = sampling.as === "mean" ? sampling.reach(worst, outputBits) : 1;
    const unseen = (reach * UNSEEN) / count;
    const high = mean + spread + unseen;
    const low = name === "me" ? mean - spread - unseen : Math.max(0, mean - spread);
    return [name, estimate(mean, low, name === "er" ? Math.min(high, 1) : high)];
  });
  // Rounded down, since a double may have rounded a long number up.
  const whole = (peak: number): bigint =>
    BigInt(Math.floor(Math.min(peak < 2 ** 53 ? peak : peak * (1 - 1e-12), 1e308)));
  return {
    ...peakFigures({ distance: whole(peaks.distance), flips: whole(peaks.flips) }),
    ...Object.fromEntries(means),
  };
}
