// The value of a cell, in integers.
import type { Cell, Node } from "./datapath";

/** Of any cell but an input, a register or a read. Values are unsigned. */
export function compute(cells: Cell[], cell: Cell, valueOf: (node: Node) => bigint): bigint {
  return BigInt.asUintN(cell.width, unwrapped(cells, cell, valueOf));
}

function unwrapped(cells: Cell[], cell: Cell, valueOf: (node: Node) => bigint): bigint {
  const { op, operands, signed, width } = cell;
  const raw = (position: number): bigint => valueOf(operands[position]);
  const number = (position: number): bigint =>
    signed ? BigInt.asIntN(cells[operands[position]].width, raw(position)) : raw(position);
  const amount = (): bigint => (raw(1) < width ? raw(1) : BigInt(width));
  switch (op) {
    case "constant":
      return cell.value;
    case "add":
      return raw(0) + raw(1);
    case "sub":
      return raw(0) - raw(1);
    case "mul":
      return raw(0) * raw(1);
    case "div":
      return raw(1) !== 0n ? number(0) / number(1) : number(0) < 0n ? 1n : -1n;
    case "mod":
      return raw(1) !== 0n ? number(0) % number(1) : raw(0);
    case "and":
      return raw(0) & raw(1);
    case "or":
      return raw(0) | raw(1);
    case "xor":
      return raw(0) ^ raw(1);
    case "not":
      return ~raw(0);
    case "eq":
      return BigInt(raw(0) === raw(1));
    case "less":
      return BigInt(number(0) < number(1));
    case "parity":
      return BigInt(raw(0).toString(2).replaceAll("0", "").length);
    case "mux":
      return raw(raw(0) ? 1 : 2);
    case "slice":
      return raw(0) >> BigInt(cell.index);
    case "concat":
      return operands.reduceRight(
        (high, part) => (high << BigInt(cells[part].width)) | valueOf(part),
        0n,
      );
    case "extend":
    case "call":
    case "site":
      return number(0);
    case "shl":
      return raw(0) << amount();
    case "shr":
      return number(0) >> amount();
    case "input":
    case "register":
    case "read":
      throw new Error(`The value of a cell of the kind '${op}' must be given.`);
  }
}
