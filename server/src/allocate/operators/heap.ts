// Adding up bits in columns with the fewest full and half adders, and what that costs.
import { constantVector, type Vector } from "../../netlist/bit-vectors";
import { FREEPDK45 } from "../../netlist/cost/standard-cells";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { and, type Listing, or, xor } from "./listing";

/** It adds 2^column, or takes that off, when its literal is 1. */
export interface HeapBit {
  literal: Literal;
  column: number;
  isNegative: boolean;
  /** The highest column of its row. Rows that end alike are added together, which keeps the text short. */
  rowEnd: number;
  /** Of the logic that makes it. */
  area: number;
}

const { siteArea, widths } = FREEPDK45;

/** In µm², as they are mapped in a tree, with their share of inverters. */
export const AREAS = {
  fullAdder: (2 * widths.xor + widths.aoi22) * siteArea,
  halfAdder: (widths.xor + widths.inverter) * siteArea,
  xor: widths.xor * siteArea,
  and: (widths.nand2 + 0.5) * siteArea,
  select: widths.aoi22 * siteArea,
  inverter: widths.inverter * siteArea,
};

/** Of the adders for so many bits in each column and a constant, modulo 2^width. */
export function heapArea(heights: ArrayLike<number>, constant: bigint, width: number): number {
  const ones = BigInt.asUintN(width, constant).toString(2);
  let [area, carries] = [0, 0];
  for (let column = 0; column < width; column++) {
    const bits = (heights[column] ?? 0) + carries;
    if (bits === 0) continue;
    if (column === width - 1) return area + (bits - 1) * AREAS.xor;
    area += ((bits - 1) >> 1) * AREAS.fullAdder + (bits % 2 === 0 ? AREAS.halfAdder : 0);
    // x + 1 has x itself for a carry.
    carries = (bits + Number(ones[ones.length - 1 - column] === "1")) >> 1;
  }
  return area;
}

/** The bits and the constant, modulo 2^width. */
export function sumOfHeap(listing: Listing, bits: HeapBit[], given: bigint, width: number): Vector {
  const columns = Array.from({ length: width }, (): Vector => []);
  let constant = given;
  for (const { literal, column, isNegative } of bits.toSorted((a, b) => b.rowEnd - a.rowEnd)) {
    // −x is ¬x − 1.
    columns[column]?.push(literal ^ Number(isNegative));
    if (isNegative) constant -= 1n << BigInt(column);
  }
  constantVector(constant, width).forEach((bit, at) => bit === TRUE && columns[at].push(bit));
  const { adders, isCarriedInto } = planOf(columns);
  listing.note("Full adders bring the rows down to two.");
  compress(listing, columns, adders);
  listing.note("The carry ripples through the last two rows.");
  const sum: Vector = [];
  while (sum.length < width) {
    const from = sum.length;
    let to = from + 1;
    while (to < width && isCarriedInto[to]) to++;
    const rows = columns.slice(from, to);
    const [x, y] = [0, 1].map((row) => rows.map((column) => column[row] ?? FALSE));
    sum.push(...listing.add("total", x, y, rows[0][2] ?? FALSE).slice(0, -1));
  }
  return sum;
}

/** How many full adders each column needs before the last adder, which has all the half adders. */
function planOf(columns: Vector[]): { adders: number[]; isCarriedInto: boolean[] } {
  const [adders, isCarriedInto]: [number[], boolean[]] = [[], [false]];
  columns.forEach((column, at) => {
    const bits = column.length + (adders[at - 1] ?? 0) + Number(isCarriedInto[at]);
    adders.push(Math.max(0, (bits >> 1) - 1));
    isCarriedInto.push(bits > 1);
  });
  return { adders, isCarriedInto };
}

/** Each row of full adders takes the three oldest bits of its columns, which keeps the tree shallow. */
function compress(listing: Listing, columns: Vector[], adders: number[]): void {
  for (;;) {
    const ready = columns.map((column, at) => Math.min(adders[at], Math.floor(column.length / 3)));
    const rows = Math.max(...ready);
    if (rows === 0) return;
    for (let row = 0; row < rows; row++) {
      const places = ready.flatMap((count, at) => (count > row ? [at] : []));
      const taken = places.map((at) => columns[at].splice(0, 3));
      const [x, y, z] = [0, 1, 2].map((which) => taken.map((three) => three[which]));
      const sums = listing.define("sum", xor(x, y, z));
      const carries = listing.define("carry", or(and(x, y), and(xor(x, y), z)));
      places.forEach((at, place) => columns[at].push(sums[place]));
      places.forEach((at, place) => columns[at + 1]?.push(carries[place]));
      for (const at of places) adders[at]--;
    }
  }
}
