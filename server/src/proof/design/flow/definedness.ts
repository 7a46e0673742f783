// A bound may leave out the cycles where the exact design's word is undefined. The approximate
// design's must then be defined in all others, and an inexact select could take it to a branch that
// is not.
import { type Cell, type Datapath, faninOf, type Node } from "../../../datapath/datapath";

/** Of each cone that is looked at. A smaller one only marks more. */
const MOST_NODES = 300;

/** Marks the registers and memories, among other nodes, that may never count as undefined. */
export function alwaysDefined(datapath: Datapath, mayDiffer: Uint8Array): Uint8Array {
  const { cells } = datapath;
  const exposed: Node[] = [];
  for (const { op, operands } of cells) {
    if (op !== "mux" || !mayDiffer[operands[0]]) continue;
    // Where one of these is undefined the select is too, and with it the result in both designs.
    const covered = neededBy(cells, operands[0]);
    const reached = new Set(operands.slice(1));
    for (const node of reached) {
      if (covered.has(node)) continue;
      const cell = cells[node];
      if (cell.op === "register" || cell.op === "read" || reached.size > MOST_NODES)
        exposed.push(node);
      else for (const operand of cell.operands) reached.add(operand);
    }
  }
  return faninOf(datapath, exposed);
}

/** Nodes that a node is computed from whichever branches are taken. */
function neededBy(cells: Cell[], root: Node): Set<Node> {
  const needed = new Set([root]);
  for (const node of needed) {
    const { op, operands } = cells[node];
    if (needed.size > MOST_NODES) break;
    for (const operand of op === "mux" ? operands.slice(0, 1) : operands) needed.add(operand);
  }
  return needed;
}
