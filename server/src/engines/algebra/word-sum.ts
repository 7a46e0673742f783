// A word of a circuit, proved to be a sum of products of its inputs.
import { abs } from "../../../../common/fraction";
import { isBinary, type Word } from "../../netlist/words";
import { FALSE, type Literal, TRUE, type Xag, type XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { proveNever } from "../prove";
import type { Term } from "./polynomial";
import { guessQuadratic, rangeOf, seemsRounded } from "./quadratic";
import { wordPolynomial } from "./word-polynomial";

export interface WordSum {
  /** The constant, and then the products of inputs. */
  terms: Term[];
  /** What lost lower bits add. Of each such term it is only known that it is there or not. */
  carries: Term[];
}

/** The kind of sum to try to prove a word to be. */
export interface SumShape {
  digits: Digits;
  /** Whether the sum's lowest bits are lost, as in fixed-point arithmetic. */
  isRounded: boolean;
}

const WRAP_CONFLICTS = 5000;
const MOST_UNKNOWN_BITS = 2;
/** Each of the several attempts gives up early. */
const ROUNDED = { leavesCarries: true, workPerGate: 30 };

/**
 * What a binary word seems to be, which is no proof. Simulation cannot fit the products of a word
 * whose lowest bits are lost, so there algebra finds them.
 */
export function guessSum(
  graph: XagData,
  outputs: Literal[],
  word: Word,
  job: Job,
): WordSum | undefined {
  const terms = guessQuadratic(graph, outputs, word);
  if (terms) return { terms, carries: [] };
  return seemsRounded(graph, outputs, word)
    ? modularSum(graph, digitsOf(outputs, word), true, job)
    : undefined;
}

/** A sum that equals a binary word on every input. */
export function provedSum(
  graph: Xag,
  outputs: Literal[],
  word: Word,
  job: Job,
): WordSum | undefined {
  return proveSum(graph, shapeOf(graph, outputs, word), job);
}

/** Whether simulation takes a word for a sum of products. That is far quicker than a proof. */
export function likelySum(graph: XagData, outputs: Literal[], word: Word): SumShape | undefined {
  if (!isBinary(word)) return undefined;
  const shape = shapeOf(graph, outputs, word);
  return !shape.isRounded || seemsRounded(graph, outputs, word) ? shape : undefined;
}

function shapeOf(graph: XagData, outputs: Literal[], word: Word): SumShape {
  return { digits: digitsOf(outputs, word), isRounded: !guessQuadratic(graph, outputs, word) };
}

/** `provedSum` for a word that `likelySum` has looked at. It may add gates to the graph. */
export function proveSum(
  graph: Xag,
  { digits, isRounded }: SumShape,
  job: Job,
): WordSum | undefined {
  const sum = modularSum(graph, digits, isRounded, job);
  if (!sum) return undefined;
  const { bits, least, size } = digits;
  const [low, high] = rangeOf([...sum.terms, ...sum.carries]);
  // To pass an end of the range, every term as heavy as the excess must pull that way. The word
  // would then wrap round into its other half.
  const staysWithin = (excess: bigint, isUpper: boolean): boolean => {
    if (excess <= 0n) return true;
    if (excess >= size / 2n) return false;
    let wraps = bits[bits.length - 1] ^ Number(isUpper);
    for (const { variables, coefficient } of sum.terms.slice(1)) {
      if (abs(coefficient) < excess) continue;
      const product = productOf(graph, variables);
      wraps = graph.and(wraps, product ^ Number(coefficient > 0n !== isUpper));
    }
    return proveNever(graph, wraps, job, WRAP_CONFLICTS).status === "proved";
  };
  return staysWithin(high - (least + size - 1n), true) && staysWithin(least - low, false)
    ? sum
    : undefined;
}

/** The AND of a term's variables, which are input nodes of the graph. */
export function productOf(graph: Xag, variables: number[]): Literal {
  return variables.reduce((all, node) => graph.and(all, node * 2), TRUE);
}

/** A word's value is `least` plus the unsigned number that `bits` spell, which is under `size`. */
interface Digits {
  bits: Literal[];
  least: bigint;
  size: bigint;
}

/** Top bits that only extend the word are left out, since no adder stands behind them. */
function digitsOf(outputs: Literal[], { bits: positions, signed }: Word): Digits {
  const bits = positions.map((position) => outputs[position]);
  while (bits.length > 1 && bits.at(-1) === (signed ? bits.at(-2) : FALSE)) bits.pop();
  bits[bits.length - 1] ^= Number(signed);
  const size = 1n << BigInt(bits.length);
  return { bits, least: signed ? -size / 2n : 0n, size };
}

/** Equal to the word modulo `size`. Its constant is the one that puts its middle in the word's range. */
function modularSum(
  graph: XagData,
  { bits, least }: Digits,
  isRounded: boolean,
  job: Job,
): WordSum | undefined {
  const polynomial = isRounded
    ? roundedPolynomial(graph, bits, job)
    : wordPolynomial(graph, bits, job);
  if (!polynomial) return undefined;
  const terms = [...polynomial];
  const varying = terms.filter(({ variables }) => variables.length > 0);
  const constant = terms.find(({ variables }) => variables.length === 0)?.coefficient ?? 0n;
  // A carry's own logic shows as a product of more than two inputs.
  const isCarry = ({ variables }: Term): boolean =>
    isRounded && (variables.length > 2 || variables.some((node) => node > graph.inputCount));
  const [low, high] = rangeOf(varying);
  const middle = (low + high) >> 1n;
  const centre = BigInt.asUintN(bits.length, constant + middle);
  return {
    terms: [
      { variables: [], coefficient: least + centre - middle },
      ...varying.filter((term) => !isCarry(term)),
    ],
    carries: varying.filter(isCarry),
  };
}

/** Synthesis may blur the adders of the lowest bits. Those bits then count as unknown, like carries. */
function roundedPolynomial(graph: XagData, bits: Literal[], job: Job): Term[] | undefined {
  const unknown: Term[] = [];
  while (unknown.length <= MOST_UNKNOWN_BITS && unknown.length < bits.length) {
    const scale = 1n << BigInt(unknown.length);
    const upper = wordPolynomial(graph, bits.slice(unknown.length), job, ROUNDED);
    if (upper)
      return [
        ...unknown,
        ...[...upper].map((term) => ({ ...term, coefficient: term.coefficient * scale })),
      ];
    unknown.push({ variables: [graph.inputCount + 1], coefficient: scale });
  }
  return undefined;
}
