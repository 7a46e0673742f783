import { MATCH_SIZE, type Matches } from "../cover";
import { IntList } from "../int-list";
import { coneOf, type Literal, type Xag } from "../xag";
import type { StandardCells } from "./standard-cells";

export function matchCells(graph: Xag, outputs: Literal[], { widths }: StandardCells): Matches {
  const { size, inputCount, left, right, isXor } = graph;
  const needed = coneOf(graph, outputs);
  const starts = new Int32Array(size * 2 + 1);
  const rows = new IntList(size * 8 * MATCH_SIZE);
  const add = (width: number, a: Literal, b = -1, c = -1, d = -1): void => {
    rows.push(width);
    rows.push(b < 0 ? 1 : c < 0 ? 2 : d < 0 ? 3 : 4);
    rows.push(a);
    rows.push(b);
    rows.push(c);
    rows.push(d);
  };
  const isAnd = (literal: Literal): boolean => literal >> 1 > inputCount && !isXor[literal >> 1];

  /** Cells that take in the AND under `inner`. `flip` is 1 for a NOR-like cell, 0 for NAND-like. */
  const addThreeInput = (inner: Literal, other: Literal, flip: number): void => {
    if (!isAnd(inner)) return;
    const [x, y] = [left[inner >> 1], right[inner >> 1]];
    if (inner & 1) add(widths.aoi21, x ^ flip ^ 1, y ^ flip ^ 1, other ^ flip);
    else add(flip ? widths.nor3 : widths.nand3, x ^ flip, y ^ flip, other ^ flip);
  };

  const addAnd = (node: number, inverted: number): void => {
    const [a, b] = [left[node], right[node]];
    add(inverted ? widths.nand2 : widths.plain2, a, b);
    add(widths.plain2, a ^ 1, b ^ 1);
    addThreeInput(a, b, inverted ^ 1);
    addThreeInput(b, a, inverted ^ 1);
    if (!(a & b & 1) || !isAnd(a) || !isAnd(b)) return;
    const [p, q, r, s] = [left[a >> 1], right[a >> 1], left[b >> 1], right[b >> 1]];
    add(widths.aoi22, p ^ inverted, q ^ inverted, r ^ inverted, s ^ inverted);
    for (const [select, x] of [
      [p, q],
      [q, p],
    ]) {
      const y = (select ^ r) === 1 ? s : (select ^ s) === 1 ? r : -1;
      if (y < 0) continue;
      add(widths.mux, select, x ^ inverted, y ^ inverted);
      add(widths.mux, select ^ 1, x ^ inverted, y ^ inverted);
    }
  };

  const addXor = (node: number, inverted: number): void => {
    for (let phases = 0; phases < 4; phases++) {
      const [p, q] = [left[node] ^ (phases & 1), right[node] ^ (phases >> 1)];
      add(widths.xor, p, q);
      // Beside an AND of the same two nets, as in every adder, one more small cell makes the XOR.
      const sibling = graph.findAnd(p, q);
      if (sibling === 0 || !needed[sibling >> 1]) continue;
      const flip = (p ^ q ^ inverted ^ 1) & 1;
      add(widths.aoi21, p ^ flip, q ^ flip, sibling ^ flip ^ 1);
    }
  };

  for (let literal = 2; literal < size * 2; literal++) {
    const node = literal >> 1;
    starts[literal] = rows.length;
    if (!needed[node] || (node <= inputCount && (literal & 1) === 0)) continue;
    add(widths.inverter, literal ^ 1);
    if (node > inputCount) (isXor[node] ? addXor : addAnd)(node, literal & 1);
  }
  starts[size * 2] = rows.length;
  return { starts, rows: rows.data };
}
