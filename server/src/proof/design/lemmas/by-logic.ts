// A lemma from the extremes of logic that subtracts one side from the other.
import type { Cell } from "../../../datapath/datapath";
import { type Interval, plus, reach, spanOf } from "../../../datapath/interval";
import { lowerCell } from "../../../datapath/lower";
import { FALSE, type Literal, supportOf, Xag } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Lemma } from "../lemma";
import type { LoweredCones } from "./cones";
import { PEAK_GATES, type Peaks } from "./peaks";

/** Both sides as bits of one graph. */
export interface Sides {
  graph: Xag;
  exact: Literal[];
  approximate: Literal[];
}

/** `inputs` stand for those of the cones, and are literals of inputs or constants. */
export function sidesOf(lowered: LoweredCones, inputs = lowered.graph.inputs()): Sides {
  const { exact, approximate } = lowered.cones;
  const roots = [...lowered.bitsOf(exact), ...lowered.bitsOf(approximate)];
  const graph = new Xag(lowered.graph.inputCount, lowered.graph.size);
  const copies = graph.import(lowered.graph, inputs, roots);
  return { graph, exact: copies.slice(0, lowered.width), approximate: copies.slice(lowered.width) };
}

/** The gate evaluations that it takes to try every input. */
export function costOf({ graph, exact, approximate }: Sides): number {
  return (graph.gateCount + PEAK_GATES) * 2 ** supportOf(graph, [...exact, ...approximate]).length;
}

/** Whether the exact side may wrap, however it is read. */
export function wraps({ naturals, cones }: LoweredCones): boolean {
  return [false, true].every((signed) => naturals.shiftOf(cones.exact, signed) === undefined);
}

/**
 * Whether it is signed, for each reading in which the exact side never wraps. Both, if that is not
 * known.
 */
function readingsOf({ naturals, cones }: LoweredCones): boolean[] {
  const fitting = [false, true].filter((sign) => naturals.shiftOf(cones.exact, sign) !== undefined);
  const spanIn = (signed: boolean): bigint => spanOf(naturals.readingOf(cones.exact, signed));
  return fitting.length === 0
    ? [false, true]
    : fitting.sort((a, b) => Number(spanIn(a) - spanIn(b)));
}

/**
 * Takes the reading with the least error. If the replacement wraps in all, the error goes the
 * short way round.
 */
export function lemmaByLogic(
  lowered: LoweredCones,
  sides: Sides,
  peaks: Peaks,
  job: Job,
): Lemma | undefined {
  const plain = lemmaInReadings(sides, readingsOf(lowered), peaks, job);
  if (!plain || isShort(plain, lowered.width)) return plain;
  const [error] = rangesOf(sides.graph, [differenceOf(sides)], peaks, job) ?? [];
  if (!error || spanOf(plain.error) <= spanOf(error)) return plain;
  const exact = wraps(lowered) ? lowered.naturals.of(lowered.cones.exact) : plain.ranges?.exact;
  return exact ? { error, ranges: { exact, approximate: plus(exact, error) } } : { error };
}

/** The integers of this lemma are the two sides, both read in one of these ways. */
export function lemmaInReadings(
  sides: Sides,
  readings: boolean[],
  peaks: Peaks,
  job: Job,
): Lemma | undefined {
  let best: Lemma | undefined;
  for (const signed of readings) {
    const [exact, approximate] = [sides.exact, sides.approximate].map((bits) => [
      ...bits,
      signed ? bits[bits.length - 1] : FALSE,
    ]);
    const difference = differenceOf({ graph: sides.graph, exact, approximate });
    const found = rangesOf(sides.graph, [difference, approximate, exact], peaks, job);
    if (!found) break;
    const lemma = { error: found[0], ranges: { exact: found[2], approximate: found[1] } };
    if (!best || spanOf(lemma.error) < spanOf(best.error)) best = lemma;
    if (isShort(best, sides.exact.length)) break;
  }
  return best;
}

function isShort({ error }: Lemma, width: number): boolean {
  return reach(error) < 1n << BigInt(width - 1);
}

function differenceOf({ graph, exact, approximate }: Sides): Literal[] {
  const width = exact.length;
  const cell: Cell = { op: "sub", width, operands: [], signed: false, index: 0, value: 0n };
  return lowerCell(graph, cell, [approximate, exact]);
}

/**
 * Of numbers in two's complement. With its top bit inverted, such a number counts up from its
 * least.
 */
function rangesOf(
  graph: Xag,
  numbers: Literal[][],
  peaks: Peaks,
  job: Job,
): Interval[] | undefined {
  const asked = numbers.flatMap((bits) => {
    const upward = bits.with(-1, bits[bits.length - 1] ^ 1);
    return [upward.map((bit) => bit ^ 1), upward];
  });
  const found = peaks(graph, asked, job);
  return (
    found &&
    numbers.map(({ length }, at) => {
      const half = 1n << BigInt(length - 1);
      return { low: half - 1n - found[2 * at], high: found[2 * at + 1] - half };
    })
  );
}
