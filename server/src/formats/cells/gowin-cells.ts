// The primitives of Gowin's FPGAs, as Yosys's `synth_gowin` writes them.
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { CellBuilder, Primitive } from "./cell-builder";
import { constant, lut, multiplexer, numberedPins } from "./primitives";

/** The modes that add, subtract, or do either as I3 says. */
function alu(cell: CellBuilder): void {
  const mode = cell.parameters.require("ALU_MODE").count("ALU_MODE", 0);
  const adds = [TRUE, FALSE, cell.optional("I3", FALSE)].at(mode);
  if (adds === undefined) cell.refuse("is supported only with an ALU_MODE of 0, 1 or 2");
  const [a, b, carry] = ["I0", "I1", "CIN"].map((pin) => cell.input(pin));
  const passes = cell.xor(a, cell.xor(b, adds ^ 1));
  cell.output("SUM", cell.xor(passes, carry));
  cell.output("COUT", cell.mux(passes, carry, a));
}

const FORCE_PINS: Record<string, string> = { R: "RESET", S: "SET", C: "CLEAR", P: "PRESET" };

/** After DFF: N is the falling edge, R and S are synchronous, C and P asynchronous, and E enables. */
function flipFlop(name: string): Primitive | undefined {
  const [whole, falls, force, hasEnable] = /^DFF(N?)([RSCP]?)(E?)$/.exec(name) ?? [];
  if (!whole) return undefined;
  const value = Number(force === "S" || force === "P");
  return (cell) =>
    cell.register("Q", 1, (q) => {
      const forcing = (letter: string): Literal | undefined =>
        force === letter ? cell.input(FORCE_PINS[letter]) : undefined;
      const enabled = cell.mux(hasEnable ? cell.input("CE") : TRUE, cell.input("D"), q);
      return {
        clock: cell.input("CLK") ^ falls.length,
        next: cell.mux(forcing("R") ?? forcing("S") ?? FALSE, value, enabled),
        set: forcing("P"),
        reset: forcing("C"),
        init: cell.parameters.start("INIT", value),
      };
    });
}

/** Its pads, its inverter and GND are as Xilinx's. */
export function gowinCell(name: string): Primitive | undefined {
  const size = /^LUT([1-4])$/.exec(name)?.[1];
  if (size) return lut(numberedPins("I", Number(size)), "F", "INIT");
  if (/^MUX2_LUT[5-8]$/.test(name)) return multiplexer("S0", "I1", "I0", "O");
  if (name === "VCC") return constant("V", TRUE);
  return name === "ALU" ? alu : flipFlop(name);
}
