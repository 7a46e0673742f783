// A site and a circuit for it, as the last check will see them.
import { DatapathBuilder } from "../../datapath/builder";
import type { Node } from "../../datapath/datapath";
import { exhaustiveCost } from "../../engines/prove";
import type { Vector } from "../../netlist/bit-vectors";
import { coneOf, type Literal, type XagData } from "../../netlist/xag";
import type { Lemma } from "../../proof/design/lemma";
import { lemmaByLogic, sidesOf } from "../../proof/design/lemmas/by-logic";
import { type Cones, LoweredCones } from "../../proof/design/lemmas/cones";
import { peaksByBdd, peaksBySimulation } from "../../proof/design/lemmas/peaks";
import { Job } from "../../runtime/job";
import type { Local } from "./local";

/** By the counted clock. */
const BDD_MS = 60;

/** By trying every input if that takes at most `mostCost` gate evaluations, or else by a small BDD. */
export function measured(
  local: Local,
  graph: XagData,
  outputs: Vector,
  mostCost: number,
): Lemma | undefined {
  const lowered = new LoweredCones(conesOf(local, graph, outputs));
  const sides = sidesOf(lowered);
  return exhaustiveCost(sides.graph, [...sides.exact, ...sides.approximate]) <= mostCost
    ? lemmaByLogic(lowered, sides, peaksBySimulation, new Job())
    : lemmaByLogic(lowered, sides, peaksByBdd, new Job().counted().within(BDD_MS));
}

export function conesOf(local: Local, graph: XagData, outputs: Vector): Cones {
  const builder = new DatapathBuilder();
  const nodes: Node[] = [builder.constant(0n, 1)];
  const nodeOf = (literal: Literal): Node => {
    const node = (nodes[literal >> 1] ??= builder.input(`${literal}`, 1));
    return literal & 1 ? builder.not(node) : node;
  };
  const copies: Node[] = [];
  local.datapath.cells.forEach((cell, node) => {
    const leaf = local.leafOf.get(node);
    const operands = cell.operands.map((operand) => copies[operand]);
    copies.push(
      leaf === undefined
        ? builder.add(cell.op, cell.width, operands, cell)
        : builder.concat(local.bits[leaf].map(nodeOf)),
    );
  });
  const needed = coneOf(graph, outputs);
  for (let node = graph.inputCount + 1; node < graph.size; node++) {
    if (!needed[node]) continue;
    const [a, b] = [nodeOf(graph.left[node]), nodeOf(graph.right[node])];
    nodes[node] = builder.binary(graph.isXor[node] ? "xor" : "and", a, b);
  }
  const approximate = builder.concat(outputs.map(nodeOf));
  return { datapath: builder.datapath, exact: copies[local.root], approximate };
}
