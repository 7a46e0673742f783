// Which cells matter. A front end also makes registers and latches of loop variables and of the
// variables of functions, which nothing reads.
import { inputsOf, outputPinOf } from "../rtl/drivers";
import type { Cell, Signal } from "../rtl/rtlil";
import { memoryOf } from "../rtl/unknowns";

/** For each list of roots, the cells that it depends on at any cycle, and no list before it does. */
export function liveCells(cells: Cell[], size: number, roots: Signal[][]): Set<Cell>[] {
  const driverOf = new Array<Cell | undefined>(size).fill(undefined);
  const writes = new Map<string, Cell[]>();
  for (const cell of cells) {
    const pin = outputPinOf(cell);
    if (pin) for (const bit of cell.pins[pin] ?? []) driverOf[bit] = cell;
    else if (!writes.get(memoryOf(cell))?.push(cell)) writes.set(memoryOf(cell), [cell]);
  }
  const seen = new Set<Cell | undefined>([undefined]);
  return roots.map((signals) => {
    const live = new Set<Cell>();
    const reach = (cell: Cell | undefined): unknown =>
      seen.has(cell) || (seen.add(cell) && live.add(cell as Cell));
    for (const signal of signals) for (const bit of signal) reach(driverOf[bit]);
    for (const cell of live) {
      for (const [, signal] of inputsOf(cell)) for (const bit of signal) reach(driverOf[bit]);
      if (!cell.type.startsWith("$memrd")) continue;
      writes.get(memoryOf(cell))?.forEach(reach);
      writes.delete(memoryOf(cell));
    }
    return live;
  });
}
