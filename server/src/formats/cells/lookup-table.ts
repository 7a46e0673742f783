import type { Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { CellBuilder } from "./cell-builder";

/** Beyond this many inputs, the choice of an input to split on costs more than it saves. */
const MOST_WEIGHED_INPUTS = 8;

/** The rows of a table, as a text of 0 and 1, in which one input is 0 and in which it is 1. */
function cofactors(table: string, input: number): [string, string] {
  const halves: [string, string] = ["", ""];
  const run = 2 ** input;
  for (let row = 0; row < table.length; row += run)
    halves[(row / run) & 1] += table.slice(row, row + run);
  return halves;
}

function complement(table: string): string {
  return table.replace(/./g, (bit) => (bit === "0" ? "1" : "0"));
}

function supportSize(table: string): number {
  let size = 0;
  for (let input = 0; 2 ** input < table.length; input++) {
    const [low, high] = cofactors(table, input);
    if (low !== high) size++;
  }
  return size;
}

/** Roughly the gates that a split on this input leads to. */
function splitCost(table: string, input: number): number {
  const [low, high] = cofactors(table, input);
  if (low === high) return -1;
  const sizes = [low, high].map(supportSize);
  return sizes.includes(0) || low === complement(high) ? 0 : sizes[0] + sizes[1];
}

/**
 * The logic of a look-up table, whose row `i` is the output when the inputs spell `i`. An input
 * that enters by a plain AND, OR or XOR is split off first: a tree of multiplexers would hide the
 * XORs that proofs live on, and would make the circuit look larger than it is.
 */
export function lookUp(cell: CellBuilder, rows: Vector, inputs: Vector): Literal {
  const built = new Map<string, Literal>();
  const build = (table: string, free: Vector): Literal => {
    if (!table.includes("1")) return FALSE;
    if (!table.includes("0")) return TRUE;
    if (table[0] === "1") return build(complement(table), free) ^ 1;
    const key = `${table} ${free.join()}`;
    let value = built.get(key);
    if (value === undefined) {
      const costs = free.map((_, input) =>
        free.length > MOST_WEIGHED_INPUTS ? 0 : splitCost(table, input),
      );
      const input = costs.lastIndexOf(Math.min(...costs));
      const [low, high] = cofactors(table, input).map((half) =>
        build(half, free.toSpliced(input, 1)),
      );
      built.set(key, (value = cell.mux(free[input], high, low)));
    }
    return value;
  };
  return build(rows.slice(0, 2 ** inputs.length).join(""), inputs);
}

/** A primitive's table, from the parameter that holds it. */
export function tableOf(cell: CellBuilder, parameter: string, inputs: number, usual = 0n): Vector {
  cell.spend(2 ** inputs);
  return cell.parameters.require(parameter).bits(parameter, 2 ** inputs, usual);
}
