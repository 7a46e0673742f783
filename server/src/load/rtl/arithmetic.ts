// Operators that Yosys cannot turn into gates, or not into few.
import { Bit, bitsOf, type Cell, numberIn, type Rtlil, type Signal } from "./rtlil";

/**
 * Replaces each power by squares and products, since Yosys has gates only for a power of 2. One whose
 * exponent may be negative stays.
 */
export function lowerPowers(design: Rtlil): void {
  const isLowered = (cell: Cell): boolean => {
    const { A, B } = cell.pins;
    const isTwo = A?.every((bit, index) => bit === (index === 1 ? Bit.One : Bit.Zero));
    return cell.type === "$pow" && !isTwo && (!numberIn(cell, "B_SIGNED") || B.at(-1) === Bit.Zero);
  };
  const powers = design.cells.filter(isLowered);
  design.cells = design.cells.filter((cell) => !isLowered(cell));
  for (const power of powers) {
    const { A, B, Y } = power.pins;
    const width = String(Y.length);
    const add = (type: string, parameters: Cell["parameters"], pins: Cell["pins"]): Signal => {
      const name = `$power${design.wires.length}`;
      const result = bitsOf(design.addWire(`${name}_Y`, Y.length));
      design.cells.push({ type, name, src: power.src, parameters, pins: { ...pins, Y: result } });
      return result;
    };
    // The low bits of a product do not depend on its sign, which only tells Yosys what to trim.
    const signed = String(numberIn(power, "A_SIGNED"));
    const widths = { A_WIDTH: width, B_WIDTH: width, Y_WIDTH: width };
    const times = (a: Signal, b: Signal): Signal =>
      add("$mul", { A_SIGNED: signed, B_SIGNED: signed, ...widths }, { A: a, B: b });
    let square = Y.map((_, index) => A[index] ?? (signed === "1" ? A[A.length - 1] : Bit.Zero));
    let value: Signal = Y.map((_, index) => (index === 0 ? Bit.One : Bit.Zero));
    for (const bit of B.slice(0, B.findLastIndex((one) => one !== Bit.Zero) + 1)) {
      value = add("$mux", { WIDTH: width }, { A: value, B: times(value, square), S: [bit] });
      square = times(square, square);
    }
    design.connections.push([Y, value]);
  }
}

/**
 * Gives each division the width of its values. slang extends `a % 3` to 32 bits, and Yosys would
 * build a divider of that size.
 */
export function narrowDivisions(design: Rtlil): void {
  for (const cell of design.cells.filter(({ type }) => type === "$div" || type === "$mod")) {
    const { A, B, Y } = cell.pins;
    const isSigned = numberIn(cell, "A_SIGNED") > 0 && numberIn(cell, "B_SIGNED") > 0;
    const trimmed = (bits: Signal): Signal => {
      const fill = isSigned ? bits[bits.length - 1] : Bit.Zero;
      const own = bits.findLastIndex((bit) => bit !== fill) + 1;
      // Yosys takes a divisor of one signed bit that is -1 for 1.
      return isSigned
        ? [...bits.slice(0, Math.max(own, 1)), fill]
        : bits.slice(0, Math.max(own, 1));
    };
    const [a, b] = [trimmed(A), trimmed(B)];
    // The quotient of the most negative number and -1 takes one bit more.
    const width = Math.min(Math.max(a.length, b.length) + Number(isSigned), Y.length);
    const fill = isSigned ? Y[width - 1] : Bit.Zero;
    cell.pins = { A: a, B: b, Y: Y.slice(0, width) };
    const [A_WIDTH, B_WIDTH, Y_WIDTH] = [a.length, b.length, width].map(String);
    cell.parameters = { ...cell.parameters, A_WIDTH, B_WIDTH, Y_WIDTH };
    design.connections.push([Y.slice(width), Y.slice(width).map(() => fill)]);
  }
}
