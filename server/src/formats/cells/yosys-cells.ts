// Yosys's cells of one bit, as `write_blif -icells` and `write_verilog -noexpr` name them.
import type { Cell, CellState } from "./cell";
import { expressionPins } from "./expression";

export function muxFormula(select: string, whenTrue: string, whenFalse: string): string {
  return `((!(${select}) & (${whenFalse})) | ((${select}) & (${whenTrue})))`;
}

/** A multiplexer over `data`, with the select lines lowest first. */
export function muxTree(data: string[], selects: string[]): string {
  if (selects.length === 0) return data[0];
  const [half, lower] = [data.length / 2, selects.slice(0, -1)];
  const [low, high] = [muxTree(data.slice(0, half), lower), muxTree(data.slice(half), lower)];
  return muxFormula(selects[lower.length], high, low);
}

const FORMULAS = new Map([
  ["$_BUF_", "A"],
  ["$_NOT_", "!A"],
  ["$_AND_", "A & B"],
  ["$_NAND_", "!(A & B)"],
  ["$_OR_", "A | B"],
  ["$_NOR_", "!(A | B)"],
  ["$_XOR_", "A ^ B"],
  ["$_XNOR_", "!(A ^ B)"],
  ["$_ANDNOT_", "A & !B"],
  ["$_ORNOT_", "A | !B"],
  ["$_MUX_", muxFormula("S", "B", "A")],
  ["$_NMUX_", `!${muxFormula("S", "B", "A")}`],
  ["$_MUX4_", muxTree([..."ABCD"], [..."ST"])],
  ["$_MUX8_", muxTree([..."ABCDEFGH"], [..."STU"])],
  ["$_MUX16_", muxTree([..."ABCDEFGHIJKLMNOP"], [..."STUV"])],
  ["$_AOI3_", "!((A & B) | C)"],
  ["$_OAI3_", "!((A | B) & C)"],
  ["$_AOI4_", "!((A & B) | (C & D))"],
  ["$_OAI4_", "!((A | B) & (C | D))"],
]);

export const YOSYS_GATE_NAMES = [...FORMULAS.keys()];

export function yosysCell(name: string): Cell | undefined {
  const formula = FORMULAS.get(name);
  if (formula) return { name, inputs: expressionPins(formula).sort(), outputs: { Y: formula } };
  const state = flipFlop(name);
  if (!state) return undefined;
  const used = expressionPins([state.next, state.clock, state.set, state.reset].join(" "));
  return { name, inputs: used.filter((pin) => pin !== "IQ"), outputs: { Q: "IQ" }, state };
}

/** What the letters after each family's name give: pin polarities, and `V` for a reset value. */
const FAMILIES: Record<string, string[]> = {
  DFF: ["C", "CRV"],
  DFFE: ["CE", "CRVE"],
  DFFSR: ["CSR"],
  DFFSRE: ["CSRE"],
  SDFF: ["CRV"],
  SDFFE: ["CRVE"],
  SDFFCE: ["CRVE"],
  DLATCH: ["E", "ERV"],
  DLATCHSR: ["ESR"],
};

function flipFlop(name: string): CellState | undefined {
  if (name === "$_FF_") return { kind: "global", next: "D" };
  const [, family, letters] = /^\$_([A-Z]+)_([NP01]+)_$/.exec(name) ?? [];
  const pins = FAMILIES[family]?.find((layout) => layout.length === letters.length);
  if (!pins) return undefined;
  const letter = (pin: string): string | undefined => letters[pins.indexOf(pin)];
  const active = (pin: string): string | undefined =>
    letter(pin) && (letter(pin) === "N" ? `!${pin}` : pin);
  const [reset, value] = [active("R"), letter("V") ?? "0"];
  const asynchronous = value === "1" ? { set: reset } : { set: active("S"), reset };
  if (family.startsWith("DLATCH")) {
    return { kind: letter("E") === "P" ? "ah" : "al", clock: "E", next: "D", ...asynchronous };
  }
  const edge = { kind: letter("C") === "P" ? "re" : "fe", clock: "C" } as const;
  const enable = active("E");
  const enabled = (data: string): string => (enable ? muxFormula(enable, data, "IQ") : data);
  if (!family.startsWith("S") || !reset) return { ...edge, next: enabled("D"), ...asynchronous };
  const cleared = (data: string): string => muxFormula(reset, value, data);
  return { ...edge, next: family === "SDFFCE" ? enabled(cleared("D")) : cleared(enabled("D")) };
}
