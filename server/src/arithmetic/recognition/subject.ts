// Which ports of a netlist are the operands and the product.
import { abs } from "../../../../common/fraction";
import { Random } from "../../engines/random";
import { simulateWord, wordOf } from "../../engines/simulation/word-simulation";
import { numberFromBits } from "../../netlist/bit-vectors";
import { inputNames, type Netlist } from "../../netlist/netlist";
import { inputWords } from "../../netlist/ports";
import { hashing, nodeLiterals } from "../../netlist/to-xag";
import { isBinary, keptOutputs, listBriefly, type SignalGroup } from "../../netlist/words";
import { type Literal, Xag } from "../../netlist/xag";
import { InputError } from "../../runtime/errors";

/** The widest operands, where both are as wide. */
const MOST_BITS = 256;

export const UNLIKE_A_PRODUCT = "On random operands its output is nothing like their product.";

export interface Operand {
  name: string;
  width: number;
  signed: boolean;
}

/** A circuit that is meant to multiply. The graph's inputs are the bits of a, then those of b. */
export interface Subject {
  graph: Xag;
  operands: [Operand, Operand];
  product: Operand;
  outputs: Literal[];
  /** The literal of each node of the netlist. */
  literals: Int32Array;
  notices: string[];
}

/** Past this size `subjectOf` throws `InputError`. */
export function hasMultiplierSize({ inputCount, outputs }: Netlist): boolean {
  return inputCount <= 2 * MOST_BITS && outputs.length <= 4 * MOST_BITS;
}

/** The subject, or why the ports are not those of a multiplier. */
export function subjectOf(netlist: Netlist): Subject | string {
  const fault = portFault(netlist);
  if (fault) return fault;
  const groups = inputWords(netlist);
  const isNamed = groups.length === 2;
  if (!isNamed && groups.length > 2 && groups.some((group) => group.isBus))
    return `It has ${groups.length} inputs (${listBriefly(groups.map(({ name }) => name))}), and a multiplier has two.`;
  if (!hasMultiplierSize(netlist)) {
    throw new InputError(
      `A multiplier may have up to ${2 * MOST_BITS} inputs and ${4 * MOST_BITS} outputs. ` +
        `This circuit has ${netlist.inputCount} and ${netlist.outputs.length}.`,
    );
  }
  const pair = isNamed
    ? groups
    : splitInputs(
        netlist,
        groups.flatMap((group) => group.bits),
      );
  const subject = withOperands(netlist, pair);
  if (!isNamed) {
    const names = inputNames(netlist);
    const parts = pair.map(
      ({ name, bits }) => `${name} = ${names[bits[0]]} (lowest) … ${names[bits[bits.length - 1]]}`,
    );
    subject.notices.push(
      `The inputs are not two buses, so they are read as ${parts.join(" and ")}.`,
    );
  }
  return subject;
}

function portFault({ boxes, words, inputCount, outputNames }: Netlist): string | undefined {
  if (boxes.length > 0)
    return "It has latches or black boxes, and only combinational logic is read.";
  if (inputCount < 2) return "It has fewer than two inputs.";
  if (words.length === 0) return "It has no word of outputs.";
  const others = keptOutputs(words, outputNames.length).map((bit) => outputNames[bit]);
  if (words.length > 1 || others.length > 0) {
    const names = listBriefly([...words.map(({ name }) => name), ...others]);
    return `Its outputs (${names}) are not one number. If they should be, declare them as one word.`;
  }
  return isBinary(words[0]) ? undefined : "Its outputs are not a binary number.";
}

function withOperands(netlist: Netlist, pair: SignalGroup[]): Subject {
  const graph = new Xag(netlist.inputCount, netlist.size);
  const inputs: Literal[] = [];
  pair.flatMap(({ bits }) => bits).forEach((bit, place) => (inputs[bit] = graph.input(place)));
  const literals = nodeLiterals(netlist, inputs, hashing(graph));
  const [word] = netlist.words;
  // Only Verilog can call an input signed. Elsewhere a signed product says it of both.
  const allSigned = word.signed && !pair.some(({ signed }) => signed);
  const [a, b] = pair.map(({ name, bits, signed }) => ({
    name,
    width: bits.length,
    signed: signed || allSigned,
  }));
  return {
    graph,
    operands: [a, b],
    product: { name: word.name, width: word.bits.length, signed: a.signed || b.signed },
    outputs: word.bits.map((bit) => literals[netlist.outputs[bit]]),
    literals,
    notices: [],
  };
}

/** Inputs without bus names are one operand after the other, or the two in turns; never shuffled. */
function splitInputs(netlist: Netlist, bits: number[]): SignalGroup[] {
  const named = (parts: number[][]): SignalGroup[] =>
    parts.map((part, i) => ({ name: "ab"[i], bits: part, signed: false, isBus: true }));
  const cutAt = (place: number): SignalGroup[] => named([bits.slice(0, place), bits.slice(place)]);
  const halves = cutAt(bits.length >> 1);
  // The lowest bit of a product is the AND of the operands' lowest bits.
  const { graph, outputs } = withOperands(netlist, halves);
  const second = (graph.right[outputs[0] >> 1] >> 1) - 1;
  const others = [named([0, 1].map((turn) => bits.filter((_, i) => i % 2 === turn)))];
  if (second > 0 && second < bits.length) others.push(cutAt(second));
  const scores = [halves, ...others].map((pair) => resemblance(withOperands(netlist, pair)));
  const best = Math.max(...scores);
  return best > 0 ? [halves, ...others][scores.indexOf(best)] : halves;
}

/** One input, with what the product should be and what the circuit gives. */
export interface Trial {
  a: bigint;
  b: bigint;
  expected: bigint;
  actual: bigint;
}

/** Runs 32 patterns, given one word for each input. */
export function trialsOf(subject: Subject, inputs: number[]): Trial[] {
  const { graph, operands, product, outputs } = subject;
  const values = simulateWord(graph, inputs);
  const words = outputs.map((output) => wordOf(values, output));
  const wrap = ({ width, signed }: Operand, value: bigint): bigint =>
    signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
  return Array.from({ length: 32 }, (_, lane) => {
    const read = (operand: Operand, bits: number[]): bigint =>
      wrap(operand, numberFromBits(bits.map((word) => (word >>> lane) & 1)));
    const a = read(operands[0], inputs.slice(0, operands[0].width));
    const b = read(operands[1], inputs.slice(operands[0].width));
    return { a, b, expected: wrap(product, a * b), actual: read(product, words) };
  });
}

/**
 * Above 0 for a multiplier, even an approximate or faulty one, and 1 for an exact one: on random
 * operands the result is near the product, or most of the bits that are set in either agree.
 */
export function resemblance(subject: Subject): number {
  const random = new Random(1);
  let [distance, size, wrongBits, setBits] = [0n, 1n, 0, 1];
  const ones = (value: bigint): number =>
    BigInt.asUintN(subject.product.width, value).toString(2).replaceAll("0", "").length;
  for (let round = 0; round < 8; round++) {
    const inputs = subject.graph.inputs().map(() => random.word());
    for (const { expected, actual } of trialsOf(subject, inputs)) {
      distance += abs(expected - actual);
      size += abs(expected);
      wrongBits += ones(expected ^ actual);
      setBits += ones(expected | actual);
    }
  }
  return 1 - Math.min(Number((distance * 1000n) / size) / 1000 / 0.35, wrongBits / setBits / 0.3);
}

/** The same circuit with its operands and product read as two's complement, or as unsigned. */
export function withSigns(subject: Subject, signed: boolean): Subject {
  const [a, b, product] = [...subject.operands, subject.product].map((one) => ({ ...one, signed }));
  return { ...subject, operands: [a, b], product };
}

/** The subject as it is declared, or with the other signs, if either is near a multiplier. */
export function asMultiplier(subject: Subject): Subject | undefined {
  const readings = [subject, withSigns(subject, !subject.product.signed)];
  const [declared, other] = readings.map(resemblance);
  return Math.max(declared, other) > 0 ? readings[Number(other > declared)] : undefined;
}

/** As in `p = a × b, 8 × 8 bits, unsigned`. */
export function describeClaim({ operands: [a, b], product }: Subject): string {
  const modulo = product.width < a.width + b.width ? ` modulo 2^${product.width}` : "";
  const signs =
    a.signed === b.signed
      ? a.signed
        ? "signed"
        : "unsigned"
      : `${(a.signed ? a : b).name} signed`;
  return `${product.name} = ${a.name} × ${b.name}${modulo}, ${a.width} × ${b.width} bits, ${signs}`;
}
