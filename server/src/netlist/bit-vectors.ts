// Arithmetic as logic. A vector is a list of literals, least significant first.
import { bitWeight, isBinary, type Word, wordRange } from "./words";
import { FALSE, type Literal, TRUE, type Xag } from "./xag";

export type Vector = Literal[];

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

export function constantVector(value: bigint, width: number): Vector {
  return Array.from({ length: width }, (_, bit) => Number((value >> BigInt(bit)) & 1n));
}

/** The unsigned number that these bits spell. */
export function numberFromBits(bits: ArrayLike<number>): bigint {
  return BigInt(`0b0${Array.from(bits).reverse().join("")}`);
}

export function resize(vector: Vector, width: number, signed: boolean): Vector {
  const fill = signed ? (vector.at(-1) ?? FALSE) : FALSE;
  return Array.from({ length: width }, (_, bit) => vector[bit] ?? fill);
}

/** a + b + carry, in the width of a. */
export function add(
  xag: Pick<Xag, "xor" | "mux">,
  a: Vector,
  b: Vector,
  carry: Literal = FALSE,
): Vector {
  return a.map((x, bit) => {
    const differ = xag.xor(x, b[bit] ?? FALSE);
    const sum = xag.xor(differ, carry);
    carry = xag.mux(differ, carry, x);
    return sum;
  });
}

/** a − b, for vectors of one width. Where the two share a literal, the borrow just passes. */
export function subtract(xag: Xag, a: Vector, b: Vector): Vector {
  const inverted = b.map((bit) => bit ^ 1);
  return add(xag, a, inverted, TRUE);
}

/** The magnitude of a two's complement vector that is never its most negative value. */
export function magnitude(xag: Xag, vector: Vector): Vector {
  const negative = vector.at(-1) ?? FALSE;
  let lower = FALSE;
  return vector.slice(0, -1).map((bit) => {
    const result = xag.xor(bit, xag.and(negative, lower));
    lower = xag.or(lower, bit);
    return result;
  });
}

/** The unsigned sum of any number of vectors. */
export function sumAll(xag: Xag, vectors: Vector[]): Vector {
  const queue = [...vectors];
  for (let next = 0; next + 1 < queue.length; next += 2) {
    const [a, b] = [queue[next], queue[next + 1]];
    const sum = add(xag, resize(a, Math.max(a.length, b.length) + 1, false), b);
    while (sum.at(-1) === FALSE) sum.pop();
    queue.push(sum);
  }
  return queue.at(-1) ?? [];
}

/** Whether an unsigned vector is above a constant. */
export function exceeds(xag: Xag, vector: Vector, bound: bigint): Literal {
  if (bound < 0n) return TRUE;
  if (bitLength(bound) > vector.length) return FALSE;
  const bits = constantVector(bound, vector.length);
  return vector.reduce(
    (above, bit, position) => (bits[position] ? xag.and(bit, above) : xag.or(bit, above)),
    FALSE,
  );
}

export function anyOf(xag: Xag, literals: Literal[]): Literal {
  return literals.reduce((any, literal) => xag.or(any, literal), FALSE);
}

/** A word's value modulo 2^width. */
export function wordValue(xag: Xag, word: Word, outputs: Literal[], width: number): Vector {
  const bits = word.bits.map((position) => outputs[position]);
  if (isBinary(word)) return resize(bits, width, word.signed);
  return bits.reduce(
    (sum, bit, position) => {
      const term = constantVector(bitWeight(word, position), width).map((one) =>
        one ? bit : FALSE,
      );
      return add(xag, sum, term);
    },
    constantVector(0n, width),
  );
}

/** The word's value on `after` minus its value on `before`, in two's complement. */
export function wordDifference(xag: Xag, word: Word, after: Literal[], before: Literal[]): Vector {
  const width = bitLength(wordRange(word)) + 1;
  return subtract(xag, wordValue(xag, word, after, width), wordValue(xag, word, before, width));
}
