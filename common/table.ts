/** A cell longer than this, and than twice its column's median, widens only its own row. */
const LONG_CELL = 64;

function widthOf(cells: string[]): number {
  const lengths = Uint32Array.from(cells, (cell) => cell.length).sort();
  const most = Math.max(LONG_CELL, 2 * lengths[(lengths.length - 1) >> 1]);
  return lengths.reduce((width, length) => (length <= most ? length : width));
}

/** Aligns columns: those in `numeric` to the right, the others to the left. */
export function table(rows: string[][], numeric: number[] = []): string[] {
  const widths = (rows[0] ?? []).map((_, column) => widthOf(rows.map((row) => row[column])));
  const pad = (cell: string, column: number): string =>
    numeric.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}
