// Published full-adder cells, and the adders that are made by repeating one in the low bits.
import type { Baseline } from "../../../../../common/arithmetic/design";
import { type Cell, defineCell } from "../gates";

export const FULL_ADDER_INPUTS = ["a", "b", "cin"];

const MAJORITY = "g = and a b; p = xor a b; t = and p cin; cout = or g t";
const B_OR_A_CIN = "t = and a cin; cout = or b t";

const DEFINITIONS = {
  exact: ["An exact full adder", `${MAJORITY}; sum = xor p cin`],
  apad1: [
    "APAD1: gives 2 for a, b, cin = 0, 1, 0",
    `${B_OR_A_CIN}; p = xor a cin; n = not b; u = and p n; v = and t b; sum = or u v`,
  ],
  apad2: [
    "APAD2: the carry is a; wrong in two rows of eight",
    "o = or b cin; g = and b cin; n = not a; t = and n o; sum = or g t; cout = wire a",
  ],
  apad3: [
    "APAD3: the carry is a; wrong in three rows of eight",
    "n = not a; t = and n cin; sum = or b t; cout = wire a",
  ],
  apad4: ["APAD4: the carry is a and the sum is b", "sum = wire b; cout = wire a"],
  zero: ["A truncated bit", "sum = zero; cout = zero"],
  or: ["An OR in place of an adder", "sum = or a b; cout = zero"],
  orand: ["An OR that passes on the carry it generates", "sum = or a b; cout = and a b"],
  ama1: ["Approximate mirror adder 1", `${B_OR_A_CIN}; e = xnor a b; sum = and e cin`],
  ama2: [
    "Approximate mirror adder 2",
    "g = and a b; o = or a b; t = and o cin; cout = or g t; sum = not cout",
  ],
  ama3: ["Approximate mirror adder 3", `${B_OR_A_CIN}; sum = not cout`],
  ama4: ["Approximate mirror adder 4", "n = not a; t = or n b; sum = and t cin; cout = wire a"],
  ama5: ["Approximate mirror adder 5", "sum = wire b; cout = wire a"],
  axa1: [
    "Approximate XOR-based adder 1",
    "p = xor a b; k = nor a b; cout = aoi p cin k; sum = wire cin",
  ],
  axa2: ["Approximate XNOR-based adder 2", `${MAJORITY}; sum = not p`],
  axa3: ["Approximate XNOR-based adder 3", `${MAJORITY}; e = not p; sum = and e cin`],
};

export type CellName = keyof typeof DEFINITIONS;

export const CELLS = Object.fromEntries(
  Object.entries(DEFINITIONS).map(([name, [about, gates]]) => [
    name,
    defineCell(name, about, FULL_ADDER_INPUTS, gates),
  ]),
) as Record<CellName, Cell>;

/** A classic adder with this many approximate bits. Its cells, lowest first. */
export function baselineCells(baseline: Baseline, width: number, bits: number): Cell[] {
  return Array.from({ length: width }, (_, bit) => {
    if (bit >= bits) return CELLS.exact;
    if (baseline === "loa") return bit === bits - 1 ? CELLS.orand : CELLS.or;
    return CELLS[baseline === "truncation" ? "zero" : baseline];
  });
}
