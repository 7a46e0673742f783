// The error between two sets of outputs, as logic.
import { magnitude, sumAll, type Vector, wordDifference } from "../netlist/bit-vectors";
import type { Word } from "../netlist/words";
import { FALSE, type Literal, type Xag } from "../netlist/xag";

export interface OutputPair {
  exact: Literal[];
  approximate: Literal[];
}

/** The error distance: the sum over words of |approximate − exact|. */
export function distance(xag: Xag, words: Word[], { exact, approximate }: OutputPair): Vector {
  const differences = words.map((word) => wordDifference(xag, word, approximate, exact));
  return sumAll(
    xag,
    differences.map((difference) => magnitude(xag, difference)),
  );
}

/** For each output, whether it is wrong. */
export function wrongBits(xag: Xag, { exact, approximate }: OutputPair): Literal[] {
  return exact.map((bit, position) => xag.xor(bit, approximate[position]));
}

/** How many of these are true. */
export function hamming(xag: Xag, wrong: Literal[]): Vector {
  return sumAll(
    xag,
    wrong.filter((bit) => bit !== FALSE).map((bit) => [bit]),
  );
}
