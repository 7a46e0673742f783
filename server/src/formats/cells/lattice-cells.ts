// The primitives of Lattice's iCE40 and ECP5, as Yosys, iCEcube and Diamond write them.
import { FALSE, type Literal, TRUE } from "../../netlist/xag";
import type { CellBuilder, Primitive } from "./cell-builder";
import { lookUp, tableOf } from "./lookup-table";
import { constant, fixedBuffer, inverter, lut, multiplexer, numberedPins } from "./primitives";

const ICE40 = new Map(
  Object.entries<Primitive>({
    GND: constant("Y", FALSE),
    VCC: constant("Y", TRUE),
    SB_GB: fixedBuffer("USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT"),
    SB_LUT4: (cell) => {
      const inputs = numberedPins("I", 4).map((pin) => cell.optional(pin, FALSE));
      cell.output("O", lookUp(cell, tableOf(cell, "LUT_INIT", 4), inputs));
    },
    SB_CARRY: (cell) => {
      const [a, b, carry] = ["I0", "I1", "CI"].map((pin) => cell.input(pin));
      cell.output("CO", cell.or(cell.and(a, b), cell.and(cell.xor(a, b), carry)));
    },
  }),
);

/** After SB_DFF: N is the falling edge, E enables, SR and SS are synchronous, R and S asynchronous. */
export function ice40Cell(name: string): Primitive | undefined {
  const [whole, falls, hasEnable, isSynchronous, force] =
    /^SB_DFF(N?)(E?)(?:(S?)([RS]))?$/.exec(name) ?? [];
  if (!whole) return ICE40.get(name);
  return (cell) =>
    cell.register("Q", 1, (q) => {
      let next = cell.input("D");
      if (isSynchronous) next = cell.mux(cell.input(force), Number(force === "S"), next);
      if (hasEnable) next = cell.mux(cell.optional("E", TRUE), next, q);
      const forcing = (pin: string): Literal | undefined =>
        force === pin && !isSynchronous ? cell.input(pin) : undefined;
      const clock = cell.input("C") ^ falls.length;
      return { clock, next, set: forcing("S"), reset: forcing("R"), init: 0 };
    });
}

function carryUnit(cell: CellBuilder): void {
  let carry = cell.optional("CIN", FALSE);
  for (const half of [0, 1]) {
    const inputs = [..."ABCD"].map((pin) => cell.input(pin + half));
    const table = tableOf(cell, `INIT${half}`, 4);
    const injects = cell.parameters.choice(`INJECT1_${half}`, "YES", "NO") === "YES";
    const passes = lookUp(cell, table, inputs);
    cell.output(`S${half}`, injects ? passes : cell.xor(passes, carry));
    carry = cell.mux(passes, carry, injects ? FALSE : lookUp(cell, table, inputs.slice(0, 2)));
  }
  cell.output("COUT", carry);
}

/** A flip-flop that `force` takes to `value`, which is also where it starts. */
interface Forced {
  clock: Literal;
  data: Literal;
  enable: Literal;
  force?: Literal;
  value: Literal;
  isAsynchronous: boolean;
}

function forcedFlipFlop(cell: CellBuilder, forced: Forced): void {
  const { clock, data, enable, force, value, isAsynchronous } = forced;
  // The global reset is no pin of the cell. It gives the start value again.
  cell.parameters.ignore("GSR");
  cell.register("Q", 1, (q) => {
    const next = cell.mux(enable, data, q);
    return isAsynchronous
      ? { clock, next, [value ? "set" : "reset"]: force, init: value }
      : { clock, next: cell.mux(force ?? FALSE, value, next), init: value };
  });
}

function trellisFlipFlop(cell: CellBuilder): void {
  const { parameters } = cell;
  const routed = (pin: string, mode: string): Literal =>
    cell.optional(pin, FALSE) ^ Number(mode === "INV");
  const enableMode = parameters.require("CEMUX").choice("CEMUX", "1", "0", "CE", "INV");
  const enablePin = routed("CE", enableMode);
  parameters.choice("LSRMODE", "LSR");
  cell.optional("M", FALSE);
  forcedFlipFlop(cell, {
    clock: cell.input("CLK") ^ Number(parameters.choice("CLKMUX", "CLK", "INV") === "INV"),
    data: cell.input("DI"),
    enable: /\d/.test(enableMode) ? Number(enableMode) : enablePin,
    force: routed("LSR", parameters.choice("LSRMUX", "LSR", "INV")),
    value: Number(parameters.choice("REGSET", "RESET", "SET") === "SET"),
    isAsynchronous: parameters.choice("SRMODE", "LSR_OVER_CE", "ASYNC") === "ASYNC",
  });
}

const ECP5 = new Map(
  Object.entries<Primitive>({
    VLO: constant("Z", FALSE),
    VHI: constant("Z", TRUE),
    INV: inverter("A", "Z"),
    IB: fixedBuffer("I", "O"),
    OB: fixedBuffer("I", "O"),
    // Diamond spells the parameter in lower case.
    LUT4: (cell) => lut([..."ABCD"], "Z", cell.parameters.has("init") ? "init" : "INIT")(cell),
    PFUMX: multiplexer("C0", "ALUT", "BLUT", "Z"),
    L6MUX21: multiplexer("SD", "D1", "D0", "Z"),
    CCU2C: carryUnit,
    TRELLIS_FF: trellisFlipFlop,
  }),
);

/** In Diamond's flip-flops P enables, B and J preset, D and I clear, and I and J are synchronous. */
export function ecp5Cell(name: string): Primitive | undefined {
  const [whole, enables, kind] = /^FD1([PS])3(AX|AY|BX|DX|IX|JX)$/.exec(name) ?? [];
  if (!whole) return ECP5.get(name);
  const value = Number(["AY", "BX", "JX"].includes(kind));
  return (cell) =>
    forcedFlipFlop(cell, {
      clock: cell.input("CK"),
      data: cell.input("D"),
      enable: enables === "P" ? cell.input("SP") : TRUE,
      force: kind[0] === "A" ? undefined : cell.input(value ? "PD" : "CD"),
      value,
      isAsynchronous: kind === "BX" || kind === "DX",
    });
}
