import { directivePlaces } from "../directives";
import type { TextFormat } from "../format";
import { patchVerilog, spellNet } from "./patch";
import { readVerilog } from "./reader";
import { writeVerilog } from "./writer";

/** Line comments, and what may hold their mark without starting one. */
const COMMENTS = /\/\/([^\r\n]*)|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\.)*"|\\\S+/g;

export const verilog: TextFormat = {
  endings: [".v", ".sv", ".vg"],
  comment: "//",
  unit: "module",
  directives: (source) => directivePlaces(source, COMMENTS),
  read: readVerilog,
  write: (netlist) => Buffer.from(writeVerilog(netlist)),
  patch: patchVerilog,
  spell: spellNet,
};
