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
  select: (widths.aoi22 + 1) * siteArea,
  /** What a bit of a Brent-Kung adder takes beyond a ripple adder's. */
  lookahead: (widths.aoi21 + widths.nand2) * siteArea,
  inverter: widths.inverter * siteArea,
};

/** Of the adders for so many bits in each column and a constant, modulo 2^width. */
export function heapArea(
  heights: ArrayLike<number>,
  constant: bigint,
  width: number,
  isFast: boolean,
): number {
  const ones = BigInt.asUintN(width, constant).toString(2);
  let [area, carries] = [0, 0];
  for (let column = 0; column < width; column++) {
    const bits = (heights[column] ?? 0) + carries;
    if (bits === 0) continue;
    if (column === width - 1) return area + (bits - 1) * AREAS.xor;
    area += ((bits - 1) >> 1) * AREAS.fullAdder + (bits % 2 === 0 ? AREAS.halfAdder : 0);
    if (isFast && carries > 0) area += AREAS.lookahead;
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
  listing.note("Full adders bring the rows down to two.");
  if (listing.isFast) compressInStages(listing, columns);
  const { adders, isCarriedInto } = planOf(columns);
  compress(listing, columns, adders);
  listing.note("The last two rows are added.");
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

/** With no half adder. Full adders take the oldest bits of their columns, which keeps the tree shallow. */
function compress(listing: Listing, columns: Vector[], adders: number[]): void {
  while (adders.some((count) => count > 0)) {
    const taken = columns.map((column, at) => {
      const count = Math.min(adders[at], Math.floor(column.length / 3));
      adders[at] -= count;
      return column.splice(0, 3 * count);
    });
    addLevel(listing, columns, taken);
  }
}

/** Down to two bits in each column, in the fewest levels. Dadda, "Some Schemes for Parallel Multipliers". */
function compressInStages(listing: Listing, columns: Vector[]): void {
  const heights = [2];
  while (columns.some(({ length }) => length > heights[0]))
    heights.unshift(Math.floor(heights[0] * 1.5));
  for (const height of heights.slice(1)) {
    let carries = 0;
    const taken = columns.map((column) => {
      const excess = Math.max(0, column.length + carries - height);
      carries = Math.ceil(excess / 2);
      return column.splice(0, excess + carries);
    });
    addLevel(listing, columns, taken);
  }
}

/** Adds up each three of the bits that were taken from a column, and a last two. */
function addLevel(listing: Listing, columns: Vector[], taken: Vector[]): void {
  const carries: [column: number, bit: Literal][] = [];
  for (let first = 0; ; first += 3) {
    const places = taken.flatMap(({ length }, at) => (length > first ? [at] : []));
    if (places.length === 0) break;
    const [x, y, z] = [0, 1, 2].map((which) =>
      places.map((at) => taken[at][first + which] ?? FALSE),
    );
    const half = listing.define("half", xor(x, y));
    listing.define("sum", xor(half, z)).forEach((bit, place) => columns[places[place]].push(bit));
    listing
      .define("carry", or(and(x, y), and(half, z)))
      .forEach((bit, place) => carries.push([places[place] + 1, bit]));
  }
  for (const [column, bit] of carries) columns[column]?.push(bit);
}
