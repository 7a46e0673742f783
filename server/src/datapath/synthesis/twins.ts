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

/** Undefined unless the node is such a multiplexer, and neither operand is a constant. */
export function twinsAt(cells: Cell[], node: Node): Twins | undefined {
  const { op, operands } = cells[node];
  if (op !== "mux") return undefined;
  const [whenOne, whenZero] = operands.slice(1).map((branch) => adderUnder(cells, branch));
  if (!whenOne || !whenZero) return undefined;
  const [first, second] = [cells[whenOne[0]], cells[whenZero[0]]];
  const areTwins =
    first.op !== second.op &&
    first.operands.every((one) => second.operands.includes(one) && cells[one].op !== "constant") &&
    second.operands.every((one) => first.operands.includes(one));
  return areTwins ? { select: operands[0], whenOne, whenZero } : undefined;
}

/** Those that nothing else reads, by their multiplexers among `nodes`. */
export function twinsOf(cells: Cell[], nodes: Node[], readers: Int32Array): Map<Node, Twins> {
  const found = new Map<Node, Twins>();
  for (const node of nodes) {
    const twins = twinsAt(cells, node);
    if (twins && [...twins.whenOne, ...twins.whenZero].every((one) => readers[one] === 1))
      found.set(node, twins);
  }
  return found;
}
