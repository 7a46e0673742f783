// A bit without a value is a fault only if it is read. Until that is known, it is a free input.
import type { DatapathBuilder } from "../../datapath/builder";
import { faninOf, isSource, type Node } from "../../datapath/datapath";
import { lowerCone } from "../../datapath/lower";
import type { ReadFault } from "../../formats/diagnostics";
import { type Literal, Xag } from "../../netlist/xag";

/** Throws the fault of a bit that `roots` read at any cycle. Otherwise it makes each such bit 0. */
export function settleFaults(
  { datapath }: DatapathBuilder,
  faults: Map<Node, () => ReadFault>,
  roots: Node[],
): void {
  const { cells, registers, memories } = datapath;
  const reached = faults.size > 0 ? faninOf(datapath, roots) : [];
  if ([...faults.keys()].some((node) => reached[node])) {
    const leaves = new Map<number, [node: Node, bit: number]>();
    const all = [...cells.keys()].filter((node) => reached[node]);
    const isLeaf = (node: Node): boolean => isSource(cells[node]);
    const graph = new Xag(all.filter(isLeaf).reduce((sum, node) => sum + cells[node].width, 0));
    const bits = lowerCone(graph, datapath, all, (node) => {
      if (!isLeaf(node)) return undefined;
      return Array.from({ length: cells[node].width }, (_, bit) => {
        const literal = graph.input(leaves.size);
        leaves.set(literal >> 1, [node, bit]);
        return literal;
      });
    });
    const read = new Set<number>();
    const add = (node: Node, bit?: number): void =>
      (bits.get(node) as Literal[]).forEach(
        (literal, at) => (bit ?? at) === at && read.add(literal >> 1),
      );
    for (const root of roots) add(root);
    for (const gate of read) {
      const [node, bit] = leaves.get(gate) ?? [];
      if (node === undefined) {
        if (gate > 0) read.add(graph.left[gate] >> 1).add(graph.right[gate] >> 1);
        continue;
      }
      const { op, index, operands } = cells[node];
      const fault = faults.get(node);
      if (fault) throw fault();
      if (op === "register") add(registers[index].next, bit);
      if (op !== "read") continue;
      add(operands[0]);
      for (const { enable, address, data } of memories[index].writes) {
        add(enable);
        add(address);
        add(data, bit);
      }
    }
  }
  for (const node of faults.keys()) cells[node] = { ...cells[node], op: "constant", index: 0 };
}
