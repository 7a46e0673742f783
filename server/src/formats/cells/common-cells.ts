// Cells of Nangate45, FreePDK45/OSU and sky130, known by their names without a library.
import type { Cell, CellState } from "./cell";
import { expressionPins } from "./expression";
import { muxFormula, muxTree } from "./yosys-cells";

/** Its inputs need listing only if no function names them. */
type Definition =
  (Pick<Cell, "outputs" | "state" | "isBlackbox"> & { inputs?: string[] }) | undefined;

/** A filler, a tap, a capacitor or a diode. */
const physical = (...inputs: string[]): Definition => ({ inputs, outputs: {} });
const clockGate = (inputs: string[], output: string): Definition => ({
  inputs,
  outputs: { [output]: "" },
  isBlackbox: true,
});
const gate = (pin: string, formula: string, inverted = false): Definition => ({
  outputs: { [pin]: inverted ? `!(${formula})` : formula },
});
const numbered = (letter: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${letter}${index + 1}`);
const majority = (a: string, b: string, c: string): string =>
  `(${a} & ${b}) | ((${a} ^ ${b}) & ${c})`;
const halfAdder = (sum: string, carry: string): Definition => ({
  outputs: { [sum]: "A ^ B", [carry]: "A & B" },
});

function fullAdder(carryIn: string, sum: string, carry: string): Definition {
  return { outputs: { [sum]: `(A ^ B) ^ ${carryIn}`, [carry]: majority("A", "B", carryIn) } };
}

function stored(state: Omit<CellState, "next"> & { next?: string }, inverse?: string): Definition {
  // While set and reset are both active, Nangate45 drives both outputs low.
  const complement =
    state.set && state.reset ? `IQN & !((${state.set}) & (${state.reset}))` : "IQN";
  return {
    outputs: { Q: "IQ", ...(inverse && { [inverse]: complement }) },
    state: { next: "D", ...state },
  };
}

/** An OR of ANDs, or an AND of ORs. */
function twoLevel(groups: string[][], andFirst: boolean): string {
  const [inner, outer] = andFirst ? [" & ", " | "] : [" | ", " & "];
  return groups.map((group) => `(${group.join(inner)})`).join(outer);
}

/** AND, OR, XOR or their inverses, by name. */
function simpleGate(kind: string, pins: string[], output: string): Definition {
  const operator = kind.endsWith("AND") ? " & " : kind.startsWith("X") ? " ^ " : " | ";
  return gate(output, pins.join(operator), /^X?N/.test(kind));
}

function nangate(base: string): Definition {
  const [, kind, digits] = /^(N?AND|N?OR|AOI|OAI)([1-4]{1,3})$/.exec(base) ?? [];
  if (kind === "AOI" || kind === "OAI") {
    const sizes = [...digits].map(Number).sort();
    const groups = sizes.map((size, index) =>
      size === 1 ? ["ABC"[index]] : numbered("ABC"[index], size),
    );
    return gate("ZN", twoLevel(groups, kind === "AOI"), true);
  }
  if (kind && digits.length === 1) return simpleGate(kind, numbered("A", Number(digits)), "ZN");
  const [, scan, reset, set] = /^(S?)DFF(R?)(S?)$/.exec(base) ?? [];
  if (scan !== undefined) {
    const next = scan ? muxFormula("SE", "SI", "D") : "D";
    return stored(
      { kind: "re", clock: "CK", next, reset: reset && "!RN", set: set && "!SN" },
      "QN",
    );
  }
  return NANGATE.get(base);
}

const NANGATE = new Map(
  Object.entries({
    INV: gate("ZN", "!A"),
    BUF: gate("Z", "A"),
    CLKBUF: gate("Z", "A"),
    XOR2: gate("Z", "A ^ B"),
    XNOR2: gate("ZN", "!(A ^ B)"),
    MUX2: gate("Z", muxFormula("S", "B", "A")),
    HA: halfAdder("S", "CO"),
    FA: fullAdder("CI", "S", "CO"),
    LOGIC0: gate("Z", "0"),
    LOGIC1: gate("Z", "1"),
    DLH: stored({ kind: "ah", clock: "G" }),
    DLL: stored({ kind: "al", clock: "GN" }),
    CLKGATE: clockGate(["CK", "E"], "GCK"),
    CLKGATETST: clockGate(["CK", "E", "SE"], "GCK"),
    FILLCELL: physical(),
    TAPCELL: physical(),
    ANTENNA: physical("A"),
  }),
);

function osu(base: string): Definition {
  const [, kind, count] = /^(N?AND|N?OR|XN?OR)([2-4])$/.exec(base) ?? [];
  return kind ? simpleGate(kind, [..."ABCD".slice(0, Number(count))], "Y") : OSU.get(base);
}

const OSU = new Map(
  Object.entries({
    INV: gate("Y", "!A"),
    BUF: gate("Y", "A"),
    CLKBUF: gate("Y", "A"),
    AOI21: gate("Y", "(A & B) | C", true),
    OAI21: gate("Y", "(A | B) & C", true),
    AOI22: gate("Y", "(A & B) | (C & D)", true),
    OAI22: gate("Y", "(A | B) & (C | D)", true),
    MUX2: gate("Y", muxFormula("S", "A", "B"), true),
    HA: halfAdder("YS", "YC"),
    FA: fullAdder("C", "YS", "YC"),
    DFFPOS: stored({ kind: "re", clock: "CLK" }),
    DFFNEG: stored({ kind: "fe", clock: "CLK" }),
    DFFSR: stored({ kind: "re", clock: "CLK", set: "!S", reset: "!R" }),
    LATCH: stored({ kind: "ah", clock: "CLK" }),
  }),
);

function sky130(base: string): Definition {
  const [, kind, count, bars] = /^(n?and|n?or|xn?or)([2-4])(b{0,2})$/.exec(base) ?? [];
  if (kind) {
    // The inverted pins are the first of an AND and the last of an OR.
    const isBarred = (index: number): boolean =>
      (kind.endsWith("and") ? index : Number(count) - 1 - index) < bars.length;
    const pins = [..."ABCD".slice(0, Number(count))].map((pin, index) =>
      isBarred(index) ? `!${pin}_N` : pin,
    );
    return simpleGate(kind.toUpperCase(), pins, /^x?n/.test(kind) && base !== "xnor3" ? "Y" : "X");
  }
  const [, first, digits, bar, inverted] =
    /^(?:([ao])([1-4]{2,4})(b?)(?!\1)[ao])(i?)$/.exec(base) ?? [];
  if (first) {
    const groups = [...digits].map((size, index) => numbered("ABCD"[index], Number(size)));
    if (bar) groups[1] = ["!B1_N"];
    return gate(inverted ? "Y" : "X", twoLevel(groups, first === "a"), inverted !== "");
  }
  if (/^(clk)?(buf|bufbuf|dly\w+)$/.test(base)) return gate("X", "A");
  if (/^(clk|buf)?inv(lp)?$/.test(base)) return gate("Y", "!A");
  if (/^(fill|decap|tap\w*)$/.test(base)) return physical();
  return SKY130.get(base) ?? sky130Storage(base);
}

/**
 * After `s` for scan and `e` for an enable, `df` is a flip-flop and `dl` a latch. Then `r` resets,
 * `s` sets, `b` does both and `x` neither. A further `b` adds the inverse output, and `p` or `n`
 * gives the clock's polarity.
 */
function sky130Storage(base: string): Definition {
  const [whole, scan, enable, kind, force, inverse, polarity] =
    /^(s?)(e?)d([fl])([xrsb])([tb])([pn])$/.exec(base) ?? [];
  if (!whole) return undefined;
  const isLow = polarity === "n";
  const data = enable ? muxFormula("DE", "D", "IQ") : "D";
  const state: CellState = {
    kind: kind === "f" ? (isLow ? "fe" : "re") : isLow ? "al" : "ah",
    clock: (kind === "f" ? "CLK" : "GATE") + (isLow ? "_N" : ""),
    next: scan ? muxFormula("SCE", "SCD", data) : data,
    ...(force === "r" && { reset: "!RESET_B" }),
    ...(force === "s" && { set: "!SET_B" }),
  };
  // Where there are both, the set wins.
  if (force === "b")
    return {
      outputs: { Q: "IQ", Q_N: "IQN" },
      state: { ...state, set: "!SET_B", reset: "!RESET_B & SET_B" },
    };
  return stored(state, inverse === "b" ? "Q_N" : undefined);
}

const SKY130 = new Map(
  Object.entries<Definition>({
    a2bb2o: gate("X", "(!A1_N & !A2_N) | (B1 & B2)"),
    a2bb2oi: gate("Y", "(!A1_N & !A2_N) | (B1 & B2)", true),
    o2bb2a: gate("X", "!(A1_N & A2_N) & (B1 | B2)"),
    o2bb2ai: gate("Y", "!(A1_N & A2_N) & (B1 | B2)", true),
    mux2: gate("X", muxFormula("S", "A1", "A0")),
    mux2i: gate("Y", muxFormula("S", "A1", "A0"), true),
    mux4: gate("X", muxTree(["A0", "A1", "A2", "A3"], ["S0", "S1"])),
    maj3: gate("X", majority("A", "B", "C")),
    ha: halfAdder("SUM", "COUT"),
    fa: fullAdder("CIN", "SUM", "COUT"),
    conb: { outputs: { HI: "1", LO: "0" } },
    fah: fullAdder("CI", "SUM", "COUT"),
    fahcin: fullAdder("!CIN", "SUM", "COUT"),
    fahcon: { outputs: { SUM: "(A ^ B) ^ CI", COUT_N: `!(${majority("A", "B", "CI")})` } },
    macro_sparecell: gate("LO", "0"),
    lpflow_inputiso0n: gate("X", "A & SLEEP_B"),
    lpflow_inputiso0p: gate("X", "A & !SLEEP"),
    lpflow_inputiso1n: gate("X", "A | !SLEEP_B"),
    lpflow_inputiso1p: gate("X", "A | SLEEP"),
    lpflow_isobufsrc: gate("X", "A & !SLEEP"),
    lpflow_decapkapwr: physical(),
    diode: physical("DIODE"),
    fakediode: physical("DIODE"),
    dlclkp: clockGate(["CLK", "GATE"], "GCLK"),
    sdlclkp: clockGate(["CLK", "GATE", "SCE"], "GCLK"),
  }),
);

/** Each family's pattern strips the drive strength from a name. */
const FAMILIES: [RegExp, (base: string) => Definition][] = [
  [/^([A-Z\d]+)_X\d+$/, nangate],
  [/^sky130_(?:fd|ef)_sc_[a-z]+__([a-z\d]+|(?:macro|lpflow)_[a-z\d]+)(?:_\d+)?$/, sky130],
  [/^(CLKBUF(?=\d$)|DFFSR$|LATCH$|[A-Z\d]+(?=X\d+$))/, osu],
  // Of these libraries only the diodes are known, which a netlist may have and its Liberty file lack.
  [/^gf180mcu_fd_sc_\w+__(antenna)$/, () => physical("I")],
  [/^sg13g2_(antennanp)$/, () => physical("A")],
  // ABC writes these where a library has no constant cells.
  [/^_const([01])_$/, (value) => gate("z", value)],
];

/** The names of the plainest cells of a common cell's family. */
export function basicCellNames(name: string): string[] {
  const sky130Prefix = /^sky130_fd_sc_[a-z]+__/.exec(name)?.[0];
  return ["INV", "BUF", "NAND2", "NOR2", "XOR2", "XNOR2"].map((base) => {
    if (sky130Prefix) return `${sky130Prefix}${base.toLowerCase()}_1`;
    return /_X\d+$/.test(name) ? `${base}_X1` : `${base}X${base === "BUF" ? 2 : 1}`;
  });
}

export function commonCell(name: string): Cell | undefined {
  for (const [pattern, define] of FAMILIES) {
    const base = pattern.exec(name)?.[1];
    const definition = base === undefined ? undefined : define(base);
    if (!definition) continue;
    const { outputs, state } = definition;
    const formulas = [
      ...Object.values(outputs),
      state?.next,
      state?.clock,
      state?.set,
      state?.reset,
    ];
    const inputs = expressionPins(formulas.join(" ")).filter(
      (pin) => pin !== "IQ" && pin !== "IQN",
    );
    return { name, inputs, ...definition };
  }
  return undefined;
}
