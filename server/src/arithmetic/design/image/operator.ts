// Reads a netlist as an adder or a multiplier of two numbers.
import { type Kind, KINDS } from "../../../../../common/arithmetic/design";
import { UNRECOGNISED } from "../../../../../common/arithmetic/image";
import { Random } from "../../../engines/random";
import { numberFromBits } from "../../../netlist/bit-vectors";
import { applyTable, firstGate, inputNames, type Netlist } from "../../../netlist/netlist";
import { inputWords } from "../../../netlist/ports";
import { binaryWord, bitWeights, isBinary, listBriefly, type Word } from "../../../netlist/words";
import { InputError } from "../../../runtime/errors";

/** How a circuit's ports are used. Inputs are positions, lowest bit first; the others are held at 0. */
interface Wiring {
  kind: Kind;
  operands: [number[], number[]];
  output: Word;
}

export interface Operator {
  kind: Kind;
  /** The bits of each operand that a number from 0 up can use. */
  bits: [number, number];
  /** In words. */
  reading: string;
  /** The circuit's result less the exact one, for operands that fit. */
  errorAt(x: number, y: number): number;
}

/** No operand of a filter reaches 2^12. */
export const OPERAND_BITS = 12;
const LANES = 32;

/** Without `kind`, the circuit must come closer to one than a constant would, more or less. */
export function operatorOf(netlist: Netlist, kind?: Kind): Operator {
  const fits = wirings(netlist)
    .filter((wiring) => (kind ? wiring.kind === kind : hasShape(wiring)))
    .map((wiring) => ({ wiring, misfit: misfit(netlist, wiring) }));
  // The declared operands come first, and another wiring must be clearly better.
  const best = fits.reduce((a, b) => (b.misfit < a.misfit * 0.8 ? b : a), fits[0]);
  if (!best || (!kind && best.misfit > 1.25)) {
    throw new InputError(
      `The circuit ${UNRECOGNISED} of two numbers. If it is a very rough one, say which with --as.`,
    );
  }
  const { wiring } = best;
  const bits = usableBits(wiring);
  const rows: Float64Array[] = [];
  const isKnown = new Uint8Array(1 << (2 * OPERAND_BITS - 5));
  return {
    kind: wiring.kind,
    bits,
    reading: describe(netlist, wiring),
    errorAt(x, y) {
      const row = (rows[y] ??= new Float64Array(1 << OPERAND_BITS));
      const block = ((y << OPERAND_BITS) | x) >> 5;
      if (!isKnown[block]) {
        const xs = Array.from({ length: LANES }, (_, lane) => BigInt((x & -LANES) + lane));
        row.set(errors(netlist, wiring, xs, new Array(LANES).fill(BigInt(y))), x & -LANES);
        isKnown[block] = 1;
      }
      return row[x];
    },
  };
}

/** The declared buses as operands; where there are none, halves of the inputs, or every other one. */
function wirings(netlist: Netlist): Wiring[] {
  const { words, inputCount, boxes } = netlist;
  if (boxes.length > 0)
    throw new InputError("The circuit has latches or black boxes. Give its combinational part.");
  if (words.length !== 1) {
    throw new InputError(
      `The circuit has ${words.length} output words, and an adder or multiplier has one. Declare it with --word, or give --one-word.`,
    );
  }
  const buses = inputWords(netlist).filter(({ bits }) => bits.length > 1);
  if (buses.length > 2 || inputCount < 2) {
    const names = listBriefly(inputWords(netlist).map(({ name }) => name));
    throw new InputError(`An adder or multiplier has two operands. This circuit has: ${names}.`);
  }
  const all =
    buses[0]?.bits.length >= inputCount - 1 ? buses[0].bits : [...Array(inputCount).keys()];
  const half = all.length >> 1;
  const pairs: Wiring["operands"][] =
    buses.length === 2
      ? [[buses[0].bits, buses[1].bits]]
      : [all.slice(0, 2 * half), all.slice(-2 * half)].flatMap((some): Wiring["operands"][] => [
          [some.slice(0, half), some.slice(half)],
          [some.filter((_, at) => at % 2 === 0), some.filter((_, at) => at % 2 === 1)],
        ]);
  // Many files do not say that they are signed, but a signed circuit's results give it away.
  const [word] = words;
  const outputs =
    isBinary(word) && !word.signed ? [word, binaryWord(word.name, word.bits, true)] : [word];
  return outputs.flatMap((output) =>
    KINDS.flatMap((kind) => pairs.map((operands) => ({ kind, operands, output }))),
  );
}

function hasShape({ kind, operands: [a, b], output }: Wiring): boolean {
  const wider = Math.max(a.length, b.length);
  const extra = output.bits.length - (kind === "adder" ? wider : a.length + b.length - 1);
  return extra >= 0 && (kind === "multiplier" || extra <= 1);
}

function wraps({ kind, operands, output }: Wiring): boolean {
  return kind === "adder" && operands.some(({ length }) => length >= output.bits.length);
}

function usableBits({ operands, output }: Wiring): [number, number] {
  const [a, b] = operands.map(({ length }) => length - Number(output.signed));
  return [a, b];
}

/** The circuit's error on 32 pairs of operands. A sum that wraps round is read as the nearest. */
function errors(netlist: Netlist, wiring: Wiring, xs: bigint[], ys: bigint[]): number[] {
  const { kind, operands, output } = wiring;
  const { table, fanin0, fanin1, size, outputs } = netlist;
  const values = new Int32Array(size);
  [xs, ys].forEach((numbers, side) =>
    operands[side].forEach((input, bit) => {
      const mask = 1n << BigInt(bit);
      values[input + 1] = numbers.reduce(
        (row, value, lane) => (value & mask ? row | (1 << lane) : row),
        0,
      );
    }),
  );
  for (let node = firstGate(netlist); node < size; node++)
    values[node] = applyTable(table[node], values[fanin0[node]], values[fanin1[node]]);
  const weights = bitWeights(output);
  return xs.map((x, lane) => {
    const error = output.bits.reduce(
      (sum, bit, at) => ((values[outputs[bit]] >> lane) & 1 ? sum + weights[at] : sum),
      -exactly(kind, x, ys[lane]),
    );
    return Number(wraps(wiring) ? BigInt.asIntN(output.bits.length, error) : error);
  });
}

/** The mean error on random operands, over that of always giving the mean result. */
function misfit(netlist: Netlist, wiring: Wiring): number {
  const random = new Random(1);
  const exact: number[] = [];
  let error = 0;
  for (let round = 0; round < 32; round++) {
    const [xs, ys] = wiring.operands.map((inputs) =>
      Array.from({ length: LANES }, () => {
        const value = numberFromBits(inputs.map(() => random.word() & 1));
        return wiring.output.signed ? BigInt.asIntN(inputs.length, value) : value;
      }),
    );
    for (const one of errors(netlist, wiring, xs, ys)) error += Math.abs(one);
    exact.push(...xs.map((x, lane) => Number(exactly(wiring.kind, x, ys[lane]))));
  }
  const mean = exact.reduce((x, y) => x + y) / exact.length;
  const spread = exact.reduce((sum, value) => sum + Math.abs(value - mean), 1e-9);
  // Where sums wrap, any result is within a quarter of the range on average: under the spread.
  return (error / spread) * (wraps(wiring) ? 2.5 : 1);
}

function exactly(kind: Kind, x: bigint, y: bigint): bigint {
  return kind === "adder" ? x + y : x * y;
}

function describe(netlist: Netlist, { kind, operands, output }: Wiring): string {
  const names = inputNames(netlist);
  const [a, b] = operands.map((bits) => `${names[bits[0]]} … ${names[bits[bits.length - 1]]}`);
  const held = names.filter((_, input) => !operands.some((bits) => bits.includes(input)));
  return (
    `${output.signed ? "a signed" : "an unsigned"} ${kind} of ${a} and ${b}, lowest first` +
    (held.length > 0 ? `; held at 0: ${listBriefly(held)}` : "")
  );
}
