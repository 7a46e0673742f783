import type { Vector } from "../../netlist/bit-vectors";
import { mappedArea } from "../../netlist/cost/area";
import { TRUE, type Xag } from "../../netlist/xag";
import type { Lemma } from "../../proof/design/lemma";
import type { Operator } from "../operator";
import type { Listing } from "./listing";
import type { Curve } from "./points";

/** Outputs that repeat an input or each other are only wires inside a design. */
export function areaOfLogic(graph: Xag, outputs: Vector): number {
  return mappedArea(graph, [
    ...new Set(outputs.filter((bit) => bit >> 1 > graph.inputCount || (bit > TRUE && bit & 1))),
  ]);
}

export function operatorOf(
  { kind, operands }: Pick<Curve, "kind" | "operands">,
  { graph, steps }: Pick<Listing, "graph"> & Pick<Operator, "steps">,
  outputs: Vector,
  lemma: Lemma,
): Operator {
  return {
    kind,
    operands,
    graph: graph.data(),
    outputs,
    steps,
    lemma,
    area: areaOfLogic(graph, outputs),
  };
}
