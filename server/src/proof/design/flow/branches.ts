import type { Cell, Node } from "../../../datapath/datapath";

/**
 * What some nodes are where one of their selects is 1, and where it is 0. It is the first select
 * that `mayPart` allows. Undefined if they have none.
 */
export function branchesOf(
  cells: Cell[],
  nodes: Node[],
  mayPart: (select: Node) => boolean = () => true,
): { select: Node; branches: Node[][] } | undefined {
  const selectOf = (node: Node): Node | undefined =>
    cells[node].op === "mux" ? cells[node].operands[0] : undefined;
  const select = nodes.map(selectOf).find((one) => one !== undefined && mayPart(one));
  if (select === undefined) return undefined;
  const branches = [1, 2].map((position) =>
    nodes.map((node) => (selectOf(node) === select ? cells[node].operands[position] : node)),
  );
  return { select, branches };
}
