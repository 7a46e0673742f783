// The error of a two-operand circuit over the plane of its operands.
import type { Axis, OperandMap } from "../../../common/drawing/operand-map";
import { Random } from "../engines/random";
import { pairing } from "../metrics/miter";
import { variableWord } from "../netlist/netlist";
import { inputWords } from "../netlist/ports";
import { bitWeight, type SignalGroup } from "../netlist/words";
import type { Job } from "../runtime/job";
import { nodeWords } from "./parts";
import type { Pair } from "./scene";

/** Bits of an axis, if every input is tried and if not. */
const AXIS_BITS = { exhaustive: 8, sampled: 6 };
/** Gate evaluations of 32 patterns, about a second's worth; and inputs, since each is added up singly. */
const MOST = { work: 2 ** 27, inputBits: 20, sampleBits: 5 };
/** A carry or a mode may stand beside the operands. */
const MOST_OTHER_INPUTS = 2;

/** Undefined unless the inputs are two words. */
export function operandMap(pair: Pair, job: Job): OperandMap | undefined {
  const { exact, approximate, named } = pair;
  const operands = inputWords(named).filter(({ bits }) => bits.length > 1);
  const others = named.inputCount - operands.reduce((sum, { bits }) => sum + bits.length, 0);
  if (operands.length !== 2 || others > MOST_OTHER_INPUTS) return undefined;

  const affordable = Math.floor(Math.log2((32 * MOST.work) / (exact.size + approximate.size)));
  const isExhaustive = named.inputCount <= Math.min(MOST.inputBits, affordable);
  const axisBits = isExhaustive
    ? AXIS_BITS.exhaustive
    : Math.min(AXIS_BITS.sampled, (affordable - MOST.sampleBits) >> 1);
  const tops = operands.map(({ bits }) => bits.slice(-axisBits));
  const onAxes = tops.flat();
  const within = Array.from({ length: named.inputCount }, (_, input) => input).filter(
    (input) => !onAxes.includes(input),
  );
  // A pattern's number is its place in its cell, then its column, then its row.
  const cellBits = isExhaustive ? within.length : MOST.sampleBits;
  const signs = operands.flatMap(({ bits, signed }) => (signed ? bits.slice(-1) : []));
  const count = 2 ** (cellBits + onAxes.length);

  const distances = distancesOf(pair);
  const random = new Random(1);
  const inputs = new Int32Array(named.inputCount);
  const means = new Array<number>(2 ** onAxes.length).fill(0);
  for (let word = 0; word * 32 < count; word++) {
    job.throwIfCancelled();
    within.forEach((input, place) => {
      inputs[input] = isExhaustive ? variableWord(place, word) : random.word();
    });
    onAxes.forEach((input, place) => (inputs[input] = variableWord(cellBits + place, word)));
    for (const sign of signs) inputs[sign] = ~inputs[sign];
    distances(inputs).forEach((distance, bit) => {
      if (word * 32 + bit < count) means[(word * 32 + bit) >> cellBits] += distance / 2 ** cellBits;
    });
  }
  const [x, y] = operands.map((operand, index) => axisOf(operand, tops[index].length));
  return { x, y, means, inputsEach: 2 ** cellBits, isExhaustive, isComplete: others === 0 };
}

function axisOf({ name, bits, signed }: SignalGroup, axisBits: number): Axis {
  return {
    name,
    cells: 2 ** axisBits,
    least: String(signed ? -(1n << BigInt(bits.length - 1)) : 0),
    step: String(1n << BigInt(bits.length - axisBits)),
  };
}

/** Returns a function from a word for each input to the error distances of its 32 patterns. */
function distancesOf({ exact, approximate, named }: Pair): (inputs: Int32Array) => Float64Array {
  const circuits = [exact, approximate].map((netlist) => ({ netlist, ...pairing(named, netlist) }));
  // Added from the top down, large place values cancel exactly before small ones are rounded away.
  const words = named.words.map((word) =>
    word.bits.map((bit, place) => ({ bit, weight: Number(bitWeight(word, place)) })).reverse(),
  );
  return (given) => {
    const [right, got] = circuits.map(({ netlist, inputs, outputs }) => {
      const values = nodeWords(
        netlist,
        inputs.map((place) => given[place]),
      );
      return outputs.map((place) => values[netlist.outputs[place]]);
    });
    const distances = new Float64Array(32);
    for (const word of words) {
      const errors = new Float64Array(32);
      for (const { bit, weight } of word) {
        for (let wrong = right[bit] ^ got[bit]; wrong !== 0; wrong &= wrong - 1) {
          const pattern = 31 - Math.clz32(wrong & -wrong);
          errors[pattern] += (got[bit] >>> pattern) & 1 ? weight : -weight;
        }
      }
      errors.forEach((error, pattern) => (distances[pattern] += Math.abs(error)));
    }
    return distances;
  };
}
