import type { Literal, XagData } from "../../netlist/xag";

/** The value of every node on 32 patterns, given one word for each input. */
export function simulateWord(graph: XagData, inputs: ArrayLike<number>): Int32Array {
  const { left, right, isXor, size } = graph;
  const values = new Int32Array(size);
  values.set(inputs, 1);
  for (let node = graph.inputCount + 1; node < size; node++) {
    const a = wordOf(values, left[node]);
    const b = wordOf(values, right[node]);
    values[node] = isXor[node] ? a ^ b : a & b;
  }
  return values;
}

export function wordOf(values: Int32Array, literal: Literal): number {
  return values[literal >> 1] ^ -(literal & 1);
}
