// Delay and power without a cell library. An XOR counts as two ANDs, and a wire as nothing.
import { coneOf, type Literal, type XagData } from "../xag";

function weightOf({ left, right, isXor }: XagData, node: number): number {
  return left[node] === right[node] ? 0 : 1 + isXor[node];
}

/**
 * The longest path, in levels of two-input ANDs. With `softness`, a gate whose inputs arrive close
 * together adds up to that much more, so that shortening one of several long paths shows.
 */
export function levelsOf(
  graph: XagData,
  outputs: Literal[],
  softness = 0,
  levels: Float32Array = new Float32Array(graph.size),
): number {
  const { size, inputCount, left, right } = graph;
  const later = (a: number, b: number): number =>
    a > b ? a + softness / (1 + a - b) : b + softness / (1 + b - a);
  for (let node = inputCount + 1; node < size; node++) {
    const [a, weight] = [levels[left[node] >> 1], weightOf(graph, node)];
    levels[node] = weight === 0 ? a : later(a, levels[right[node] >> 1]) + weight;
  }
  let longest = 0;
  for (const output of outputs) longest = later(longest, levels[output >> 1]);
  return longest;
}

/** How many gate inputs and circuit outputs change from one input vector to the next. */
export function switchedLoad(graph: XagData, outputs: Literal[], activity: Float32Array): number {
  const { size, inputCount, left, right } = graph;
  const needed = coneOf(graph, outputs);
  let load = 0;
  for (let node = inputCount + 1; node < size; node++) {
    if (needed[node])
      load += weightOf(graph, node) * (activity[left[node] >> 1] + activity[right[node] >> 1]);
  }
  for (const output of outputs) load += activity[output >> 1];
  return load;
}
