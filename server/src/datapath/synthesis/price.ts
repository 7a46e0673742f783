// The area of a graph of any size.
import { mappedArea } from "../../netlist/cost/area";
import { coneOf, type Literal, translate, Xag } from "../../netlist/xag";

/** A graph with more gates than all the samples together is priced by them. */
const SAMPLES = { count: 12, gates: 8192 };

/** In µm². */
export function priceOf(graph: Xag, outputs: Literal[]): number {
  const needed = coneOf(graph, outputs);
  const gates: number[] = [];
  for (let node = graph.inputCount + 1; node < graph.size; node++)
    if (needed[node]) gates.push(node);
  if (gates.length <= SAMPLES.count * SAMPLES.gates) return mappedArea(graph, outputs);

  const lastReader = new Int32Array(graph.size);
  for (const node of gates)
    lastReader[graph.left[node] >> 1] = lastReader[graph.right[node] >> 1] = node;
  for (const output of outputs) lastReader[output >> 1] = graph.size;
  const weightOf = (nodes: number[]): number =>
    nodes.reduce((sum, node) => sum + 1 + graph.isXor[node], 0);
  let [area, weight] = [0, 0];
  for (let sample = 0; sample < SAMPLES.count; sample++) {
    const first = Math.floor(((sample + 0.5) * gates.length) / SAMPLES.count - SAMPLES.gates / 2);
    const run = gates.slice(first, first + SAMPLES.gates);
    area += priceOfRun(graph, run, lastReader);
    weight += weightOf(run);
  }
  return (area * weightOf(gates)) / weight;
}

/** Of gates that follow each other, with all that they read from before them as inputs. */
function priceOfRun(graph: Xag, run: number[], lastReader: Int32Array): number {
  const fanins = run.flatMap((node) => [graph.left[node] >> 1, graph.right[node] >> 1]);
  const inputs = [...new Set(fanins)].filter((node) => node < run[0]);
  const part = new Xag(inputs.length, run.length);
  const copies = new Int32Array(graph.size);
  inputs.forEach((node, at) => (copies[node] = part.input(at)));
  for (const node of run) {
    const [a, b] = [translate(copies, graph.left[node]), translate(copies, graph.right[node])];
    copies[node] = part.gate(graph.isXor[node], a, b);
  }
  const leaving = run.filter((node) => lastReader[node] > run[run.length - 1]);
  return mappedArea(
    part,
    leaving.map((node) => copies[node]),
  );
}
