// Both netlists evaluated as they are, and their error worked out in integers. This uses no graph,
// kernel or solver, so it can contradict any of them.
import { abs, toNumber } from "../../../common/fraction";
import { Random } from "../engines/random";
import { fillVaried } from "../engines/simulation/patterns";
import { boundsOf, meansOf } from "../metrics/limits";
import type { Quantity, WorstQuantity } from "../metrics/metric";
import { METRICS } from "../metrics/metrics";
import { pairing } from "../metrics/miter";
import { applyTable, firstGate, variableWord } from "../netlist/netlist";
import { bitWeight, isBinary, keptOutputs, type Word } from "../netlist/words";
import type { Claim, Outcome } from "./claim";

/** Up to 32 patterns, one in each bit of a number. Ports are in the order of the claim's `readAs`. */
export interface Batch {
  count: number;
  inputs: number[];
  exact: number[];
  approximate: number[];
}

/** Evaluations of a node on 32 patterns that a check may take: some 50 ms. */
const MOST_WORK = 2 ** 23;
const MOST_LISTED_INPUTS = 16;
const SAMPLED_BATCHES = 32;
/** A double holds a whole number of this many bits exactly. */
const EXACT_BITS = 53;
/** Means are added up in floating point. */
const ROUNDING = 1 + 1e-9;

/** What is wrong on one input. `size` is the sum of the exact words' magnitudes. */
interface Fault {
  distance: bigint;
  flips: bigint;
  size(): bigint;
}

const QUANTITIES: Record<Quantity, (fault: Fault) => number> = {
  distance: ({ distance }) => Number(distance),
  square: ({ distance }) => Number(distance) ** 2,
  relative: ({ distance, size }) => Number(distance) / Number(size() || 1n),
  flips: ({ flips }) => Number(flips),
  wrong: () => 1,
};

/**
 * Looks for an input that breaks the claim: among all of them if they are few, and then it checks
 * the means too. On a sample, that it holds is no proof.
 */
export function evaluateClaim(claim: Claim): Outcome {
  const { readAs, limits, exact, approximate, trace } = claim;
  if (exact === approximate) return { verdict: "holds", evidence: [] };
  const { words, inputCount } = readAs;
  const count = 2 ** inputCount;
  const isComplete =
    inputCount <= MOST_LISTED_INPUTS && (count / 32) * (exact.size + approximate.size) <= MOST_WORK;
  const bounds = Object.entries(boundsOf(limits, words)) as [WorstQuantity, bigint][];
  const kept = keptOutputs(words, readAs.outputs.length);
  const means = isComplete && !trace ? meansOf(limits) : [];
  const sums = means.map(() => 0);
  const odds = readAs.probabilities?.map(toNumber);
  let patterns = 0;
  for (const batch of isComplete ? everyInput(claim) : sampleOf(claim, SAMPLED_BATCHES)) {
    patterns += batch.count;
    const wrong = batch.exact.map((bits, output) => bits ^ batch.approximate[output]);
    const anyWrong = wrong.reduce((any, bits) => any | bits, 0);
    for (let at = 0; at < batch.count; at++) {
      if (!bitAt(anyWrong, at)) continue;
      const fault = faultAt(batch, wrong, words, at);
      if (
        bounds.some(([quantity, bound]) => fault[quantity] > bound) ||
        kept.some((output) => bitAt(wrong[output], at))
      )
        return {
          verdict: "broken",
          counterexample: Uint8Array.from(batch.inputs, (bits) => bitAt(bits, at)),
        };
      means.forEach(({ metric }, index) => {
        const share = odds?.reduce(
          (all, one, input) => all * (bitAt(batch.inputs[input], at) ? one : 1 - one),
          1,
        );
        sums[index] += (share ?? 1 / count) * QUANTITIES[METRICS[metric].limit.quantity](fault);
      });
    }
  }
  // A sum that has left the range of a double shows nothing.
  if (
    means.some(
      ({ most }, index) => sums[index] < Infinity && sums[index] > toNumber(most) * ROUNDING,
    )
  )
    return { verdict: "broken" };
  return { verdict: "holds", evidence: [{ method: "evaluation", patterns, isComplete }] };
}

function faultAt(batch: Batch, wrong: number[], words: Word[], at: number): Fault {
  let [distance, flips] = [0n, 0];
  for (const word of words) {
    if (word.bits.some((bit) => bitAt(wrong[bit], at)))
      distance += abs(valueAt(batch.approximate, word, at) - valueAt(batch.exact, word, at));
  }
  for (const bits of wrong) flips += bitAt(bits, at);
  const size = (): bigint =>
    words.reduce((sum, word) => sum + abs(valueAt(batch.exact, word, at)), 0n);
  return { distance, flips: BigInt(flips), size };
}

export function bitAt(bits: number, at: number): number {
  return (bits >> at) & 1;
}

export function valueAt(outputs: number[], word: Word, at: number): bigint {
  const { bits, signed } = word;
  if (!isBinary(word))
    return bits.reduce(
      (sum, bit, place) => (bitAt(outputs[bit], at) ? sum + bitWeight(word, place) : sum),
      0n,
    );
  // By halves, as adding one weight at a time would take the square of the width.
  const partOf = (from: number, to: number): bigint => {
    const middle = (from + to) >> 1;
    if (to - from > EXACT_BITS)
      return (partOf(middle, to) << BigInt(middle - from)) + partOf(from, middle);
    let part = 0;
    for (let place = to - 1; place >= from; place--)
      part = part * 2 + bitAt(outputs[bits[place]], at);
    return BigInt(part);
  };
  return signed ? BigInt.asIntN(bits.length, partOf(0, bits.length)) : partOf(0, bits.length);
}

function* everyInput(claim: Claim): Generator<Batch> {
  const { inputCount } = claim.readAs;
  const run = runnerOf(claim);
  for (let first = 0; first < 2 ** inputCount; first += 32) {
    const inputs = Array.from({ length: inputCount }, (_, input) =>
      variableWord(input, first / 32),
    );
    yield run(inputs, Math.min(32, 2 ** inputCount));
  }
}

/** The same patterns each time, with long carry chains among them. */
export function* sampleOf(claim: Claim, batches: number): Generator<Batch> {
  const rows = Array.from({ length: claim.readAs.inputCount }, () => new Int32Array(batches));
  fillVaried(rows, new Random(0x5eed));
  const run = runnerOf(claim);
  for (let batch = 0; batch < batches; batch++)
    yield run(
      rows.map((row) => row[batch]),
      32,
    );
}

function runnerOf({
  readAs,
  exact,
  approximate,
}: Claim): (inputs: number[], count: number) => Batch {
  const [first, second] = [exact, approximate].map((netlist) => {
    const { table, fanin0, fanin1, size } = netlist;
    const ports = pairing(readAs, netlist);
    const values = new Int32Array(size);
    return (inputs: number[]): number[] => {
      ports.inputs.forEach((position, input) => (values[input + 1] = inputs[position]));
      for (let node = firstGate(netlist); node < size; node++)
        values[node] = applyTable(table[node], values[fanin0[node]], values[fanin1[node]]);
      return ports.outputs.map((position) => values[netlist.outputs[position]]);
    };
  });
  return (inputs, count) => ({ count, inputs, exact: first(inputs), approximate: second(inputs) });
}
