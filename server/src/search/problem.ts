// The search's view of a request: plain data, which crosses to a worker.
import { toNumber } from "../../../common/fraction";
import { distance, type OutputPair } from "../metrics/distance";
import { type Bounds, boundsOf, type Limit, meansOf } from "../metrics/limits";
import type { Quantity } from "../metrics/metric";
import { type LimitedMeanName, METRICS } from "../metrics/metrics";
import type { Miter } from "../metrics/miter";
import { violation } from "../metrics/violation";
import { bitLength, magnitude, resize, subtract, sumAll, wordValue } from "../netlist/bit-vectors";
import type { Network } from "../netlist/network";
import { type Word, wordRange } from "../netlist/words";
import { type Literal, TRUE, type Xag, type XagData } from "../netlist/xag";
import type { Pricing } from "./pricing";
import { MEANS, WALK } from "./tuning";
import { isListable, type Workload } from "./workload";

/** The circuit that errors are measured against. */
export interface Reference {
  graph: XagData;
  outputs: Literal[];
}

/** How the search averages a quantity: which signal, and whether squared or over the exact result. */
interface Average {
  of: "distance" | "flips" | "wrong";
  isSquared: boolean;
  isRelative: boolean;
}

export const AVERAGES: Record<Quantity, Average> = {
  distance: { of: "distance", isSquared: false, isRelative: false },
  square: { of: "distance", isSquared: true, isRelative: false },
  relative: { of: "distance", isSquared: false, isRelative: true },
  flips: { of: "flips", isSquared: false, isRelative: false },
  wrong: { of: "wrong", isSquared: false, isRelative: false },
};

export interface LimitedMean extends Average {
  metric: LimitedMeanName;
  most: number;
}

export interface Problem {
  reference: Reference;
  words: Word[];
  /** The largest error distance on any input, and the other bounds that hold on each. */
  bound: bigint;
  otherBounds: Omit<Bounds, "distance">;
  /** Whether the user has set the bound on the distance. */
  isBounded: boolean;
  /** Whether no error may be larger than the exact result, or 1. */
  capsRelativeError?: boolean;
  means: LimitedMean[];
  workload: Workload;
  pricing: Pricing;
  /** The limit on delay in levels of logic, which is what a walk can afford to watch. */
  mostLevels: number;
  /** The circuit as it was given, and whether it is the reference itself. */
  start: Network;
  startsExact: boolean;
  /** The most nodes that a network may have. */
  largest: number;
}

/** The error distance that limits on its mean leave room for, bar exceptions. */
export function usualError(means: LimitedMean[]): number {
  const roomOf = ({ of, isSquared, isRelative, most }: LimitedMean): number => {
    if (of !== "distance" || isRelative) return Infinity;
    return isSquared ? MEANS.spread.square * Math.sqrt(most) : MEANS.spread.distance * most;
  };
  return Math.ceil(Math.min(...means.map(roomOf)));
}

export function problemOf(
  { graph, exact, words }: Miter,
  limits: Limit[],
  given: Pick<Problem, "start" | "startsExact" | "workload" | "pricing" | "mostLevels">,
): Problem {
  const { distance: bound, ...otherBounds } = boundsOf(limits, words);
  const means = meansOf(limits).map(({ metric, most }) => ({
    metric,
    most: toNumber(most),
    ...AVERAGES[METRICS[metric].limit.quantity],
  }));
  // A sample cannot show errors that are both rare and huge, so there they are ruled out by proof.
  // A circuit that has an error already must be able to stay where it is.
  const isGuarded = given.startsExact && !isListable(given.workload, graph.inputCount);
  const usual = isGuarded ? usualError(means) : Infinity;
  const { factor, nodes } = WALK.growth;
  return {
    ...given,
    reference: { graph: graph.data(), outputs: exact },
    words,
    bound: usual < bound ? BigInt(usual) : bound,
    otherBounds,
    isBounded: limits.some(({ metric }) => metric === "wce"),
    capsRelativeError: isGuarded && means.some(({ isRelative }) => isRelative),
    means,
    largest: Math.ceil((given.start.size + given.start.outputs.length) * factor) + nodes,
  };
}

/** True on the inputs where a pair breaks a limit that holds for every input. */
export function breach(xag: Xag, problem: Problem, pair: OutputPair, bound: bigint): Literal {
  const { words, otherBounds } = problem;
  const broken = violation(xag, words, pair, { ...otherBounds, distance: bound });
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
