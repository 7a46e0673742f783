// The primitives of AMD's (Xilinx's) FPGAs, as Vivado, ISE and Yosys's `synth_xilinx` write them.
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { CellBuilder, Primitive } from "./cell-builder";
import { lookUp, tableOf } from "./lookup-table";
import { constant, fixedBuffer, inverter, lut, multiplexer, numberedPins } from "./primitives";

const PAD_PARAMETERS = `CAPACITANCE CCIO_EN DRIVE IBUF_DELAY_VALUE IBUF_LOW_PWR IFD_DELAY_VALUE
  IOSTANDARD SLEW`.split(/\s+/);
/** These place a cell, or steer its simulation with delays. */
const ANNOTATIONS = ["LOC", "MSGON", "XON"];

function dualLut(cell: CellBuilder): void {
  const inputs = numberedPins("I", 6).map((pin) => cell.input(pin));
  const table = tableOf(cell, "INIT", 6);
  cell.output("O6", lookUp(cell, table, inputs));
  cell.output("O5", lookUp(cell, table, inputs.slice(0, 5)));
}

/** `carryInto` gives the carry that enters a position, from the one that left the position below. */
function carryChain(
  cell: CellBuilder,
  width: number,
  carryInto: (position: number, below: Literal) => Literal,
): void {
  const [passes, data] = [cell.bus("S", width), cell.bus("DI", width)];
  const [sums, carries]: Literal[][] = [[], []];
  passes.forEach((pass, position) => {
    const carry = carryInto(position, carries[position - 1] ?? cell.optional("CI", FALSE));
    sums.push(cell.xor(pass, carry));
    carries.push(cell.mux(pass, carry, data[position]));
  });
  cell.output("O", sums);
  cell.output("CO", carries);
}

const PAD = fixedBuffer("I", "O", PAD_PARAMETERS);
const CLOCK_BUFFER = fixedBuffer("I", "O");

const CELLS = new Map(
  Object.entries<Primitive>({
    GND: constant("G", FALSE),
    VCC: constant("P", TRUE),
    INV: inverter("I", "O"),
    BUF: (cell) => cell.output("O", cell.input("I")),
    IBUF: PAD,
    IBUFG: PAD,
    OBUF: PAD,
    BUFG: CLOCK_BUFFER,
    BUFGP: CLOCK_BUFFER,
    BUFH: CLOCK_BUFFER,
    BUFGCE: (cell) => cell.blackbox({ I: 1, CE: 1 }, { O: 1 }),
    IBUFDS: (cell) => cell.blackbox({ I: 1, IB: 1 }, { O: 1 }),
    OBUFDS: (cell) => cell.blackbox({ I: 1 }, { O: 1, OB: 1 }),
    LUT6_2: dualLut,
    MUXCY: multiplexer("S", "CI", "DI", "O"),
    XORCY: (cell) => cell.output("O", cell.xor(cell.input("CI"), cell.input("LI"))),
    MULT_AND: (cell) => cell.output("LO", cell.and(cell.input("I0"), cell.input("I1"))),
    CARRY4: (cell) =>
      carryChain(cell, 4, (position, below) =>
        position === 0 ? cell.or(below, cell.optional("CYINIT", FALSE)) : below,
      ),
    CARRY8: (cell) => {
      const isDual = cell.parameters.choice("CARRY_TYPE", "SINGLE_CY8", "DUAL_CY4") === "DUAL_CY4";
      const upper = cell.optional("CI_TOP", FALSE);
      carryChain(cell, 8, (position, below) => (isDual && position === 4 ? upper : below));
    },
    SRL16E: (cell) => cell.blackbox({ A0: 1, A1: 1, A2: 1, A3: 1, CE: 1, CLK: 1, D: 1 }, { Q: 1 }),
    SRLC32E: (cell) => cell.blackbox({ A: 5, CE: 1, CLK: 1, D: 1 }, { Q: 1, Q31: 1 }),
  }),
);

/** After FD or LD: R and S are synchronous, C and P asynchronous, E enables, and _1 inverts the clock. */
const STORAGE = /^(?:FD(R?S?|C?P?)|(L)D(C?P?))(E?)(_1)?$/;

function storage(name: string): Primitive | undefined {
  const [whole, flopLetters, isLatch, latchLetters, hasEnable, inverted] = STORAGE.exec(name) ?? [];
  if (!whole) return undefined;
  const letters = flopLetters ?? latchLetters;
  return (cell) => {
    const pin = (which: string): Literal =>
      cell.input(which) ^ cell.parameters.flag(`IS_${which}_INVERTED`);
    const control = (letter: string, which: string): Literal | undefined =>
      letters.includes(letter) ? pin(which) : undefined;
    cell.register("Q", 1, (q) => {
      let [clock, next] = [pin(isLatch ? "G" : "C") ^ Number(inverted !== undefined), pin("D")];
      if (hasEnable && isLatch) clock = cell.and(clock, pin("GE"));
      else if (hasEnable) next = cell.mux(pin("CE"), next, q);
      next = cell.or(control("S", "S") ?? FALSE, next);
      next = cell.and((control("R", "R") ?? FALSE) ^ 1, next);
      const init = cell.parameters.start("INIT", Number(letters === "S" || letters === "P"));
      const [set, reset] = [control("P", "PRE"), control("C", "CLR")];
      return { isLatch: isLatch !== undefined, clock, next, set, reset, init };
    });
  };
}

function logic(name: string): Primitive | undefined {
  const [, size, isLocal] = /^LUT([1-6])(_L)?$/.exec(name) ?? [];
  if (size) return lut(numberedPins("I", Number(size)), isLocal ? "LO" : "O", "INIT");
  if (name === "MUXCY_L") return multiplexer("S", "CI", "DI", "LO");
  return /^MUXF[5-9]$/.test(name) ? multiplexer("S", "I1", "I0", "O") : undefined;
}

export function xilinxCell(name: string): Primitive | undefined {
  const primitive = CELLS.get(name) ?? logic(name) ?? storage(name);
  if (!primitive) return undefined;
  return (cell) => {
    cell.parameters.ignore(...ANNOTATIONS);
    primitive(cell);
  };
}
