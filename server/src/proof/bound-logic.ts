// Where a pair breaks its bounds, as logic. The search has logic for the same question, and this
// shares none of it, down to the adders, so that a fault there cannot also pass the last check.
import type { Bounds } from "../metrics/limits";
import type { WorstQuantity } from "../metrics/metric";
import type { Miter } from "../metrics/miter";
import { bitWeight, isBinary, outputRange, type Word, wordRange } from "../netlist/words";
import { FALSE, type Literal, type Xag } from "../netlist/xag";

/** Least significant bit first. */
type Bits = Literal[];

type Pair = Pick<Miter, "graph" | "words" | "exact" | "approximate">;

const IS_ABOVE: Record<WorstQuantity, (pair: Pair, bound: bigint) => Literal> = {
  distance: distanceIsAbove,
  flips: (pair, bound) =>
    isAbove(pair.graph, countOnes(pair.graph, differing(pair, [...pair.exact.keys()])), bound),
};

/** True on the inputs where a quantity is above its bound, or one of the `kept` outputs is wrong. */
export function breaksBounds(pair: Pair, bounds: Bounds, kept: number[]): Literal {
  const excesses = (Object.keys(IS_ABOVE) as WorstQuantity[]).map((quantity) => {
    const bound = bounds[quantity];
    return bound === undefined ? FALSE : IS_ABOVE[quantity](pair, bound);
  });
  return either(pair.graph, [...differing(pair, kept), ...excesses]);
}

function distanceIsAbove(pair: Pair, bound: bigint): Literal {
  const { graph, words } = pair;
  if (bound >= outputRange(words)) return FALSE;
  if (bound === 0n && words.every(isBinary))
    return either(
      graph,
      differing(
        pair,
        words.flatMap((word) => word.bits),
      ),
    );
  const errors = words.map((word) => errorOf(pair, word));
  if (errors.length === 1) {
    // With its sign bit inverted, a two's complement error is the unsigned `middle + error`.
    const [error] = errors;
    const [shifted, middle] = [
      error.with(-1, error[error.length - 1] ^ 1),
      1n << BigInt(error.length - 1),
    ];
    return graph.or(
      isAbove(graph, shifted, middle + bound),
      isAbove(graph, shifted, middle - bound - 1n) ^ 1,
    );
  }
  // A negative error counts as its inverse plus one.
  const total = errors.reduce(
    (sum, error) => {
      const sign = error[error.length - 1];
      return plus(
        graph,
        sum,
        error.map((bit) => graph.xor(bit, sign)),
        sign,
      );
    },
    zeros(outputRange(words).toString(2).length),
  );
  return isAbove(graph, total, bound);
}

/** A word's approximate value less its exact one, in two's complement. */
function errorOf({ graph, exact, approximate }: Pair, word: Word): Bits {
  const width = wordRange(word).toString(2).length + 1;
  const [minuend, subtrahend] = [approximate, exact].map((outputs) =>
    valueOf(
      graph,
      word,
      word.bits.map((position) => outputs[position]),
      width,
    ),
  );
  let borrow = FALSE;
  return minuend.map((bit, place) => {
    const differs = graph.xor(bit, subtrahend[place]);
    const difference = graph.xor(differs, borrow);
    borrow = graph.mux(differs, subtrahend[place], borrow);
    return difference;
  });
}

/** Modulo 2^width. */
function valueOf(graph: Xag, word: Word, bits: Bits, width: number): Bits {
  if (isBinary(word))
    return zeros(width).map(
      (_, place) => bits[place] ?? (word.signed ? bits[bits.length - 1] : FALSE),
    );
  return bits.reduce((sum, bit, position) => {
    const addend = digitsOf(bitWeight(word, position), width).map((one) => (one ? bit : FALSE));
    return plus(graph, sum, addend, FALSE);
  }, zeros(width));
}

function countOnes(graph: Xag, bits: Literal[]): Bits {
  if (bits.length <= 1) return bits;
  const half = bits.length >> 1;
  const [low, high] = [bits.slice(1, half + 1), bits.slice(half + 1)].map((part) =>
    countOnes(graph, part),
  );
  return plus(graph, [...low, FALSE], high, bits[0]);
}

/** In the width of `sum`. */
function plus(graph: Xag, sum: Bits, addend: Bits, carry: Literal): Bits {
  return sum.map((x, place) => {
    const y = addend[place] ?? FALSE;
    const odd = graph.xor(x, y);
    const bit = graph.xor(odd, carry);
    carry = graph.or(graph.and(x, y), graph.and(odd, carry));
    return bit;
  });
}

/** Whether an unsigned number is above `bound`: adding the bound's complement then carries out. */
function isAbove(graph: Xag, bits: Bits, bound: bigint): Literal {
  const complement = (1n << BigInt(bits.length)) - 1n - bound;
  if (complement < 0n) return FALSE;
  const digits = digitsOf(complement, bits.length);
  let carry = FALSE;
  for (const [place, bit] of bits.entries())
    carry = digits[place] ? graph.or(bit, carry) : graph.and(bit, carry);
  return carry;
}

function differing({ graph, exact, approximate }: Pair, positions: number[]): Literal[] {
  return positions
    .map((position) => graph.xor(exact[position], approximate[position]))
    .filter((literal) => literal !== FALSE);
}

function either(graph: Xag, literals: Literal[]): Literal {
  return literals.reduce((any, literal) => graph.or(any, literal), FALSE);
}

/** In two's complement, least significant first. */
function digitsOf(value: bigint, width: number): boolean[] {
  const text = BigInt.asUintN(width, value).toString(2);
  return Array.from({ length: width }, (_, place) => text[text.length - 1 - place] === "1");
}

function zeros(width: number): Bits {
  return new Array<Literal>(width).fill(FALSE);
}
