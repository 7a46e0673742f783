// The inputs that means and power are taken over.
import { toNumber } from "../../../common/fraction";
import { Random } from "../engines/random";
import type { Netlist } from "../netlist/netlist";
import { BANKS } from "./tuning";

export interface Workload {
  /** How likely each input is to be 1. Absent where all are uniform. */
  biases?: number[];
  /** In their place, the user's vectors: a row of bits for each input, shuffled, and repeated to fill it. */
  trace?: { rows: Int32Array[]; count: number };
}

/** Whether all of its patterns fit a pattern bank. */
export function isListable({ trace }: Workload, inputCount: number): boolean {
  return trace ? trace.count <= 2 ** BANKS.mostListedInputs : inputCount <= BANKS.mostListedInputs;
}

export function workloadOf({ probabilities }: Netlist, vectors?: Uint8Array[]): Workload {
  const biases = probabilities?.map(toNumber);
  if (!vectors) return biases?.some((bias) => bias !== 0.5) ? { biases } : {};
  const count = vectors.length;
  const order = Int32Array.from(vectors.keys());
  new Random(1).shuffle(order);
  const rows = Array.from(vectors[0], (_, input) => {
    const row = new Int32Array(Math.ceil(count / 4096) * 128);
    for (let at = 0; at < row.length * 32; at++)
      row[at >> 5] |= vectors[order[at % count]][input] << at;
    return row;
  });
  return { trace: { rows, count } };
}

/** Fills input rows with a random sample of the workload. */
export function draw({ biases, trace }: Workload, rows: Int32Array[], random: Random): void {
  if (!trace) return rows.forEach((row, input) => random.fill(row, biases?.[input]));
  const words = trace.rows[0]?.length ?? 0;
  const first = random.below(words);
  rows.slice(0, trace.rows.length).forEach((row, input) => {
    for (let word = 0; word < row.length; word++)
      row[word] = trace.rows[input][(first + word) % words];
  });
}
