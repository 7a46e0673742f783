import type { Tree } from "../../../common/arithmetic/multipliers";
import { FALSE, type Literal } from "../netlist/xag";
import { type Builder, columnsOf, emptyRow, type Row, twoRows } from "./builder";

/** Reduces rows to two with the same sum. Carries out of the top column are dropped. */
export function compress(builder: Builder, tree: Tree, rows: Row[]): [Row, Row] {
  if (tree === "dadda") return twoRows(dadda(builder, columnsOf(rows)));
  if (tree === "counter") return twoRows(counters(builder, columnsOf(rows)));
  // An array is one group of all rows. A row of 4:2 compressors is two carry-save rows in a chain.
  const groupSize = { array: rows.length, wallace: 3, compressor: 4 }[tree];
  return twoRows(columnsOf(reduceInStages(rows, groupSize, (group) => chain(builder, group))));
}

/**
 * The shape of a tree of rows, which is Wallace's for groups of three. In each stage `toTwo` turns
 * every group of more than two rows into two, until at most two are left. Stages, and the groups of
 * each, count from 1.
 */
export function reduceInStages<AnyRow>(
  start: AnyRow[],
  groupSize: number,
  toTwo: (rows: AnyRow[], stage: number, group: number) => AnyRow[],
): AnyRow[] {
  let rows = start;
  for (let stage = 1; rows.length > 2; stage++) {
    const next: AnyRow[] = [];
    for (let first = 0; first < rows.length; first += groupSize) {
      const group = rows.slice(first, first + groupSize);
      next.push(...(group.length > 2 ? toTwo(group, stage, first / groupSize + 1) : group));
    }
    rows = next;
  }
  return rows;
}

/** Adds one row after the other to a running sum and carry. */
function chain(builder: Builder, rows: Row[]): Row[] {
  return rows.slice(2).reduce((two, row) => carrySave(builder, [...two, row]), rows.slice(0, 2));
}

function carrySave(builder: Builder, rows: Row[]): Row[] {
  const columns = columnsOf(rows);
  const [sums, carries] = [emptyRow(columns.length), emptyRow(columns.length + 1)];
  columns.forEach((bits, column) => {
    const cell = bits.length > 1 ? builder.add(column, bits) : undefined;
    sums[column] = cell?.sum ?? bits[0] ?? FALSE;
    carries[column + 1] = cell?.carry ?? FALSE;
  });
  return [sums, carries.slice(0, columns.length)];
}

function heightOf(columns: Literal[][]): number {
  return Math.max(...columns.map((bits) => bits.length));
}

/** Each level adds only as much as it takes to reach the next of the heights 2, 3, 4, 6, 9, … */
function dadda(builder: Builder, start: Literal[][]): Literal[][] {
  let columns = start;
  while (heightOf(columns) > 2) {
    let target = 2;
    while (Math.floor(target * 1.5) < heightOf(columns)) target = Math.floor(target * 1.5);
    let carries: Literal[] = [];
    columns = columns.map((bits, column) => {
      const [waiting, made] = [[...bits], carries];
      carries = [];
      while (waiting.length + made.length > target && waiting.length > 1) {
        const excess = waiting.length + made.length - target;
        const { sum, carry } = builder.add(column, waiting.splice(0, excess > 1 ? 3 : 2));
        made.push(sum);
        carries.push(carry);
      }
      return [...waiting, ...made];
    });
  }
  return columns;
}

/** Each level counts the bits of each column in groups of up to seven. */
function counters(builder: Builder, start: Literal[][]): Literal[][] {
  let columns = start;
  while (heightOf(columns) > 2) {
    const next = columns.map((): Literal[] => []);
    // Left alone in the last level, a pair would take a carry in and make another level.
    const fewest = heightOf(columns) === 3 ? 2 : 3;
    const lowest = columns.findIndex((bits) => bits.length > 2);
    columns.forEach((bits, column) => {
      for (let first = 0; first < bits.length; first += 7) {
        const group = bits.slice(first, first + 7);
        if (group.length < fewest || column < lowest) next[column].push(...group);
        else count(builder, column, group).forEach((bit, up) => next[column + up]?.push(bit));
      }
    });
    columns = next;
  }
  return columns;
}

/** The number of ones among up to seven bits, in binary: four full adders for a (7, 3) counter. */
function count(builder: Builder, column: number, bits: Literal[]): Literal[] {
  const [waiting, carries] = [[...bits], [] as Literal[]];
  while (waiting.length > 1) {
    const { sum, carry } = builder.add(column, waiting.splice(0, 3));
    waiting.push(sum);
    carries.push(carry);
  }
  if (carries.length === 1) return [waiting[0], carries[0]];
  const { sum, carry } = builder.add(column + 1, carries);
  return [waiting[0], sum, carry];
}
