import { InputWeights } from "../engines/oracle";
import {
  anyOf,
  bitLength,
  magnitude,
  sumAll,
  type Vector,
  wordValue,
} from "../netlist/bit-vectors";
import { bitWeight, checkWidths, wordRange } from "../netlist/words";
import { FALSE, type Literal, type Xag } from "../netlist/xag";
import { distance, hamming, wrongBits } from "./distance";
import type { Miter } from "./miter";

/** One output's part in the signed error: `weight` wherever the literal is true. */
export interface Term {
  literal: Literal;
  weight: bigint;
}

/** The signals that every error figure is a sum or a maximum over, built into a miter's graph. */
export class ErrorLogic {
  readonly graph: Xag;
  readonly inputs: InputWeights;
  readonly wrong: Literal[];
  readonly anyWrong: Literal;
  readonly distance: Vector;
  readonly hamming: Vector;
  /** Their sum is the signed error, added over the words. */
  readonly terms: Term[];
  /** Entry k is true where the distance has exactly k bits. */
  readonly lengths: Literal[];

  constructor(readonly miter: Miter) {
    const { graph, words, exact, approximate } = miter;
    checkWidths(words);
    this.graph = graph;
    this.inputs = new InputWeights(graph.inputCount, miter.probabilities);
    this.wrong = wrongBits(graph, miter);
    this.anyWrong = anyOf(graph, this.wrong);
    this.distance = distance(graph, words, miter);
    this.hamming = hamming(graph, this.wrong);
    this.terms = words
      .flatMap((word) =>
        word.bits.flatMap((bit, position) => {
          if (approximate[bit] === exact[bit]) return [];
          const weight = bitWeight(word, position);
          return [
            { literal: graph.and(approximate[bit], exact[bit] ^ 1), weight },
            { literal: graph.and(approximate[bit] ^ 1, exact[bit]), weight: -weight },
          ];
        }),
      )
      .filter(({ literal }) => literal !== FALSE);
    let higher = FALSE;
    const fromTop = this.distance.toReversed().map((bit) => {
      const isHighest = graph.and(bit, higher ^ 1);
      higher = graph.or(higher, bit);
      return isHighest;
    });
    this.lengths = [higher ^ 1, ...fromTop.reverse()];
  }

  /** |exact|, added over the words: what the relative error is relative to. */
  exactMagnitude(): Vector {
    const { graph, words, exact } = this.miter;
    return sumAll(
      graph,
      words.map((word) =>
        magnitude(graph, wordValue(graph, word, exact, bitLength(wordRange(word)) + 1)),
      ),
    );
  }
}
