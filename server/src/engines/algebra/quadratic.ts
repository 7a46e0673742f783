// Adders, multipliers and their sums are polynomials of degree two in their input bits.
import { abs } from "../../../../common/fraction";
import { bitWeight, type Word } from "../../netlist/words";
import { type Literal, supportOf, type XagData } from "../../netlist/xag";
import { Random } from "../random";
import { simulateWord, wordOf } from "../simulation/word-simulation";
import type { Term } from "./polynomial";

/** Fitting takes a pattern for each pair of inputs. */
const MOST_INPUTS = 520;
/** In a narrower word, any logic looks like rounding. */
const FEWEST_ROUNDED_BITS = 4;

/**
 * The polynomial of degree two, over input nodes, that a word seems to compute. It is fitted to the
 * inputs with at most two ones and tried on a few others, so it is a guess and no proof.
 */
export function guessQuadratic(graph: XagData, outputs: Literal[], word: Word): Term[] | undefined {
  const bits = word.bits.map((position) => outputs[position]);
  const nodes = supportOf(graph, bits).map((position) => position + 1);
  if (nodes.length > MOST_INPUTS) return undefined;
  const valuesOn = (inputs: Int32Array): bigint[] => wordValues(graph, bits, word, inputs);
  const sets = [
    [],
    ...nodes.map((node) => [node]),
    ...nodes.flatMap((b, index) => nodes.slice(0, index).map((a) => [a, b])),
  ];
  const terms: Term[] = [];
  const linear = new Map<number, bigint>();
  for (let first = 0; first < sets.length; first += 32) {
    const batch = sets.slice(first, first + 32);
    const inputs = new Int32Array(graph.inputCount);
    batch.forEach((set, pattern) => set.forEach((node) => (inputs[node - 1] |= 1 << pattern)));
    const values = valuesOn(inputs);
    batch.forEach((variables, pattern) => {
      const coefficient = variables.reduce(
        (rest, node) => rest - (linear.get(node) ?? 0n),
        values[pattern] - (terms[0]?.coefficient ?? 0n),
      );
      if (variables.length === 1) linear.set(variables[0], coefficient);
      if (coefficient !== 0n || variables.length === 0) terms.push({ variables, coefficient });
    });
  }
  const random = new Random(1);
  const fits = (density: number): boolean => {
    const inputs = new Int32Array(graph.inputCount);
    random.fill(inputs, density);
    return valuesOn(inputs).every(
      (value, pattern) => value === valueOf(terms, (node) => (inputs[node - 1] >> pattern) & 1),
    );
  };
  return [0.5, 0.25, 0.75, 0.875].every(fits) ? terms : undefined;
}

/**
 * Whether a word seems to be a polynomial of degree two without its lowest bits, as in fixed-point
 * arithmetic. Its third differences are then no more than the rounding of their eight values.
 */
export function seemsRounded(graph: XagData, outputs: Literal[], word: Word): boolean {
  const bits = word.bits.map((position) => outputs[position]);
  if (bits.length < FEWEST_ROUNDED_BITS || supportOf(graph, bits).length > MOST_INPUTS)
    return false;
  const random = new Random(1);
  const draw = (): Int32Array => Int32Array.from({ length: graph.inputCount }, () => random.word());
  // In each pattern an input belongs to one of three groups that flip, or to none.
  const [base, x, y] = [draw(), draw(), draw()];
  const differences = new Array<bigint>(32).fill(0n);
  for (let corner = 0; corner < 8; corner++) {
    const [a, b, c] = [0, 1, 2].map((group) => -((corner >> group) & 1));
    const inputs = base.map(
      (own, i) => own ^ (a & x[i] & y[i]) ^ (b & x[i] & ~y[i]) ^ (c & ~x[i] & y[i]),
    );
    wordValues(graph, bits, word, inputs).forEach(
      (value, pattern) => (differences[pattern] += a ^ b ^ c ? -value : value),
    );
  }
  return differences.every((difference) => abs(difference) < 4n);
}

/** The word's value on 32 patterns. */
function wordValues(graph: XagData, bits: Literal[], word: Word, inputs: Int32Array): bigint[] {
  const values = simulateWord(graph, inputs);
  const numbers = new Array<bigint>(32).fill(0n);
  bits.forEach((bit, place) => {
    const weight = bitWeight(word, place);
    for (let ones = wordOf(values, bit); ones !== 0; ones &= ones - 1)
      numbers[31 - Math.clz32(ones & -ones)] += weight;
  });
  return numbers;
}

export function valueOf(terms: Term[], bitOf: (node: number) => number): bigint {
  return terms.reduce(
    (sum, { variables, coefficient }) => (variables.every(bitOf) ? sum + coefficient : sum),
    0n,
  );
}

/** Two numbers that every value of a polynomial lies between. */
export function rangeOf(terms: Term[]): [low: bigint, high: bigint] {
  let [low, high] = [0n, 0n];
  for (const { variables, coefficient } of terms) {
    if (variables.length === 0 || coefficient < 0n) low += coefficient;
    if (variables.length === 0 || coefficient > 0n) high += coefficient;
  }
  return [low, high];
}
