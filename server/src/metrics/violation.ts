// Where a pair breaks its bounds, as logic. The last check builds its own: see proof/bound-logic.ts.
import { anyOf, exceeds, wordDifference } from "../netlist/bit-vectors";
import { isBinary, keptOutputs, outputRange, type Word } from "../netlist/words";
import type { Literal, Xag } from "../netlist/xag";
import { distance, hamming, type OutputPair, wrongBits } from "./distance";
import type { Bounds } from "./limits";
import type { WorstQuantity } from "./metric";

type Excess = (xag: Xag, words: Word[], pair: OutputPair, bound: bigint) => Literal;

const EXCESS: Record<Exclude<WorstQuantity, "distance">, Excess> = {
  flips: (xag, _, pair, bound) => exceeds(xag, hamming(xag, wrongBits(xag, pair)), bound),
};

/** True where a quantity is above its bound, or a kept output is wrong. */
export function violation(
  xag: Xag,
  words: Word[],
  pair: OutputPair,
  { distance: bound, ...others }: Bounds & { distance: bigint },
): Literal {
  return Object.entries(others).reduce(
    (broken, [quantity, most]) =>
      xag.or(broken, EXCESS[quantity as keyof typeof others](xag, words, pair, most)),
    isFarOrNotKept(xag, words, pair, bound),
  );
}

function isFarOrNotKept(xag: Xag, words: Word[], pair: OutputPair, bound: bigint): Literal {
  const wrong = wrongBits(xag, pair);
  if (bound === 0n && words.every(isBinary)) return anyOf(xag, wrong);
  const kept = anyOf(
    xag,
    keptOutputs(words, wrong.length).map((position) => wrong[position]),
  );
  if (bound >= outputRange(words)) return kept;
  if (words.length !== 1) return xag.or(kept, exceeds(xag, distance(xag, words, pair), bound));
  // For a negative d, |d| > bound is ¬d > bound − 1, which needs no second carry chain.
  const difference = wordDifference(xag, words[0], pair.approximate, pair.exact);
  const [negative, low] = [difference[difference.length - 1], difference.slice(0, -1)];
  const below = exceeds(
    xag,
    low.map((bit) => bit ^ 1),
    bound - 1n,
  );
  return xag.or(kept, xag.mux(negative, below, exceeds(xag, low, bound)));
}
