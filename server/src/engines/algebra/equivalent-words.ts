import type { Job } from "../../runtime/job";
import { type CircuitPair, differingPositions, fraigPair, openPositions } from "../sat/fraig-pair";
import { wordPolynomial } from "./word-polynomial";

/**
 * If simulation cannot tell two circuits apart, tries to prove their outputs equal: by fraiging
 * where they are built alike, and else by the polynomials of their words, each a list of
 * positions from the lowest bit up. The result has the same functions.
 */
export function mergeEquivalent(pair: CircuitPair, words: number[][], job: Job): CircuitPair {
  if (differingPositions(pair.graph, [...pair.first, ...pair.second]).length > 0) return pair;
  const reduced = fraigPair(pair, 0, job);
  const open = new Set(openPositions(reduced));
  for (const bits of words.filter((word) => word.some((bit) => open.has(bit)))) {
    const [first, second] = [pair.first, pair.second].map((side) => bits.map((bit) => side[bit]));
    const difference = wordPolynomial(pair.graph, first, job);
    const other = difference && wordPolynomial(pair.graph, second, job);
    if (!other) break;
    for (const { variables, coefficient } of other) difference.add(variables, -coefficient);
    if (difference.size > 0) break;
    for (const bit of bits) reduced.second[bit] = reduced.first[bit];
  }
  return reduced;
}
