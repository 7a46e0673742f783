import type { Ppg } from "../../../common/arithmetic/multipliers";
import { FALSE, type Literal, TRUE } from "../netlist/xag";
import { type Builder, emptyRow, type Row } from "./builder";

/** Rows that add up to a × b, modulo 2^(a.length + b.length). */
export function partialProducts(builder: Builder, ppg: Ppg, a: Literal[], b: Literal[]): Row[] {
  return ppg === "simple" ? andRows(builder, a, b) : boothRows(builder, a, b);
}

function andRows(builder: Builder, a: Literal[], b: Literal[]): Row[] {
  return b.map((digit, i) => {
    const row = emptyRow(a.length + b.length);
    a.forEach((bit, j) => {
      row[i + j] = builder.named(`pp${i}_${j}`, builder.graph.and(bit, digit));
    });
    return row;
  });
}

/**
 * Radix 4: each row is a times a digit from −2 to 2. A negative row is inverted, and its + 1 rides
 * in the gap below the next row. Constant ones stand in for the extension of each row's sign.
 */
function boothRows(builder: Builder, a: Literal[], b: Literal[]): Row[] {
  const { graph } = builder;
  const bitOf = (word: Literal[], position: number): Literal => word[position] ?? FALSE;
  const columns = a.length + b.length;
  return Array.from({ length: (b.length >> 1) + 1 }, (_, i) => {
    const [low, middle, negative] = [-1, 0, 1].map((offset) => bitOf(b, 2 * i + offset));
    const once = builder.named(`once${i}`, graph.xor(middle, low));
    const twice = builder.named(`twice${i}`, graph.and(graph.xor(negative, middle), once ^ 1));
    const bits = Array.from({ length: a.length + 1 }, (_, j) => {
      const chosen = graph.or(graph.and(once, bitOf(a, j)), graph.and(twice, bitOf(a, j - 1)));
      return builder.named(`pp${i}_${j}`, graph.xor(chosen, negative));
    });
    const sign = i === 0 ? [negative, negative, negative ^ 1] : [negative ^ 1, TRUE];
    const below = i === 0 ? [] : [...emptyRow(2 * i - 2), low, FALSE];
    return [...below, ...bits, ...sign, ...emptyRow(columns)].slice(0, columns);
  });
}
