// The worst case of sums of products, which SAT cannot find: each word is proved to be a
// polynomial of the inputs, and the error is the difference of the two.
import { abs } from "../../../../common/fraction";
import { Polynomial, type Term } from "../../engines/algebra/polynomial";
import { rangeOf, valueOf } from "../../engines/algebra/quadratic";
import { likelySum, proveSum, type SumShape } from "../../engines/algebra/word-sum";
import { numberOf, type Word } from "../../netlist/words";
import { evaluate } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import type { Worst } from "../findings";
import type { Miter } from "../miter";

export interface AlgebraicWorst {
  /** No error distance is above this. */
  most: bigint;
  /** The largest that an input was found for. It is proved if it meets `most`. */
  worst: Worst;
}

/** Undefined where the circuits are not of this kind. */
export function worstByAlgebra(miter: Miter, job: Job): AlgebraicWorst | undefined {
  const { graph, exact, approximate, words } = miter;
  const differing = words.filter(({ bits }) => bits.some((bit) => exact[bit] !== approximate[bit]));
  // Simulation looks at every word first, since one that is no sum makes all the proofs useless.
  const pairs: { word: Word; ours: SumShape; theirs: SumShape }[] = [];
  for (const word of differing) {
    if (job.stopped && pairs.length > 0) return undefined;
    const ours = likelySum(graph, approximate, word);
    const theirs = ours && likelySum(graph, exact, word);
    if (!ours || !theirs) return undefined;
    pairs.push({ word, ours, theirs });
  }
  const errors: Term[][] = [];
  let most = 0n;
  for (const { word, ours, theirs } of pairs) {
    const after = proveSum(graph, ours, job);
    const before = after && proveSum(graph, theirs, job);
    if (!after || !before) return undefined;
    // Each coefficient is within twice the word's range, so three more bits hold any difference.
    const error = new Polynomial(word.bits.length + 3);
    for (const { variables, coefficient } of [...after.terms, ...negated(before.terms)])
      error.add(variables, coefficient);
    errors.push([...error]);
    // The two sides number their carries apart, so these must not cancel.
    const [low, high] = rangeOf([...error, ...after.carries, ...negated(before.carries)]);
    most += high > -low ? high : -low;
  }
  const [zeros, ones] = [0, 1].map((bit) => {
    const pattern = climb(errors, new Uint8Array(graph.inputCount).fill(bit), most, job);
    return { pattern, value: distanceAt(miter, pattern) };
  });
  const found = zeros.value > ones.value ? zeros : ones;
  return { most, worst: { ...found, isProved: found.value === most } };
}

function negated(terms: Term[]): Term[] {
  return terms.map(({ variables, coefficient }) => ({ variables, coefficient: -coefficient }));
}

function distanceAt({ graph, exact, approximate, words }: Miter, pattern: Uint8Array): bigint {
  const [before, after] = [exact, approximate].map((side) => evaluate(graph, pattern, side));
  const errorOf = (word: Word): bigint => numberOf(word, after) - numberOf(word, before);
  return words.reduce((sum, word) => sum + abs(errorOf(word)), 0n);
}

/** Flips each input in turn, where that raises the error. */
function climb(errors: Term[][], pattern: Uint8Array, most: bigint, job: Job): Uint8Array {
  const distance = (): bigint =>
    errors.reduce((sum, terms) => sum + abs(valueOf(terms, (node) => pattern[node - 1])), 0n);
  let value = distance();
  for (let input = 0; input < pattern.length && value < most && !job.stopped; input++) {
    pattern[input] ^= 1;
    const next = distance();
    if (next > value) value = next;
    else pattern[input] ^= 1;
  }
  return pattern;
}
