import type { TextFormat } from "../format";
import { verilogDirectives } from "./lexer";
import { patchVerilog, spellNet } from "./patch";
import { readVerilog } from "./reader";
import { writeVerilog } from "./writer";

export const verilog: TextFormat = {
  endings: [".v", ".sv", ".vg"],
  comment: "//",
  unit: "module",
  directives: verilogDirectives,
  read: readVerilog,
  write: (netlist) => Buffer.from(writeVerilog(netlist)),
  patch: patchVerilog,
  spell: spellNet,
};
