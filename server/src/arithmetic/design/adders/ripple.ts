// A ripple adder as a list of cells, lowest first: its wiring, and what it costs.
import { FREEPDK45 } from "../../../netlist/cost/standard-cells";
import { type Cell, type CellTable, GATES, VARIABLES } from "../gates";
import type { Hierarchy } from "../hierarchy";
import { lastStepOf } from "./cell-library";
import type { OperandOdds } from "./states";

export function rippleHierarchy(name: string, cells: Cell[]): Hierarchy {
  const width = cells.length;
  const carry = (bit: number): string => (bit === width ? `sum[${bit}]` : `c${bit}`);
  const instances = cells.map((cell, bit) => ({
    name: `bit${bit}`,
    cell,
    nets: [`a[${bit}]`, `b[${bit}]`, carry(bit), `sum[${bit}]`, carry(bit + 1)],
  }));
  return {
    name,
    width,
    output: { name: "sum", width: width + 1 },
    parts: [{ kind: "zero", output: carry(0), inputs: [] }, ...instances],
  };
}

/** Whether a table, or either table of a cell, depends on the carry in. */
export function readsCarry(table: number): boolean {
  return ((table ^ (table >> 4)) & 0x0f0f) !== 0;
}

export function hasConstantCarry(table: CellTable): boolean {
  return table >> 8 === 0 || table >> 8 === 0xff;
}

/** The cell's function when its carry in is fixed. */
export function withCarryIn(table: CellTable, carry: number): CellTable {
  const half = (table >> (4 * carry)) & 0x0f0f;
  return half | (half << 4);
}

/** The same adder as synthesis leaves it: constant carries folded in, and unread ones not made. */
export function simplified(tables: CellTable[]): CellTable[] {
  let below = 0;
  const result = tables.map(
    (table) => (below = hasConstantCarry(below) ? withCarryIn(table, below >> 15) : table),
  );
  for (let bit = result.length - 2; bit >= 0; bit--) {
    if (!readsCarry(result[bit + 1])) result[bit] &= 0xff;
  }
  return result;
}

/** The most cells that a signal passes through, in a simplified adder. */
export function chainLength(tables: CellTable[]): number {
  let [longest, carry] = [1, 0];
  for (const table of tables) {
    if (readsCarry(table)) longest = Math.max(longest, carry + 1);
    carry = readsCarry(table >> 8) ? carry + 1 : 1;
  }
  return longest;
}

export interface Hardware {
  /** In µm², as the sum over the cells' own circuits. */
  area: number;
  /** The gate area that switches in the mean addition, in µm², with independent additions. */
  power: number;
}

/** Synthesis gives a buffer to an output that repeats an input. */
const isInput = (table: number): boolean => table === VARIABLES[0] || table === VARIABLES[1];

export function cellSites(table: CellTable): number {
  return (lastStepOf(table)?.sites ?? 0) + (isInput(table & 0xff) ? FREEPDK45.widths.plain2 : 0);
}

/** For each bit, how likely each function of a and b alone is to be 1. */
export function functionOdds(odds: OperandOdds): number[][] {
  return odds.map((shares) =>
    Array.from({ length: 16 }, (_, table) =>
      shares.reduce((sum, share, row) => sum + share * ((table >> row) & 1), 0),
    ),
  );
}

/** Of a simplified adder. `odds` is from `functionOdds`. */
export function hardwareOf(tables: CellTable[], odds: number[][]): Hardware {
  let [sites, switched, carry, bit] = [0, 0, 0, 0];
  const chance = (table: number): number =>
    odds[bit][table & 15] * (1 - carry) + odds[bit][table >> 4] * carry;
  const addGate = (width: number, table: number): void => {
    const one = chance(table);
    sites += width;
    switched += width * Math.max(0, 2 * one * (1 - one));
  };
  for (; bit < tables.length; bit++) {
    const table = tables[bit];
    for (let step = lastStepOf(table); step; step = step.earlier)
      addGate(GATES[step.kind].sites, step.table);
    if (isInput(table & 0xff)) addGate(FREEPDK45.widths.plain2, table & 0xff);
    if (bit === tables.length - 1 && isInput(table >> 8))
      addGate(FREEPDK45.widths.plain2, table >> 8);
    carry = chance(table >> 8);
  }
  return { area: sites * FREEPDK45.siteArea, power: switched * FREEPDK45.siteArea };
}
