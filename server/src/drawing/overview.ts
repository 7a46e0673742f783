import type { Key, Overview } from "../../../common/drawing/picture";

const MOST_COLUMNS = 96;

/** Counts the gates that `enumerate` emits by depth and class. */
export function overviewOf(
  deepest: number,
  classes: number,
  enumerate: (emit: (gate: Key, depth: number, level: number) => void) => void,
): Overview {
  const step = Math.ceil((deepest + 1) / MOST_COLUMNS);
  const table = <Cell>(cell: Cell): Cell[][] =>
    Array.from({ length: Math.floor(deepest / step) + 1 }, () => Array<Cell>(classes).fill(cell));
  const [counts, samples] = [table(0), table<Key | null>(null)];
  enumerate((gate, depth, level) => {
    const column = Math.floor(depth / step);
    counts[column][level]++;
    samples[column][level] ??= gate;
  });
  return { step, counts, samples };
}
