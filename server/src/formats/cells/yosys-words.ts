// Yosys's cells of any width, `$add` and its kin, with the meaning that its simlib.v gives them.
import { add, resize, type Vector } from "../../netlist/bit-vectors";
import { reduce } from "../../netlist/logic-builder";
import { Table } from "../../netlist/netlist";
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { CellBuilder, Primitive } from "./cell-builder";
import { lookUp, tableOf } from "./lookup-table";
import { yosysRegister } from "./yosys-registers";

const invert = (bits: Vector): Vector => bits.map((bit) => bit ^ 1);
const resultWidth = (cell: CellBuilder): number => cell.parameters.width("Y_WIDTH", "Y");

function operand(cell: CellBuilder, pin: string): Vector {
  cell.parameters.ignore(`${pin}_SIGNED`);
  return cell.bus(pin, cell.parameters.width(`${pin}_WIDTH`, pin));
}

/** An operation is signed only if all these operands are. Ask only where the answer matters. */
function isSigned({ parameters }: CellBuilder, pins: string): boolean {
  return [...pins].every((pin) => parameters.require(`${pin}_SIGNED`).flag(`${pin}_SIGNED`));
}

/** The operands on these pins at one width: by default, the widest one's. */
function operands(cell: CellBuilder, pins: string, width?: number): Vector[] {
  const values = [...pins].map((pin) => operand(cell, pin));
  const common = width ?? Math.max(...values.map((value) => value.length));
  const signed = values.some((value) => value.length < common) && isSigned(cell, pins);
  return values.map((value) => resize(value, common, signed));
}

/** A cell that computes at the width of its result. */
function arithmetic(
  pins: string,
  compute: (cell: CellBuilder, ...values: Vector[]) => Vector,
): Primitive {
  return (cell) => cell.output("Y", compute(cell, ...operands(cell, pins, resultWidth(cell))));
}

function bitwise(table: number): Primitive {
  return arithmetic("AB", (cell, a, b) => a.map((bit, at) => cell.gate(table, bit, b[at])));
}

/** A cell whose result is one bit, with zeros above it. */
function predicate(compute: (cell: CellBuilder) => Literal, inverted = 0): Primitive {
  return (cell) => cell.output("Y", resize([compute(cell) ^ inverted], resultWidth(cell), false));
}

function reduction(table: number, inverted = 0): Primitive {
  return predicate((cell) => reduce(cell, table, operand(cell, "A")), inverted);
}

function logical(table: number): Primitive {
  return predicate((cell) =>
    cell.gate(table, cell.any(operand(cell, "A")), cell.any(operand(cell, "B"))),
  );
}

function differs(cell: CellBuilder): Literal {
  const [a, b] = operands(cell, "AB");
  return cell.any(a.map((bit, at) => cell.xor(bit, b[at])));
}

/** Whether the operand on the first of these pins is below that on the second. */
function isBelow(pins: string): (cell: CellBuilder) => Literal {
  return (cell) => {
    const [a, b] = operands(cell, pins);
    const sign = isSigned(cell, pins) ? a.length - 1 : -1;
    return a.reduce(
      (below, bit, at) => cell.mux(cell.xor(bit, b[at]), at === sign ? bit : b[at], below),
      FALSE,
    );
  };
}

function product(cell: CellBuilder, a: Vector, b: Vector): Vector {
  const row = (shift: number): Vector =>
    a.slice(0, a.length - shift).map((bit) => cell.and(bit, b[shift]));
  let sum = a.map(() => FALSE);
  b.forEach((bit, shift) => {
    if (bit !== FALSE) sum = [...sum.slice(0, shift), ...add(cell, sum.slice(shift), row(shift))];
  });
  return sum;
}

/** Moves bits towards the low end (`way` 1) or the high end (−1), by an unsigned amount. */
function shifted(
  cell: CellBuilder,
  value: Vector,
  amount: Vector,
  way: number,
  fill: Literal,
): Vector {
  const near = amount.filter((_, stage) => 2 ** stage < value.length);
  const moved = near.reduce(
    (bits, select, stage) =>
      bits.map((bit, at) => cell.mux(select, bits[at + way * 2 ** stage] ?? fill, bit)),
    value,
  );
  const isFar = cell.any(amount.slice(near.length));
  return moved.map((bit) => cell.mux(isFar, fill, bit));
}

function shift(way: "left" | "right" | "arithmetic" | "either"): Primitive {
  return (cell) => {
    const width = resultWidth(cell);
    const [value] = operands(cell, "A", Math.max(width, operand(cell, "A").length));
    const amount = operand(cell, "B");
    const fill = way === "arithmetic" && isSigned(cell, "A") ? (value.at(-1) ?? FALSE) : FALSE;
    let bits = shifted(cell, value, amount, way === "left" ? -1 : 1, fill);
    if (way === "either" && isSigned(cell, "B")) {
      const left = shifted(cell, value, add(cell, invert(amount), [], TRUE), -1, FALSE);
      bits = bits.map((bit, at) => cell.mux(amount.at(-1) ?? FALSE, left[at], bit));
    }
    cell.output("Y", bits.slice(0, width));
  };
}

/** The word of `words`, each `width` wide, that `selects` spell the number of. */
function selected(cell: CellBuilder, words: Vector, selects: Vector): Vector {
  return selects.reduceRight((bits, select) => {
    const half = bits.length / 2;
    return bits.slice(0, half).map((bit, at) => cell.mux(select, bits[half + at], bit));
  }, words);
}

/** A select of bits. Beyond the operand it gives x, so it is read only if it cannot get there. */
function partSelect(cell: CellBuilder): void {
  const [value, offset, width] = [operand(cell, "A"), operand(cell, "B"), resultWidth(cell)];
  if (2 ** offset.length - 1 + width > value.length || isSigned(cell, "B"))
    cell.refuse("can select beyond its operand, where it gives x. In Yosys, run 'techmap' first");
  cell.output("Y", shifted(cell, value, offset, 1, FALSE).slice(0, width));
}

/** With several selects high the model gives x, and Yosys builds the OR of their words. */
function oneHotMux(cell: CellBuilder): void {
  const width = cell.parameters.width("WIDTH", "Y");
  const selects = cell.bus("S", cell.parameters.width("S_WIDTH", "S"));
  const [words, isChosen] = [cell.bus("B", width * selects.length), cell.any(selects)];
  const chosen = (at: number): Literal =>
    cell.any(selects.map((select, word) => cell.and(select, words[word * width + at])));
  cell.output(
    "Y",
    cell.bus("A", width).map((bit, at) => cell.mux(isChosen, chosen(at), bit)),
  );
}

function demux(cell: CellBuilder): void {
  const value = cell.bus("A", cell.parameters.width("WIDTH", "A"));
  const selects = cell.bus("S", cell.parameters.width("S_WIDTH", "S"));
  const spread = (bits: Vector, select: Literal): Vector =>
    [select ^ 1, select].flatMap((half) => bits.map((bit) => cell.and(half, bit)));
  cell.output("Y", selects.reduce(spread, value));
}

function sumOfProducts(cell: CellBuilder): void {
  const inputs = cell.bus("A", cell.parameters.width("WIDTH", "A"));
  const depth = cell.parameters.require("DEPTH").count("DEPTH", 0);
  cell.spend(2 * inputs.length * depth);
  const table = cell.parameters.bits("TABLE", 2 * inputs.length * depth);
  // Each input has two bits in a cube: whether it must be 0, and whether it must be 1.
  const literals = inputs.flatMap((input) => [input ^ 1, input]);
  const cube = (_: unknown, row: number): Literal =>
    reduce(
      cell,
      Table.And,
      literals.filter((_, at) => table[row * literals.length + at]),
    );
  cell.output("Y", cell.any(Array.from({ length: depth }, cube)));
}

function alu(cell: CellBuilder): void {
  const [a, b] = operands(cell, "AB", resultWidth(cell));
  const differences = a.map((bit, at) => cell.xor(bit, cell.xor(b[at], cell.input("BI"))));
  const carries = [cell.input("CI")];
  differences.forEach((differ, at) => carries.push(cell.mux(differ, carries[at], a[at])));
  cell.output("X", differences);
  cell.output(
    "Y",
    differences.map((differ, at) => cell.xor(differ, carries[at])),
  );
  cell.output("CO", carries.slice(1));
}

/** The inputs of a cell that has one WIDTH for all of them. */
function words(cell: CellBuilder, pins: string): Vector[] {
  return [...pins].map((pin) => cell.bus(pin, cell.parameters.width("WIDTH", pins[0])));
}

const COPY = arithmetic("A", (_, a) => a);

const WORD_CELLS = new Map(
  Object.entries<Primitive>({
    $pos: COPY,
    $assign: COPY,
    $buf: (cell) => cell.output("Y", words(cell, "A")[0]),
    $not: arithmetic("A", (_, a) => invert(a)),
    $neg: arithmetic("A", (cell, a) => add(cell, invert(a), [], TRUE)),
    $and: bitwise(Table.And),
    $nand: bitwise(Table.And ^ 15),
    $or: bitwise(Table.Or),
    $nor: bitwise(Table.Or ^ 15),
    $xor: bitwise(Table.Xor),
    $xnor: bitwise(Table.Xor ^ 15),
    $reduce_and: reduction(Table.And),
    $reduce_or: reduction(Table.Or),
    $reduce_bool: reduction(Table.Or),
    $reduce_xor: reduction(Table.Xor),
    $reduce_xnor: reduction(Table.Xor, 1),
    $logic_not: reduction(Table.Or, 1),
    $logic_and: logical(Table.And),
    $logic_or: logical(Table.Or),
    $eq: predicate(differs, 1),
    $eqx: predicate(differs, 1),
    $ne: predicate(differs),
    $nex: predicate(differs),
    $lt: predicate(isBelow("AB")),
    $ge: predicate(isBelow("AB"), 1),
    $gt: predicate(isBelow("BA")),
    $le: predicate(isBelow("BA"), 1),
    $add: arithmetic("AB", (cell, a, b) => add(cell, a, b)),
    $sub: arithmetic("AB", (cell, a, b) => add(cell, a, invert(b), TRUE)),
    $mul: arithmetic("AB", product),
    $alu: alu,
    $fa: (cell) => {
      const [a, b, c] = words(cell, "ABC");
      const differences = a.map((bit, at) => cell.xor(bit, b[at]));
      cell.output(
        "X",
        differences.map((differ, at) => cell.mux(differ, c[at], a[at])),
      );
      cell.output(
        "Y",
        differences.map((differ, at) => cell.xor(differ, c[at])),
      );
    },
    $lcu: (cell) => {
      const [passes, makes] = words(cell, "PG");
      let carry = cell.input("CI");
      cell.output(
        "CO",
        makes.map((bit, at) => (carry = cell.or(bit, cell.and(passes[at], carry)))),
      );
    },
    $shl: shift("left"),
    $sshl: shift("left"),
    $shr: shift("right"),
    $sshr: shift("arithmetic"),
    $shift: shift("either"),
    $shiftx: partSelect,
    $slice: (cell) => {
      const offset = cell.parameters.require("OFFSET").count("OFFSET", 0);
      cell.output("Y", resize(operand(cell, "A").slice(offset), resultWidth(cell), false));
    },
    $concat: (cell) => cell.output("Y", [...operand(cell, "A"), ...operand(cell, "B")]),
    $mux: (cell) => {
      const width = cell.parameters.width("WIDTH", "Y");
      const both = [...cell.bus("A", width), ...cell.bus("B", width)];
      cell.output("Y", selected(cell, both, [cell.input("S")]));
    },
    $bwmux: (cell) => {
      const [a, b, selects] = words(cell, "ABS");
      cell.output(
        "Y",
        selects.map((select, at) => cell.mux(select, b[at], a[at])),
      );
    },
    $bmux: (cell) => {
      const selects = cell.bus("S", cell.parameters.width("S_WIDTH", "S"));
      const all = cell.bus("A", cell.parameters.width("WIDTH", "Y") * 2 ** selects.length);
      cell.output("Y", selected(cell, all, selects));
    },
    $pmux: oneHotMux,
    $demux: demux,
    $lut: (cell) => {
      const [inputs] = words(cell, "A");
      cell.output("Y", lookUp(cell, tableOf(cell, "LUT", inputs.length), inputs));
    },
    $sop: sumOfProducts,
  }),
);

export const YOSYS_WORD_NAMES = [...WORD_CELLS.keys()];

export function yosysWordCell(name: string): Primitive | undefined {
  return WORD_CELLS.get(name) ?? yosysRegister(name);
}
