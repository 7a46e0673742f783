// What lies under wiring, and the copying of cells.
import type { DatapathBuilder } from "../../../datapath/builder";
import {
  type Cell,
  coneOfNodes,
  type Datapath,
  isWiring,
  type Node,
} from "../../../datapath/datapath";

/** Its operands, but for the arguments of a call, which only its body reads. */
export function computedFrom({ op, operands }: Cell): Node[] {
  return op === "call" ? operands.slice(0, 1) : operands;
}

/** The nodes that these take their bits from. */
export function basesOf(datapath: Datapath, nodes: Node[]): Node[] {
  const isBase = (node: Node): boolean => !isWiring(datapath.cells[node]);
  return coneOfNodes(datapath, nodes, isBase).filter(isBase);
}

/**
 * The cone of `root` with other nodes in the place of some. It ends at those, and where `isEnd`
 * says.
 */
export function substituted(
  builder: DatapathBuilder,
  root: Node,
  others: Map<Node, Node>,
  isEnd: (cell: Cell) => boolean,
): Node {
  const copies = new Map(others);
  const stays = (node: Node): boolean => others.has(node) || isEnd(builder.cell(node));
  for (const node of coneOfNodes(builder.datapath, [root], stays)) {
    if (stays(node)) continue;
    const cell = builder.cell(node);
    const operands = cell.operands.map((operand) => copies.get(operand) ?? operand);
    copies.set(node, rebuild(builder, cell, operands));
  }
  return copies.get(root) ?? root;
}

/** The same cell over other operands of the same widths, with its wiring normalised. */
export function rebuild(builder: DatapathBuilder, cell: Cell, operands: Node[]): Node {
  const [a, b, c] = operands;
  switch (cell.op) {
    case "slice":
      return builder.slice(a, cell.index, cell.width);
    case "concat":
      return builder.concat(operands);
    case "extend":
      return builder.resize(a, cell.width, cell.signed);
    case "mux":
      return builder.mux(a, b, c);
    case "not":
      return builder.not(a);
    default:
      return builder.add(cell.op, cell.width, operands, cell);
  }
}
