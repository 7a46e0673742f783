import type { Literal, XagData } from "../../netlist/xag";

/** Steps for the kernel. Row 0 is the constant and the inputs follow it, as nodes do. */
export interface Program {
  /** Rows of four: the row to write, 1 for XOR, and two literals over rows. */
  steps: Int32Array;
  rowCount: number;
  /** The literal over rows of each root. */
  roots: Literal[];
}

/** Writes one step for each node from `first` on, into the row of the same number. */
export function writeSteps(graph: XagData, first: number, steps: Int32Array): void {
  for (let node = first, at = 0; node < graph.size; node++, at += 4) {
    steps[at] = node;
    steps[at + 1] = graph.isXor[node];
    steps[at + 2] = graph.left[node];
    steps[at + 3] = graph.right[node];
  }
}

/** Orders the gates that `roots` need, reusing each row once its value is dead, to stay in cache. */
export function schedule(graph: XagData, roots: Literal[]): Program {
  const { size, inputCount, left, right, isXor } = graph;
  const lastReader = new Int32Array(size);
  for (const root of roots) lastReader[root >> 1] = size;
  let count = 0;
  for (let node = size - 1; node > inputCount; node--) {
    if (lastReader[node] === 0) continue;
    count++;
    lastReader[left[node] >> 1] ||= node;
    lastReader[right[node] >> 1] ||= node;
  }
  const steps = new Int32Array(count * 4);
  const rowOf = new Int32Array(size);
  const free: number[] = [];
  let rowCount = 0;
  while (rowCount <= inputCount) rowOf[rowCount] = rowCount++;
  const place = (literal: Literal): Literal => rowOf[literal >> 1] * 2 + (literal & 1);
  for (let node = inputCount + 1, at = 0; node < size; node++) {
    if (lastReader[node] === 0) continue;
    const a = left[node] >> 1;
    const b = right[node] >> 1;
    if (a > inputCount && lastReader[a] === node) free.push(rowOf[a]);
    if (b > inputCount && lastReader[b] === node && b !== a) free.push(rowOf[b]);
    steps[at++] = rowOf[node] = free.pop() ?? rowCount++;
    steps[at++] = isXor[node];
    steps[at++] = place(left[node]);
    steps[at++] = place(right[node]);
  }
  return { steps, rowCount, roots: roots.map(place) };
}
