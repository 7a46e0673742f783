// The lemma of two cones, by the cheapest method that gives a tight one.
import { abs } from "../../../../../common/fraction";
import { compute } from "../../../datapath/evaluate";
import {
  holds,
  hull,
  type Interval,
  isZero,
  minus,
  overlap,
  plus,
  point,
  reach,
  shiftInto,
  spanOf,
  ZERO,
} from "../../../datapath/interval";
import { rewriteBackward } from "../../../engines/algebra/rewriting";
import { wordPolynomial } from "../../../engines/algebra/word-polynomial";
import { proveNever } from "../../../engines/prove";
import { Random } from "../../../engines/random";
import { FALSE } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import { lemmaByCorners } from "./by-corners";
import { lemmaByException } from "./by-exception";
import { costOf, lemmaByLogic, type Sides, sidesOf, wraps } from "./by-logic";
import { lemmaByPolynomials } from "./by-polynomials";
import { lemmaBySigns } from "./by-signs";
import type { GateRewriter } from "./cone-polynomial";
import { type Cones, LoweredCones } from "./cones";
import { type Peaks, peaksByBdd, peaksBySat, peaksBySimulation, peaksBySmallBdd } from "./peaks";

/** The values of the exact side and of the replacement on one input. */
type Sample = [bigint, bigint];

/** Gate evaluations: some 10 ms, some 0.3 s and some 5 s. */
const [QUICK_COST, LONG_COST, MOST_COST] = [2 ** 32, 2 ** 37, 2 ** 41];
const CRUDE_PART = 4n;
/** With more inputs, the exact side is not even built as gates to see how many it reads. */
const MOST_SIMULATED_INPUTS = 128;
const MOST_BDD_INPUTS = 256;
const QUICK_WORK_PER_GATE = 30;
const EQUALITY_CONFLICTS = 20_000;
const SAMPLES = 16;

/** Enough for a tree of adders that ends in a ripple adder. */
const quickly: GateRewriter = (graph, bits, job) =>
  rewriteBackward(
    graph,
    bits,
    { mostWork: QUICK_WORK_PER_GATE * graph.size, leavesCarries: false },
    job,
  );

/** Undefined if no method has an answer, or if the job stops first. */
export function proveLemma(cones: Cones, job: Job): Lemma | undefined {
  const lowered = new LoweredCones(cones);
  // The cones themselves are only proved once.
  const known = new Map<LoweredCones, Lemma | undefined>();
  const prove = (part: LoweredCones): Lemma | undefined =>
    known.has(part) ? known.get(part) : known.set(part, firstTight(part, job)).get(part);
  const special =
    lemmaByException(lowered, prove, job) ?? lemmaBySigns(lowered, valuesOf(cones), prove);
  const lemma = special ?? prove(lowered);
  if (!lemma) return undefined;
  if (!samplesOf(cones).every((sample) => allows(lemma, lowered.width, sample)))
    throw new Error("A bound on an operator's error was proved, but does not hold.");
  return special ?? inUsualWindow(lemma, lowered.width);
}

/** False only says that no method showed it. This is much quicker than a lemma where they differ. */
export function provesEqual(cones: Cones, job: Job): boolean {
  if (samplesOf(cones).some(([exact, approximate]) => exact !== approximate)) return false;
  const lowered = new LoweredCones(cones);
  const quick = lemmaByPolynomials(lowered, quickly, job);
  if (quick && (quick.isTight || isZero(quick.lemma.error))) return isZero(quick.lemma.error);
  return areEqual(sidesOf(lowered), job);
}

function firstTight(lowered: LoweredCones, job: Job): Lemma | undefined {
  const { width } = lowered;
  let built: Sides | undefined;
  const sides = (): Sides => (built ??= sidesOf(lowered));
  const by = (peaks: Peaks): Lemma | undefined => lemmaByLogic(lowered, sides(), peaks, job);
  const cost = lowered.graph.inputCount > MOST_SIMULATED_INPUTS ? Infinity : costOf(sides());
  // Only a polynomial gives the ranges of a sum that may wrap.
  if (cost <= QUICK_COST && !wraps(lowered)) return by(peaksBySimulation);
  if (width === 1 && cost > LONG_COST) return by(peaksBySat);

  const quick = lemmaByPolynomials(lowered, quickly, job);
  if (quick?.isTight || job.stopped) return quick?.lemma;
  const tight =
    (cost > MOST_COST ? lemmaByCorners(lowered, MOST_COST, job) : undefined) ??
    (cost > LONG_COST && lowered.graph.inputCount <= MOST_BDD_INPUTS
      ? by(peaksBySmallBdd)
      : undefined) ??
    (cost <= MOST_COST ? by(peaksBySimulation) : undefined);
  if (tight || job.stopped) return both(quick?.lemma, tight, width);

  const coarse = coarseLemma(lowered);
  const errors = samplesOf(lowered.cones).map(([x, y]) => abs(BigInt.asIntN(width, y - x)));
  // Where the replacement has little to do with the exact side, no effort gives a much better bound.
  if (errors.some((error) => error * CRUDE_PART > reach(coarse.error)))
    return both(quick?.lemma, coarse, width);
  // A polynomial that is not tight is near it, and what has one is mostly too much for the rest.
  if (quick && lowered.graph.inputCount > MOST_BDD_INPUTS) return quick.lemma;
  const thorough = quick ?? lemmaByPolynomials(lowered, wordPolynomial, job);
  if (thorough?.isTight || job.stopped) return thorough?.lemma;
  if (errors.every((error) => error === 0n) && areEqual(sides(), job)) return { error: ZERO };
  const byBdd = by(peaksByBdd);
  if (byBdd || thorough || job.stopped) return both(thorough?.lemma, byBdd, width);
  const bySat = by(peaksBySat);
  // Where the solver decided nothing, all that is left is the width of the word.
  return bySat && spanOf(bySat.error) < 1n << BigInt(width - 1) ? bySat : undefined;
}

/** From the ranges of the two sides alone. */
function coarseLemma({ naturals, cones }: LoweredCones): Lemma {
  const [plain, withSign] = [false, true].map((signed) => {
    const exact = naturals.readingOf(cones.exact, signed);
    const approximate = naturals.readingOf(cones.approximate, signed);
    return { error: minus(approximate, exact), ranges: { exact, approximate } };
  });
  return spanOf(withSign.error) < spanOf(plain.error) ? withSign : plain;
}

function areEqual({ graph, exact, approximate }: Sides, job: Job): boolean {
  const differs = exact.reduce(
    (any, bit, at) => graph.or(any, graph.xor(bit, approximate[at])),
    FALSE,
  );
  return proveNever(graph, differs, job, EQUALITY_CONFLICTS).status === "proved";
}

/** Two integers that are equal modulo 2^width, and less than that apart, are the same. */
function both(a: Lemma | undefined, b: Lemma | undefined, width: number): Lemma | undefined {
  if (!a || !b) return a ?? b;
  const [better, other] = spanOf(a.error) < spanOf(b.error) ? [a, b] : [b, a];
  if (spanOf(hull(a.error, b.error)) >> BigInt(width)) return better;
  return { ...better, error: overlap(better.error, other.error) };
}

/** Moves both ranges by a multiple of 2^width, to where the exact one is a word's own value. */
function inUsualWindow(lemma: Lemma, width: number): Lemma {
  const { error, ranges } = lemma;
  if (!ranges) return lemma;
  const shifts = [false, true].map((signed) => shiftInto(ranges.exact, width, signed));
  const shift = point(shifts.includes(0n) ? 0n : (shifts[0] ?? shifts[1] ?? 0n));
  const exact = plus(ranges.exact, shift);
  const approximate = isZero(error) ? exact : plus(ranges.approximate, shift);
  return { error, ranges: { exact, approximate } };
}

function samplesOf(cones: Cones): Sample[] {
  return valuesOf(cones).map((values) => [values[cones.exact], values[cones.approximate]]);
}

/** Every node's value on a few inputs, computed in integers and so apart from every method. */
function valuesOf({ datapath: { cells } }: Cones): bigint[][] {
  const random = new Random(1);
  return Array.from({ length: SAMPLES }, (_, sample) => {
    const values: bigint[] = [];
    const valueOf = (node: number): bigint => values[node];
    const density = sample / (SAMPLES - 1);
    for (const cell of cells)
      values.push(
        cell.op === "input" ? BigInt(random.fraction() < density) : compute(cells, cell, valueOf),
      );
    return values;
  });
}

function allows({ error, ranges }: Lemma, width: number, [x, y]: Sample): boolean {
  const meets = (range: Interval, value: bigint): boolean =>
    holds(range, point(range.low + BigInt.asUintN(width, value - range.low)));
  return (
    meets(error, y - x) && (!ranges || (meets(ranges.exact, x) && meets(ranges.approximate, y)))
  );
}
