import { tableLiteral } from "../../netlist/to-xag";
import { coneOf, type Literal, translate, Xag, type XagData } from "../../netlist/xag";
import type { Fraig } from "../sat/fraig";
import { enumerateCuts } from "./cuts";

/** The same logic, with each function of two signals as one gate: four NANDs become an XOR. */
export function withPlainGates(source: XagData, roots: Literal[]): Fraig {
  const live = coneOf(source, roots);
  const graph = new Xag(source.inputCount, source.size);
  const copies = new Int32Array(source.size);
  copies.set(graph.inputs(), 1);
  // Each gate's last cut of two is its deepest.
  const cuts = new Int32Array(source.size * 3);
  enumerateCuts(source, live, (node, [x, y, z], table) => {
    if (z === 0) cuts.set([x, y, table & 15], node * 3);
  });
  const make = graph.gate.bind(graph);
  for (let node = source.inputCount + 1; node < source.size; node++) {
    if (!live[node]) continue;
    const [x, y, table] = cuts.subarray(node * 3);
    const [a, b] = [translate(copies, source.left[node]), translate(copies, source.right[node])];
    copies[node] =
      x > 0 ? tableLiteral(table, copies[x], copies[y], make) : make(source.isXor[node], a, b);
  }
  return { graph, roots: roots.map((root) => translate(copies, root)) };
}
