// What Verilog's operators compute.
import { numberFromBits, type Vector } from "../../netlist/bit-vectors";
import { Table } from "../../netlist/netlist";

const XNOR = Table.Xor ^ 15;
export const BITWISE: Record<string, number> = {
  "&": Table.And,
  "|": Table.Or,
  "^": Table.Xor,
  "~^": XNOR,
  "^~": XNOR,
};
export const SHIFTS = new Set(["<<", ">>", "<<<", ">>>"]);
export const EQUALITIES = new Set(["==", "!=", "===", "!=="]);

type Arithmetic = (a: bigint, b: bigint) => bigint | boolean;
export const COMPARISONS: Record<string, Arithmetic> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
export const ARITHMETIC: Record<string, Arithmetic> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
};

/** The number that constant bits spell. */
export function numberOf({ bits, signed }: { bits: Vector; signed: boolean }): bigint {
  return signed ? BigInt.asIntN(bits.length, numberFromBits(bits)) : numberFromBits(bits);
}
