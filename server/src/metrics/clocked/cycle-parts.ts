// What every error figure of a whole design is a mean or a maximum of.
import { anyOf } from "../../datapath/conditions";
import type { Node } from "../../datapath/datapath";
import { magnitudeOf, type Monitor, sumOf, type WatchedPair } from "./monitor";

/**
 * One cycle's error, over the words that count. `counts` says whether any does, `error` is signed,
 * `size` adds up the exact values' magnitudes, and `flips` counts the wrong bits.
 */
export const PARTS = ["counts", "distance", "error", "size", "flips"] as const;
export type Parts<Value> = Record<(typeof PARTS)[number], Value>;

export function eachPart<Value>(make: (part: (typeof PARTS)[number]) => Value): Parts<Value> {
  return Object.fromEntries(PARTS.map((part) => [part, make(part)])) as Parts<Value>;
}

export function cyclePartsOf(
  { builder, words, distance }: Monitor,
  kept: WatchedPair[],
): Parts<Node> {
  const where = (counts: Node, value: Node): Node =>
    builder.mux(counts, value, builder.constant(0n, builder.widthOf(value)));
  const differing = (pair: WatchedPair): Node =>
    builder.binary("xor", pair.exact, pair.approximate);
  const wrong = [
    ...words.map((one) => where(one.counts, differing(one))),
    ...kept.map(differing),
  ].flatMap((node) =>
    Array.from({ length: builder.widthOf(node) }, (_, bit) => builder.slice(node, bit, 1)),
  );
  const sizes = words.map(({ word, exact, counts }) => {
    const wide = builder.resize(exact, builder.widthOf(exact) + 1, word.signed);
    return where(counts, magnitudeOf(builder, wide));
  });
  const [shown, errors] = [words.map(({ counts }) => counts), words.map(({ error }) => error)];
  return {
    counts: words.length > 0 ? anyOf(builder, shown) : builder.constant(1n, 1),
    distance,
    error: sumOf(builder, errors, true),
    size: sumOf(builder, sizes, false),
    flips: sumOf(builder, wrong, false),
  };
}
