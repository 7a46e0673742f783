// The primitives of Intel's (Altera's) FPGAs, as Yosys's `synth_intel_alm` and Quartus write them.
import { FALSE, TRUE } from "../../netlist/xag";
import type { CellBuilder, Primitive } from "./cell-builder";
import { lookUp, tableOf } from "./lookup-table";
import { fixedBuffer, inverter, lut } from "./primitives";

function arithmeticLut(cell: CellBuilder): void {
  const [a, b] = [0, 1].map((half) => {
    const inputs = ["A", "B", "C", `D${half}`].map((pin) => cell.input(pin));
    return lookUp(cell, tableOf(cell, `LUT${half}`, 4), inputs) ^ half;
  });
  const [passes, carry] = [cell.xor(a, b), cell.input("CI")];
  cell.output("SO", cell.xor(passes, carry));
  cell.output("CO", cell.mux(passes, carry, a));
}

const MISTRAL = new Map(
  Object.entries<Primitive>({
    MISTRAL_NOT: inverter("A", "Q"),
    MISTRAL_IB: fixedBuffer("PAD", "O"),
    MISTRAL_OB: fixedBuffer("I", "PAD"),
    MISTRAL_CLKBUF: fixedBuffer("A", "Q"),
    MISTRAL_ALUT_ARITH: arithmeticLut,
    MISTRAL_FF: (cell) =>
      cell.register("Q", 1, (q) => {
        const data = cell.mux(cell.input("SLOAD"), cell.input("SDATA"), cell.input("DATAIN"));
        const next = cell.mux(cell.input("ENA"), cell.and(cell.input("SCLR") ^ 1, data), q);
        return { clock: cell.input("CLK"), next, reset: cell.input("ACLR") ^ 1, init: 0 };
      }),
  }),
);

/** The four-input logic element of Cyclone II to IV, Cyclone 10 LP and MAX 10. */
function logicElement(cell: CellBuilder): void {
  const [a, b, c, d] = [..."abcd"].map((letter) => cell.optional(`data${letter}`, TRUE));
  const carry = cell.optional("cin", FALSE);
  const table = tableOf(cell, "lut_mask", 4, 0xffffn);
  const third = cell.parameters.choice("sum_lutc_input", "datac", "cin") === "cin" ? carry : c;
  cell.parameters.ignore("dont_touch", "lpm_type");
  cell.output("combout", lookUp(cell, table, [a, b, third, d]));
  cell.output("cout", lookUp(cell, table, [a, b, carry]));
}

/** Quartus's flip-flop can load a value without a clock, which no latch of ours does. */
function quartusFlipFlop(cell: CellBuilder): void {
  const pins = "d clk clrn prn ena asdata aload sclr sload devclrn devpor".split(" ");
  cell.blackbox(Object.fromEntries(pins.map((pin) => [pin, 1])), { q: 1 });
}

export function intelCell(name: string): Primitive | undefined {
  if (name === "dffeas") return quartusFlipFlop;
  const size = /^MISTRAL_ALUT([2-6])$/.exec(name)?.[1];
  if (size) return lut([..."ABCDEF".slice(0, Number(size))], "Q", "LUT");
  const isElement = /^(cyclone(ii|iii|iv|ive|10lp)|fiftyfivenm)_lcell_comb$/.test(name);
  return isElement ? logicElement : MISTRAL.get(name);
}
