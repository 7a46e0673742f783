import type { Ppg } from "../../../../common/arithmetic/multipliers";
import { coneOf, type Literal, type XagData } from "../../netlist/xag";

/**
 * Tells the partial-product generator from the slice of gates that depend on just two inputs. In
 * a simple generator these are the products, one gate deep. Booth's has few products, and its
 * recoding makes the slice deeper: an XOR counts as the two levels of ANDs that it takes.
 */
export function generatorOf(graph: XagData, outputs: Literal[], widthOfA: number): Ppg {
  const live = coneOf(graph, outputs);
  const slice = new Map<number, { support: number[]; levels: number }>();
  for (let node = 1; node <= graph.inputCount; node++)
    slice.set(node, { support: [node], levels: 0 });
  let [products, deepest] = [0, 0];
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    const a = live[node] ? slice.get(graph.left[node] >> 1) : undefined;
    const b = a && slice.get(graph.right[node] >> 1);
    if (!a || !b) continue;
    const support = [...new Set([...a.support, ...b.support])];
    if (support.length > 2) continue;
    const levels = Math.max(a.levels, b.levels) + 1 + graph.isXor[node];
    slice.set(node, { support, levels });
    deepest = Math.max(deepest, levels);
    if (support[0] <= widthOfA !== support[1] <= widthOfA) products++;
  }
  const allProducts = widthOfA * (graph.inputCount - widthOfA);
  return deepest >= 2 && products < allProducts / 2 ? "booth" : "simple";
}
