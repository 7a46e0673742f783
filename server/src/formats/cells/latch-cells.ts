// Latches in the Verilog that we write. Each is an instance of a small module which other tools
// read as RTL, and which our reader, as it defines INEXACT, passes over and knows by its name.
import { hasPin } from "../../netlist/boxes";
import type { Box } from "../../netlist/netlist";
import type { Cell, CellState } from "./cell";

const NAME = /^inexact_(re|fe|ah|al)(_set)?(_reset)?_([01x])$/;

export function latchCellName(box: Box): string {
  const { kind, init } = box;
  const has = (pin: string): boolean => hasPin(box, pin);
  const trigger = kind === "global" ? "re" : kind;
  return `inexact_${trigger}${has("S") ? "_set" : ""}${has("R") ? "_reset" : ""}_${init < 2 ? init : "x"}`;
}

export function latchCell(name: string): Cell | undefined {
  const [, kind, set, reset, init] = NAME.exec(name) ?? [];
  if (!kind) return undefined;
  const state = {
    kind,
    next: "D",
    clock: "C",
    set: set && "S",
    reset: reset && "R",
    init: init === "x" ? 3 : Number(init),
  } as CellState;
  return {
    name,
    inputs: ["D", "C", state.set, state.reset].filter((pin) => pin !== undefined),
    outputs: { Q: "IQ" },
    state,
  };
}

/** The module is guarded, so that several files that hold it can be compiled together. */
export function latchModuleLines(name: string): string[] {
  const { inputs, state } = latchCell(name) as Required<Cell>;
  const overrides = [
    ["R", "0"],
    ["S", "1"],
  ].filter(([pin]) => inputs.includes(pin));
  const isLevel = state.kind === "ah" || state.kind === "al";
  const edges = [
    `${state.kind === "fe" ? "negedge" : "posedge"} C`,
    ...overrides.map(([pin]) => `posedge ${pin}`),
  ];
  const branches = overrides.map(([pin, value]) => `if (${pin}) Q <= 1'b${value}; else `).join("");
  const enable = isLevel ? `if (${state.kind === "al" ? "!" : ""}C) ` : "";
  const guard = `${name.toUpperCase()}_DEFINED`;
  return [
    `\`ifndef ${guard}`,
    `\`define ${guard}`,
    `module ${name} (input ${inputs.join(", ")}, output reg Q${state.init === 3 ? "" : ` = 1'b${state.init}`});`,
    `  always @(${isLevel ? "*" : edges.join(" or ")}) ${branches}${enable}Q <= D;`,
    "endmodule",
    "`endif",
  ];
}
