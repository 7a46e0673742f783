// Cells that only move bits, and the copying of cells.
import type { DatapathBuilder } from "../../../datapath/builder";
import { type Cell, coneOfNodes, type Datapath, type Node } from "../../../datapath/datapath";

export function isWiring({ op }: Cell): boolean {
  return op === "slice" || op === "concat" || op === "extend" || op === "constant";
}

/** Whether its value is not a function of its operands alone. */
export function isSource({ op }: Cell): boolean {
  return op === "input" || op === "register" || op === "read";
}

/** The nodes that these take their bits from. */
export function basesOf(datapath: Datapath, nodes: Node[]): Node[] {
  const isBase = (node: Node): boolean => !isWiring(datapath.cells[node]);
  return coneOfNodes(datapath, nodes, isBase).filter(isBase);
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
