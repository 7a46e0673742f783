// a + b and a − b under one multiplexer. Synthesis makes them one adder that inverts b or does not.
import type { Cell, Node } from "../datapath";

export interface Twins {
  select: Node;
  /** The adder of each branch of the multiplexer, and then the wiring from it to there. */
  whenOne: Node[];
  whenZero: Node[];
}

/** From an adder up to a node that only has its bits and constants. */
export function adderUnder(cells: Cell[], top: Node): Node[] | undefined {
  const way = [top];
  for (;;) {
    const { op, operands } = cells[way[0]];
    if (op === "add" || op === "sub") return way;
    const parts = operands.filter((operand) => cells[operand].op !== "constant");
    if (op === "site" || op === "call") way.unshift(operands[0]);
    else if (/^(slice|extend|concat)$/.test(op) && parts.length === 1) way.unshift(parts[0]);
    else return undefined;
  }
}

/** By their multiplexers, among `nodes`. Nothing else reads them, and neither operand is a constant. */
export function twinsOf(cells: Cell[], nodes: Node[], readers: Int32Array): Map<Node, Twins> {
  const found = new Map<Node, Twins>();
  for (const node of nodes) {
    const { op, operands } = cells[node];
    if (op !== "mux") continue;
    const [whenOne, whenZero] = operands.slice(1).map((branch) => adderUnder(cells, branch));
    if (!whenOne || !whenZero) continue;
    const [first, second] = [cells[whenOne[0]], cells[whenZero[0]]];
    const areTwins =
      first.op !== second.op &&
      first.operands.every(
        (one) => second.operands.includes(one) && cells[one].op !== "constant",
      ) &&
      second.operands.every((one) => first.operands.includes(one)) &&
      [...whenOne, ...whenZero].every((one) => readers[one] === 1);
    if (areTwins) found.set(node, { select: operands[0], whenOne, whenZero });
  }
  return found;
}
