import { type Cell, isWiring } from "../../datapath/datapath";

/** Whether it is wiring, an inverse or a shift by a constant. */
export function needsNoGate(cell: Cell, cells: Cell[]): boolean {
  const { op, operands } = cell;
  if (op === "shl" || op === "shr") return cells[operands[1]].op === "constant";
  return op === "not" || isWiring(cell);
}
