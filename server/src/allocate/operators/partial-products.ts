// Ways to lay a product out as bits in columns, each with ways to keep fewer of them.
import { resize, type Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import { AREAS, type HeapBit } from "./heap";
import { and, type Listing, not, or, repeated, xor } from "./listing";
import type { Integer } from "./local";
import { type Factors, isSquare } from "./sum";

/** Each call gives some bits to add up in place of the product. Later ones are mostly fewer. */
export type Cuts = (() => HeapBit[])[];

/** It builds all the product's bits in `listing`. Those from column `room` on are not read. */
export type Layout = (listing: Listing, factors: Factors, room: number) => Cuts;

/** The most cuts within one column. Far below the top, where nobody stops, there is one. */
const CUTS = { inColumn: 10, columns: 22 };

export const LAYOUTS = {
  plain: (listing, factors, room) => lightestFirst(arrayOf(listing, factors), room),
  promoted: (listing, factors, room) => promoted(listing, arrayOf(listing, factors), room),
  booth: (listing, { left, right }, room) => lightestFirst(boothOf(listing, left, right), room),
  swappedBooth: (listing, { left, right }, room) =>
    lightestFirst(boothOf(listing, right, left), room),
} satisfies Record<string, Layout>;

export type LayoutName = keyof typeof LAYOUTS;

const isSign = ({ bits, signed }: Integer, at: number): boolean => signed && at === bits.length - 1;

/** A row for each bit of the right factor. A square has each pair of bits once, at twice the weight. */
export function arrayOf(listing: Listing, factors: Factors): HeapBit[] {
  const { left, right, other } = factors;
  const isFolded = isSquare(factors);
  listing.note(isFolded ? "Each pair of bits, once." : "Partial products.");
  return right.bits.flatMap((by, j) => {
    const bits = isFolded ? left.bits.slice(0, j) : left.bits;
    const gate = repeated(by, bits.length);
    const formula = other ? or(and(bits, gate), and(other.bits, not(gate))) : and(bits, gate);
    const shift = j + Number(isFolded);
    const row = listing.define("row", formula).map((literal, i): HeapBit => ({
      literal,
      column: i + shift,
      isNegative: isSign(left, i) !== isSign(right, j),
      rowEnd: shift + bits.length,
      area: by > TRUE && bits[i] > TRUE ? (other ? AREAS.select : AREAS.and) : 0,
    }));
    const own = { literal: by, column: 2 * j, isNegative: false, rowEnd: 0, area: 0 };
    return isFolded ? [...row, own] : row;
  });
}

/**
 * A row for each radix-4 digit of `b`, from −2 to 2. That halves both the rows to add and the rows
 * that lose something. Booth, "A Signed Binary Multiplication Technique".
 */
function boothOf(listing: Listing, a: Integer, b: Integer): HeapBit[] {
  const top = b.bits.length - Number(b.signed);
  // The digits are counted from the top, so that an odd bit out is the lightest.
  const shifts = Array.from({ length: (top >> 1) + 1 }, (_, digit) => 2 * digit - ((top + 1) % 2));
  const [below, middle, above] = [-1, 0, 1].map((step) =>
    shifts.map((shift) => b.bits[shift + step] ?? FALSE),
  );
  listing.note("Booth's digits, from -2 to 2, and a row for each.");
  const isPlus = listing.define("plus", and(not(above), or(middle, below)));
  const isMinus = listing.define("minus", and(above, or(not(middle), not(below))));
  const isOdd = listing.define("odd", xor(middle, below));
  const factor = resize(a.bits, a.bits.length + Number(!a.signed), false);
  const { length } = factor;
  return shifts.flatMap((shift, digit) => {
    const [plus, minus, odd] = [isPlus, isMinus, isOdd].map((all) => repeated(all[digit], length));
    const once = listing.define("once", or(and(plus, factor), and(minus, not(factor))));
    const twice = [minus[0], ...once.slice(0, -1)];
    const row = listing.define("row", or(and(odd, once), and(not(odd), twice)));
    const selects = Number(plus[0] !== FALSE && minus[0] !== FALSE) + Number(odd[0] > TRUE);
    const area = selects > 0 ? selects * AREAS.select : AREAS.and;
    const bit = (literal: Literal, at: number, own: number): HeapBit => ({
      literal,
      column: shift + at,
      isNegative: at === length,
      rowEnd: shift + length,
      area: own,
    });
    const bits = [
      bit(minus[0], 0, 0),
      ...row.map((literal, at) =>
        bit(literal, at, area + (at === length - 1 ? 1.3 * AREAS.xor : 0)),
      ),
      bit(once[length - 1], length, selects * 1.5 * AREAS.select),
    ];
    // At half weight the digit is even, so its lowest bit and the one that negates it are equal.
    return shift < 0 ? [bit(minus[0], 1, 0), ...bits.slice(2)] : bits;
  });
}

function columnsOf(bits: HeapBit[], room: number): HeapBit[][] {
  const columns: HeapBit[][] = [];
  for (const bit of bits) if (bit.literal > TRUE) (columns[bit.column] ??= []).push(bit);
  return Array.from(columns.slice(0, room), (column) => column ?? []);
}

/** Evenly spread counts from 0 up to, but without, `size`. */
function countsFor(size: number, column: number, top: number): number[] {
  const steps = Math.min(size, column < top - CUTS.columns ? 1 : CUTS.inColumn);
  return Array.from({ length: steps }, (_, step) => Math.round((step * size) / steps));
}

/** In a column the two ends go first, since each may be the last to read a bit of an operand. */
function lightestFirst(bits: HeapBit[], room: number): Cuts {
  const columns = columnsOf(bits, room);
  const without = (column: number, lost: HeapBit[]): HeapBit[] =>
    bits.filter((bit) => bit.literal > TRUE && bit.column >= column && !lost.includes(bit));
  const cuts = columns.flatMap((own, column) => {
    const order = [own[0], ...own.slice(1).slice(-1), ...own.slice(1, -1)];
    return countsFor(own.length, column, columns.length).map(
      (count) => () => without(column, order.slice(0, count)),
    );
  });
  return [...cuts, () => without(columns.length, [])];
}

/**
 * The bits of one column count double, alone or as ORs of neighbours, and stand in for all that is
 * lighter: they are 1 most often just when that is large. King and Swartzlander, "Data-Dependent
 * Truncation Scheme for Parallel Multipliers".
 */
function promoted(listing: Listing, bits: HeapBit[], room: number): Cuts {
  const columns = columnsOf(bits, room - 1);
  const cut = (column: number, size: number): HeapBit[] => {
    const own = columns[column].filter(({ isNegative }) => !isNegative);
    // An odd one out is left out.
    const rest = own.slice(size === 1 ? 1 : own.length % size);
    const members = Array.from({ length: size }, (_, which): Vector =>
      rest.filter((_, at) => at % size === which).map(({ literal }) => literal),
    );
    listing.note("These stand in for all the lighter partial products.");
    const area = AREAS.and + (size - 1) * AREAS.inverter;
    const raised = listing.define("raised", or(...members)).map((literal): HeapBit => ({
      literal,
      column: column + 1,
      isNegative: false,
      rowEnd: 0,
      area,
    }));
    return [...bits.filter((bit) => bit.literal > TRUE && bit.column > column), ...raised];
  };
  return columns.flatMap(({ length }, column) =>
    length < 2 || column < columns.length - CUTS.columns
      ? []
      : [1, 2].map((size) => () => cut(column, size)),
  );
}
