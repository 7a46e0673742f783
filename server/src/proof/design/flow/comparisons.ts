// What the value of a select says of the order of two words.
import type { Cell, Datapath, Node } from "../../../datapath/datapath";

/** A word as it is read. */
export interface Compared {
  node: Node;
  signed: boolean;
}

/** The most nodes between a register and the comparison that it holds. */
const MOST_NODES = 16;

/** The words of which the first is below the second just if the bit is 1, if it is such a bit. */
export function comparedBy(cells: Cell[], bit: Node): Compared[] | undefined {
  const { op, operands, signed, index } = cells[bit];
  const core = (node: Node, isSigned: boolean): Compared => {
    const cell = cells[node];
    const keepsValue = cell.op === "extend" && (isSigned || !cell.signed);
    return keepsValue
      ? { node: cell.operands[0], signed: cell.signed }
      : { node, signed: isSigned };
  };
  if (op === "less") return operands.map((operand) => core(operand, signed));
  const difference = op === "slice" ? cells[operands[0]] : undefined;
  if (difference?.op !== "sub" || index !== difference.width - 1) return undefined;
  // Two words that are extended alike differ by less than half the range, so the top bit is a sign.
  const [a, b] = difference.operands.map((operand) => cells[operand]);
  const areAlike = a.op === "extend" && b.op === "extend" && a.signed === b.signed;
  return areAlike ? difference.operands.map((operand) => core(operand, true)) : undefined;
}

/** Whether a register seems to hold a comparison of one of these words. */
export function holdsComparison(
  { cells, registers }: Datapath,
  bit: Node,
  words: Set<Node>,
): boolean {
  const reached = new Set([bit]);
  for (const node of reached) {
    const { op, operands, index } = cells[node];
    if (comparedBy(cells, node)?.some((word) => words.has(word.node))) return true;
    if (reached.size > MOST_NODES) break;
    if (op === "register") reached.add(registers[index].next);
    if (op === "not" || op === "mux") for (const operand of operands) reached.add(operand);
  }
  return false;
}
