// Logic that carries the count of a sum through one cycle of its loop, by the rules of `SumLoop`.
import type { DatapathBuilder } from "./builder";
import { anyOf } from "./conditions";
import { coneOfNodes, type Node } from "./datapath";
import { givenTo, isAdder } from "./sum-loops";

export interface Tally {
  /** Whether the value depends on a sum, and whether one has passed an adder on its way there. */
  depends: Node;
  hasAdded: Node;
  /** The highest of the sums that it depends on, before this cycle's addition. 0 if there are none. */
  count: Node;
}

/** For what the stores of a loop are given. `counts` has an unsigned number of one width for each store. */
export function talliesOf(
  builder: DatapathBuilder,
  counts: Map<Node, Node>,
): (node: Node) => Tally {
  const { datapath } = builder;
  const [no, yes] = [builder.constant(0n, 1), builder.constant(1n, 1)];
  const zero = builder.constant(0n, builder.widthOf([...counts.values()][0]));
  const tallies = new Map<Node, Tally>(
    [...counts].map(([store, count]) => [store, { depends: yes, hasAdded: no, count }]),
  );
  const tallyOf = (node: Node): Tally =>
    tallies.get(node) ?? { depends: no, hasAdded: no, count: zero };
  const given = [...counts.keys()].flatMap((store) => givenTo(datapath, store));
  for (const node of coneOfNodes(datapath, given)) {
    const cell = builder.cell(node);
    const parts = cell.operands.flatMap((operand) => tallies.get(operand) ?? []);
    if (parts.length === 0 || counts.has(node)) continue;
    const [select, whenOne, whenZero] = cell.operands;
    if (cell.op === "mux" && !tallies.has(select)) {
      const [depends, hasAdded, count] = (["depends", "hasAdded", "count"] as const).map((part) =>
        builder.mux(select, tallyOf(whenOne)[part], tallyOf(whenZero)[part]),
      );
      tallies.set(node, { depends, hasAdded, count });
      continue;
    }
    const [depends, hasAdded] = (["depends", "hasAdded"] as const).map((part) =>
      anyOf(
        builder,
        parts.map((one) => one[part]),
      ),
    );
    const count = [...new Set(parts.map((one) => one.count))].reduce((a, b) =>
      builder.mux(builder.add("less", 1, [a, b]), b, a),
    );
    tallies.set(node, { depends, hasAdded: isAdder(cell) ? depends : hasAdded, count });
  }
  return tallyOf;
}
