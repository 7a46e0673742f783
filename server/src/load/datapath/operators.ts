// The nodes of the cells that are not bitwise: arithmetic, shifts, comparisons and reductions.
import type { DatapathBuilder } from "../../datapath/builder";
import type { Node } from "../../datapath/datapath";
import { Bit, type Cell, numberIn, type Signal } from "../rtl/rtlil";
import { operandOf, type Part } from "./logic";
import type { Wiring } from "./wiring";

const COMPARISON = /^\$(lt|le|gt|ge|eqx?|nex?)$/;

/** Whether a cell takes its first operand as signed. */
export function isSigned(cell: Cell | undefined): boolean {
  return cell !== undefined && numberIn(cell, "A_SIGNED") > 0;
}

/** The operands of an operator in the order of the text, at the width at which it takes them. */
export function operandsOf({ type, output, whole, cell }: Part): Signal[] {
  if (!cell) return whole;
  const { A, B, S } = cell.pins;
  if (type === "$mux") return [S, B, A];
  if (/^\$(reduce|logic)_/.test(type)) return whole;
  if (/^\$(ss?h[lr]|shift|pow)$/.test(cell.type))
    return [operandOf(cell, "A", Math.max(A.length, output.length)), B];
  if (cell.type === "$shiftx") return [A.concat(output.slice(A.length).map(() => Bit.Zero)), B];
  const width = Math.max(A.length, B?.length ?? 0, COMPARISON.test(type) ? 1 : output.length);
  return B
    ? [operandOf(cell, "A", width), operandOf(cell, "B", width)]
    : [operandOf(cell, "A", width)];
}

/** Its value, which may be wider or narrower than its output. Undefined if it has none as logic. */
export function operatorNode(part: Part, wiring: Wiring): Node | undefined {
  const { builder } = wiring;
  const { type, cell } = part;
  if (cell && !cell.pins.A) return undefined;
  const [a, b] = operandsOf(part).map((signal) => wiring.get(signal));
  const [width, signed] = [builder.widthOf(a), isSigned(cell)];
  const isAmountSigned = (): boolean =>
    numberIn(cell as Cell, "B_SIGNED") > 0 && cell?.pins.B.at(-1) !== Bit.Zero;
  const less = (low: Node, high: Node): Node => builder.add("less", 1, [low, high], { signed });
  const is = (value: Node, constant: bigint): Node =>
    builder.add("eq", 1, [value, builder.constant(constant, builder.widthOf(value))]);
  const any = (value: Node): Node =>
    builder.widthOf(value) === 1 ? value : builder.not(is(value, 0n));
  const negated = (value: Node): Node =>
    builder.binary("sub", builder.constant(0n, builder.widthOf(value)), value);
  switch (type) {
    case "$add":
      return builder.binary("add", a, b);
    case "$sub":
      return builder.binary("sub", a, b);
    case "$mul":
      return builder.binary("mul", a, b);
    case "$neg":
      return negated(a);
    case "$div":
      return builder.add("div", width, [a, b], { signed });
    case "$mod":
      return builder.add("mod", width, [a, b], { signed });
    case "$pow":
      return power(builder, a, b, isAmountSigned());
    case "$shl":
    case "$sshl":
      return builder.add("shl", width, [a, b]);
    case "$shr":
    case "$sshr":
      return builder.add("shr", width, [a, b], { signed: signed && type === "$sshr" });
    case "$shift":
    case "$shiftx": {
      const right = builder.add("shr", width, [a, b]);
      if (!isAmountSigned()) return right;
      const isLeft = builder.slice(b, builder.widthOf(b) - 1, 1);
      return builder.mux(isLeft, builder.add("shl", width, [a, negated(b)]), right);
    }
    case "$lt":
      return less(a, b);
    case "$gt":
      return less(b, a);
    case "$le":
      return builder.not(less(b, a));
    case "$ge":
      return builder.not(less(a, b));
    case "$eq":
    case "$eqx":
      return builder.add("eq", 1, [a, b]);
    case "$ne":
    case "$nex":
      return builder.not(builder.add("eq", 1, [a, b]));
    case "$reduce_and":
      return width === 1 ? a : is(a, -1n);
    case "$reduce_or":
    case "$reduce_bool":
      return any(a);
    case "$reduce_xor":
      return builder.add("parity", 1, [a]);
    case "$reduce_xnor":
      return builder.not(builder.add("parity", 1, [a]));
    case "$logic_not":
      return builder.not(any(a));
    case "$logic_and":
      return builder.binary("and", any(a), any(b));
    case "$logic_or":
      return builder.binary("or", any(a), any(b));
    default:
      return undefined;
  }
}

/** By squaring. Only a power of 2 may have an exponent that can be negative, and is 0 then. */
function power(
  builder: DatapathBuilder,
  base: Node,
  exponent: Node,
  mayBeNegative: boolean,
): Node | undefined {
  const { op, value: number, width } = builder.cell(base);
  const one = builder.constant(1n, width);
  if (op === "constant" && number === 2n) {
    const amount = mayBeNegative
      ? builder.resize(exponent, builder.widthOf(exponent) + 32, true)
      : exponent;
    return builder.add("shl", width, [one, amount]);
  }
  if (mayBeNegative) return undefined;
  const bits = Array.from({ length: builder.widthOf(exponent) }, (_, at) =>
    builder.slice(exponent, at, 1),
  );
  const isZero = (bit: Node): boolean => bit === builder.constant(0n, 1);
  let [value, square] = [one, base];
  bits.slice(0, bits.findLastIndex((bit) => !isZero(bit)) + 1).forEach((bit, at) => {
    if (at > 0) square = builder.binary("mul", square, square);
    if (!isZero(bit))
      value = builder.mux(
        bit,
        value === one ? square : builder.binary("mul", value, square),
        value,
      );
  });
  return value;
}
