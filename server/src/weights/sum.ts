import { abs } from "../../../common/fraction";
import { gateShape } from "../netlist/gates";
import { isGate, type Netlist } from "../netlist/netlist";
import { bitWeight } from "../netlist/words";
import { type Intervals, type Measure, min } from "./interval";
import type { WeightMethod } from "./method";

/**
 * Sum propagation: a gate weighs as much as the gates that read it together, whatever they compute.
 * Schlachter et al., "Design and Applications of Approximate Circuits by Gate-Level Pruning".
 */
export function sumPropagation(netlist: Netlist, { bits, word, range }: Measure): Intervals {
  const high = new Array<bigint>(netlist.size).fill(0n);
  const outputWeight = (position: number): bigint => (word ? abs(bitWeight(word, position)) : 1n);
  const pass = (node: number): void => {
    for (const fanin of gateShape(netlist, node).fanins)
      high[fanin] = min(high[fanin] + high[node], range);
  };
  bits.forEach((output, position) => (high[netlist.outputs[output]] += outputWeight(position)));
  for (let node = netlist.size - 1; node > netlist.inputCount; node--) {
    if (isGate(netlist, node) && high[node] > 0n) pass(node);
  }
  return { low: high.map((weight) => -weight), high };
}

export const bySums: WeightMethod = {
  title: "sum weights",
  summary: "A gate weighs as much as its readers together.",
  run: (netlist, measures) => measures.map((measure) => sumPropagation(netlist, measure)),
};
