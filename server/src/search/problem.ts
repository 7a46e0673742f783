// The search's view of a request: plain data, which crosses to a worker.
import { toNumber } from "../../../common/fraction";
import type { Goal, MeanMetric } from "../approximate/goal";
import { distance, type OutputPair, violation } from "../metrics/distance";
import type { Miter } from "../metrics/miter";
import { bitLength, magnitude, resize, subtract, sumAll, wordValue } from "../netlist/bit-vectors";
import type { Network } from "../netlist/network";
import { type Word, wordRange } from "../netlist/words";
import { type Literal, TRUE, type Xag, type XagData } from "../netlist/xag";
import type { Pricing } from "./pricing";
import { isListable, type Workload } from "./workload";

/** The circuit that errors are measured against. */
export interface Reference {
  graph: XagData;
  outputs: Literal[];
}

export interface Mean {
  metric: MeanMetric;
  most: number;
}

export interface Problem {
  reference: Reference;
  words: Word[];
  /** The largest error distance, and the most wrong bits, on any input. */
  bound: bigint;
  mostFlips?: bigint;
  /** Whether the user has set that bound. */
  isBounded: boolean;
  /** Whether no error may be larger than the exact result, or 1. */
  capsRelativeError?: boolean;
  means: Mean[];
  workload: Workload;
  pricing: Pricing;
  /** The circuit as it was given, and whether it is the reference itself. */
  start: Network;
  startsExact: boolean;
  /** The most nodes that a network may have. */
  largest: number;
}

/** An error is unusually large from this many times the mean, or the root of the mean square. */
const SPREAD = { med: 8, mse: 5 };

/** The error distance that limits on its mean leave room for, bar exceptions. */
export function usualError(means: Mean[]): number {
  const of = ({ metric, most }: Mean): number =>
    metric === "med"
      ? SPREAD.med * most
      : metric === "mse"
        ? SPREAD.mse * Math.sqrt(most)
        : Infinity;
  return Math.ceil(Math.min(...means.map(of)));
}

export function problemOf(
  { graph, exact, words }: Miter,
  goal: Goal,
  given: Pick<Problem, "start" | "startsExact" | "workload" | "pricing">,
): Problem {
  const means = goal.means.map(({ metric, most }) => ({ metric, most: toNumber(most) }));
  // A sample cannot show errors that are both rare and huge, so there they are ruled out by proof.
  // A circuit that has an error already must be able to stay where it is.
  const isGuarded = given.startsExact && !isListable(given.workload, graph.inputCount);
  const usual = isGuarded ? usualError(means) : Infinity;
  return {
    ...given,
    reference: { graph: graph.data(), outputs: exact },
    words,
    bound: usual < goal.bound ? BigInt(usual) : goal.bound,
    mostFlips: goal.mostFlips,
    isBounded: goal.limits.some(({ metric }) => metric === "wce"),
    capsRelativeError: isGuarded && means.some(({ metric }) => metric === "mred"),
    means,
    largest: Math.ceil((given.start.size + given.start.outputs.length) * 1.25) + 32,
  };
}

/** True on the inputs where a pair breaks a limit that holds for every input. */
export function breach(xag: Xag, problem: Problem, pair: OutputPair, bound: bigint): Literal {
  const { words, mostFlips } = problem;
  const broken = violation(xag, words, pair, bound, mostFlips);
  if (!problem.capsRelativeError) return broken;
  const sizes = words.map((word) =>
    magnitude(xag, wordValue(xag, word, pair.exact, bitLength(wordRange(word)) + 1)),
  );
  const [size, error] = [[TRUE, ...sumAll(xag, sizes).slice(1)], distance(xag, words, pair)];
  const width = Math.max(size.length, error.length) + 1;
  return xag.or(
    broken,
    subtract(xag, resize(size, width, false), resize(error, width, false))[width - 1],
  );
}
