// Looks for an input sequence that breaks a claim about two designs. Finding none proves nothing.
import { allOf, anyOf } from "../../datapath/conditions";
import type { Node } from "../../datapath/datapath";
import { type Design, isClocked } from "../../datapath/design";
import { type Field, machineOf } from "../../metrics/clocked/machine";
import { mismatchOf, type Monitor, monitorOf } from "../../metrics/clocked/monitor";
import { replay, type Sequence } from "../../metrics/clocked/replay";
import { roughTimes } from "../../metrics/clocked/runs";
import { SETTLING, timingOf, usesOf } from "../../metrics/clocked/timing";
import { accumulatorsOf, unknownStarts } from "../../metrics/clocked/undefined";
import type { Job } from "../../runtime/job";
import type { Counterexample, DesignClaim, Provisos } from "./claim";
import { breachesOf, describeWord } from "./refute/breaches";
import { Hunt } from "./refute/hunt";
import type { Catch, Quarry, Run } from "./refute/quarry";
import { runByUnrolling } from "./refute/unroll";

export interface HuntOptions {
  /** About how long to look, on an ordinary core. */
  ms?: number;
  seed?: number;
  /** Unknown starts are 0 rather than any value. */
  startsAtZero?: boolean;
}

/** How the runs of one attempt begin. */
interface Opening {
  provisos: Provisos;
  startsWithReset: boolean;
  startsAtZero: boolean;
}

const USUAL_MS = 2000;
/** A hunt ends early after this many climbs without a gain, for each score. */
const FRUITLESS_CLIMBS = 8;

/**
 * A short run that keeps the assumptions and the provisos, and breaks the claim at its last cycle.
 * Without `provisos`, every accumulator keeps to `cycles`. A run that begins with a reset and relies
 * on no unknown start is looked for first.
 */
export function refuteDesign(
  claim: DesignClaim,
  provisos: Provisos | undefined,
  job: Job<never>,
  { ms = USUAL_MS, seed = 1, startsAtZero = false }: HuntOptions = {},
): Counterexample | undefined {
  const { exact, approximate, limits } = claim;
  if (mismatchOf(exact, approximate)) return undefined;
  const { buildMs } = roughTimes([exact, approximate]);
  const given = provisos ?? { unsettled: [], limited: accumulatorsOf(exact) };
  const unsettled = [...new Set([...given.unsettled, ...unknownStarts(exact)])];
  const hasReset = usesOf(exact).some((use) => typeof use === "object");
  const openings: Opening[] = [{ provisos: given, startsWithReset: false, startsAtZero }];
  if (hasReset || (unsettled.length > 0 && !startsAtZero))
    openings.unshift({
      provisos: startsAtZero ? given : { ...given, unsettled },
      startsWithReset: hasReset,
      startsAtZero: true,
    });

  for (const [at, opening] of openings.entries()) {
    if (job.stopped || buildMs > Math.max(job.left, ms / 2)) break;
    const share = job.share(1 / (openings.length - at));
    const monitor = monitorOf(exact, approximate, opening.provisos);
    const { builder, words, isValid } = monitor;
    const breaches = breachesOf(monitor, claim);
    const anyBreach = anyOf(
      builder,
      breaches.map(({ node }) => node),
    );
    const scores = words.filter((_, word) => limits.each[word] !== undefined).map(distanceOf);
    if (limits.total !== undefined || scores.length === 0) scores.unshift(monitor.distance);
    const quarry = quarryOf(monitor, exact, opening, scores, allOf(builder, [isValid, anyBreach]));
    const run = quarry && breakingRun(quarry, exact, ms / openings.length, seed, share);
    job.throwIfCancelled();
    if (!run) continue;
    const sequence = sequenceOf(quarry, run);
    const values = lastValues(monitor, sequence);
    const breach = values[isValid] ? breaches.find(({ node }) => values[node]) : undefined;
    if (!breach) throw new Error("The simulator and the evaluation in integers disagree.");
    return { ...sequence, message: sentence(exact, sequence, breach.describe(values)) };
  }
  return undefined;
}

const distanceOf = ({ distance }: { distance: Node }): Node => distance;

export interface LargestError {
  /** The sum over the words, or the error of `word`. */
  error: bigint;
  /** It has that error at its last cycle. */
  run: Counterexample;
}

/**
 * The largest error that a hunt finds within the assumptions and the provisos, which the true worst
 * case is at least. Undefined if the designs are too large to simulate, or their ports differ.
 */
export function largestErrorFound(
  { exact, approximate }: Pick<DesignClaim, "exact" | "approximate">,
  provisos: Provisos | undefined,
  job: Job<never>,
  { ms = USUAL_MS, seed = 1, startsAtZero = false, word }: HuntOptions & { word?: number } = {},
): LargestError | undefined {
  if (mismatchOf(exact, approximate)) return undefined;
  const opening: Opening = {
    provisos: provisos ?? { unsettled: [], limited: accumulatorsOf(exact) },
    startsWithReset: (provisos?.unsettled.length ?? 0) > 0,
    startsAtZero,
  };
  const monitor = monitorOf(exact, approximate, opening.provisos);
  const score = distanceOf(word === undefined ? monitor : monitor.words[word]);
  const quarry = quarryOf(monitor, exact, opening, [score], monitor.builder.constant(0n, 1));
  if (!quarry) return undefined;
  const hunt = new Hunt(quarry, ms, seed, job);
  try {
    const { run, cycle } = bestCatch(hunt, 1, exact);
    job.throwIfCancelled();
    const sequence = sequenceOf(quarry, { ...run, inputs: run.inputs.slice(0, cycle + 1) });
    const values = lastValues(monitor, sequence);
    const error = values[monitor.isValid] * values[score];
    const alone = monitor.words.length === 1 ? monitor.words[0] : monitor.words[word ?? -1];
    const text = alone ? describeWord(alone, values) : `the errors of the words add up to ${error}`;
    return { error, run: { ...sequence, message: sentence(exact, sequence, `${text}.`) } };
  } finally {
    hunt.dispose();
  }
}

function quarryOf(
  { builder, datapath, assumptions, isValid }: Monitor,
  exact: Design,
  opening: Opening,
  distances: Node[],
  broken: Node,
): Quarry | undefined {
  const scores = distances.map((distance) =>
    builder.mux(isValid, distance, builder.constant(0n, builder.widthOf(distance))),
  );
  const machine = machineOf(datapath, [broken, ...scores, ...assumptions]);
  return (
    machine && {
      ...opening,
      machine,
      uses: usesOf(exact),
      conditions: assumptions.flatMap(machine.bitsOf),
      scores: scores.map(machine.bitsOf),
      broken: machine.bitsOf(broken)[0],
    }
  );
}

/** The lengths of runs to try in turn. The first is long enough for most designs' worst case. */
function lengthsOf(design: Design): number[] {
  if (!isClocked(design)) return [1];
  const { latency, hasFeedback } = timingOf(design);
  const short = latency + 3;
  if (!hasFeedback) return [short, short, 3 * short];
  const usual = short + (design.cycles ?? SETTLING);
  return [usual, short, usual, 4 * usual, usual, usual, 16 * usual];
}

function bestCatch(hunt: Hunt, scores: number, design: Design): Catch {
  const lengths = lengthsOf(design);
  const climbMs = hunt.leftMs / Math.min(3 * scores, 12);
  const best: Catch[] = [];
  for (let round = 0, idle = 0; idle < FRUITLESS_CLIMBS * scores; round++, idle++) {
    const [score, length] = [round % scores, lengths[Math.floor(round / scores) % lengths.length]];
    let found = hunt.explore(length, score);
    for (let cycles = length; cycles < SETTLING && !found.isBroken; cycles += length) {
      const other = hunt.isOver ? found : hunt.explore(length, score);
      if (other.isBroken || other.score > found.score) found = other;
    }
    found = hunt.climb(found, score, climbMs);
    if (found.isBroken) return found;
    if (found.score > (best[score]?.score ?? -1n)) [best[score], idle] = [found, 0];
    if (hunt.isOver) break;
  }
  return best[0];
}

function breakingRun(
  quarry: Quarry,
  design: Design,
  ms: number,
  seed: number,
  job: Job<never>,
): Run | undefined {
  const hunt = new Hunt(quarry, ms, seed, job.share(0.7));
  try {
    const found = bestCatch(hunt, quarry.scores.length, design);
    hunt.leftMs = ms;
    if (found.isBroken) return hunt.shorten(found);
  } finally {
    hunt.dispose();
  }
  const [usual] = lengthsOf(design);
  return runByUnrolling(quarry, isClocked(design) ? usual + 16 : 1, job.within(ms));
}

function sequenceOf({ machine }: Quarry, { start, inputs }: Run): Sequence {
  const valueOf = (bits: Uint8Array, { first, width }: Field): bigint =>
    bits.subarray(first, first + width).reduceRight((high, bit) => 2n * high + BigInt(bit), 0n);
  return {
    start: new Map(machine.unknowns.map((field) => [field.name, valueOf(start, field)])),
    inputs: inputs.map((bits) => machine.inputs.map((field) => valueOf(bits, field))),
  };
}

function lastValues({ datapath }: Monitor, sequence: Sequence): bigint[] {
  let last: bigint[] = [];
  for (const values of replay(datapath, sequence)) last = values;
  return last;
}

/** Cycles count from 0. */
function sentence(design: Design, { inputs }: Sequence, end: string): string {
  return isClocked(design)
    ? `At cycle ${inputs.length - 1}, ${end}`
    : end[0].toUpperCase() + end.slice(1);
}
