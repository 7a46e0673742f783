// The parts of a sum that lose bits apart from each other: each product, and each weighted operand.
import { bitLength } from "../../netlist/bit-vectors";
import { type Literal, TRUE } from "../../netlist/xag";
import { type Choice, choicesForProduct, choicesForWeights, digitsOf, type Table } from "./choices";
import type { HeapBit } from "./heap";
import type { Listing } from "./listing";
import type { Integer, Local } from "./local";
import { LAYOUTS } from "./partial-products";
import type { Product, Sum } from "./sum";

export interface Part {
  /** What its table calls input 0, 1 and so on. */
  inputs: Literal[];
  build(listing: Listing, choice: Choice): HeapBit[];
}

/** Parts that differ only in their inputs. Each is `factor` times what `table` describes. */
export interface Group {
  table: Table;
  factor: bigint;
  shift: number;
  parts: Part[];
}

/** A table takes some milliseconds, and a design has few kinds. */
const tables = new Map<string, Table>();
const MOST_TABLES = 1024;

function tableFor(key: string, make: () => Table): Table {
  if (tables.size > MOST_TABLES) tables.clear();
  const table = tables.get(key) ?? make();
  tables.set(key, table);
  return table;
}

export function groupsOf(local: Local, { products, weights }: Sum, width: number): Group[] {
  const groups: Group[] = [];
  const add = (table: Table, factor: bigint, part: Part): void => {
    const group = groups.find((one) => one.table === table && one.factor === factor);
    if (group) group.parts.push(part);
    else groups.push({ table, factor, shift: shiftOf(factor), parts: [part] });
  };
  for (const product of products) {
    const { table, part } = productPart(product, width);
    add(table, product.factor, part);
  }
  for (const bits of new Set(local.bits)) {
    const inputs = bits.filter((bit) => weights.get(bit));
    if (inputs.length === 0) continue;
    const own = inputs.map((bit) => weights.get(bit) as bigint);
    const table = tableFor(`${width} ${own.join()}`, () => choicesForWeights(own, width));
    const build = (_: Listing, { cut }: Choice): HeapBit[] =>
      digitsOf(inputs.map((bit, at) => [bit, own[at]])).slice(cut);
    add(table, 1n, { inputs, build });
  }
  return groups;
}

const shiftOf = (factor: bigint): number => bitLength(factor < 0n ? -factor : factor) - 1;

function productPart(product: Product, width: number): { table: Table; part: Part } {
  const { left, right, other, factor } = product;
  const all = [...left.bits, ...right.bits, ...(other?.bits ?? [])].filter((bit) => bit > TRUE);
  const inputs = [...new Set(all.map((bit) => bit & ~1))];
  const renamed = ({ bits, signed }: Integer): Integer => ({
    bits: bits.map((bit) => (bit > TRUE ? 2 * inputs.indexOf(bit & ~1) + 2 + (bit & 1) : bit)),
    signed,
  });
  const factors = { left: renamed(left), right: renamed(right), other: other && renamed(other) };
  const shift = shiftOf(factor);
  const room = Math.max(1, Math.min(width - shift, left.bits.length + right.bits.length + 1));
  const table = tableFor(JSON.stringify([room, factors]), () =>
    choicesForProduct(inputs.length, factors, room),
  );
  const build = (listing: Listing, { layout = "plain", cut }: Choice): HeapBit[] => {
    const cuts = LAYOUTS[layout](listing, product, room);
    return cuts[cut]().map((bit) => ({
      ...bit,
      column: bit.column + shift,
      rowEnd: bit.rowEnd + shift,
      isNegative: bit.isNegative !== factor < 0n,
    }));
  };
  return { table, part: { inputs, build } };
}
