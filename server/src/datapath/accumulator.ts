// What a register does with its own value in one cycle: it loads, holds or adds.
import type { DatapathBuilder } from "./builder";
import { coneOfNodes, type Node, type Register } from "./datapath";

/** One bit each. In a cycle where neither is set, the register holds. */
export interface Accumulator {
  adds: Node;
  loads: Node;
}

/**
 * Follows the branches that the multiplexers take. The register **loads** if `next` does not depend
 * on its value, and **holds** if `next` is that value, perhaps cut or extended. Otherwise it
 * **adds**, as it does wherever its value reaches the select of a multiplexer on the way.
 */
export function accumulatorOf(builder: DatapathBuilder, register: Register): Accumulator {
  const [no, yes] = [builder.constant(0n, 1), builder.constant(1n, 1)];
  const choose = (select: Node, whenOne: Node, whenZero: Node): Node =>
    whenOne === yes && whenZero === no ? select : builder.mux(select, whenOne, whenZero);
  const either = (a: Node, b: Node): Node => (a === b ? a : choose(a, yes, b));

  const depending = new Map([[register.node, yes]]);
  const holding = new Map([[register.node, yes]]);
  const depends = (node: Node): Node => depending.get(node) ?? no;
  const holds = (node: Node): Node => holding.get(node) ?? no;

  for (const node of coneOfNodes(builder.datapath, [register.next])) {
    const { op, operands, index } = builder.cell(node);
    const [a, b, c] = operands;
    if (!operands.some((operand) => depending.has(operand))) continue;
    if (op === "mux") {
      depending.set(node, either(depends(a), choose(a, depends(b), depends(c))));
      holding.set(node, choose(depends(a), no, choose(a, holds(b), holds(c))));
    } else if (op === "site" || op === "call" || op === "extend" || (op === "slice" && !index)) {
      depending.set(node, depends(a));
      holding.set(node, holds(a));
    } else depending.set(node, operands.map(depends).reduce(either));
  }
  const [keeps, same] = [depends(register.next), holds(register.next)];
  return { adds: keeps === same ? no : choose(same, no, keeps), loads: builder.not(keeps) };
}
