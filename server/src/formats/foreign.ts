// Formats that people take for netlists, and that we do not read.
import path from "node:path";
import { ReadFault } from "./diagnostics";
import type { Source } from "./source";

const byAbc = (command: string): string =>
  `Convert it with ABC: abc -c "${command} FILE; write_blif OUT.blif".`;

const FOREIGN: [name: string, endings: RegExp, start: RegExp, advice: string][] = [
  ["an ISCAS BENCH netlist", /^\.bench$/, /^INPUT\s*\(/i, byAbc("read_bench")],
  ["a PLA table", /^\.pla$/, /^\.(i|o|type|ilb|mv)\s/, byAbc("read_pla")],
  ["a list of equations", /^\.eqn$/, /^INORDER\s*=/, byAbc("read_eqn")],
  [
    "JSON",
    /^\.json$/,
    /^\{\s*"/,
    'If Yosys wrote it, convert it: yosys -p "read_json FILE; write_verilog -noattr OUT.v".',
  ],
  [
    "Yosys's RTLIL",
    /^\.(il|rtlil)$/,
    /^(autoidx \d|(attribute|module) \\\S+ *("|\d|[\r\n]+ *(wire|attribute|parameter) ))/,
    'Convert it: yosys -p "read_rtlil FILE; write_verilog -noattr OUT.v".',
  ],
  [
    "an EDIF netlist",
    /^\.(edif?|edf|edn)$/,
    /^\(\s*edif\b/i,
    "Have the tool that wrote it write Verilog instead.",
  ],
  [
    "VHDL",
    /^\.(vhdl?|vho)$/,
    /^(library\s+ieee\s*;|entity\s+\w+\s+is\b)/i,
    "Convert it with GHDL: ghdl --synth --out=verilog FILE -e TOP > OUT.v.",
  ],
  [
    "a SPICE netlist",
    /^\.(sp|spi|spice|cdl)$/,
    /^(?!)/,
    "Have the tool that wrote it write Verilog instead.",
  ],
  [
    "a cell library",
    /^\.(lib|genlib)$/,
    /^(library\s*\(|GATE\s)/,
    "Give the netlist, and name the library with --library.",
  ],
  [
    "a list of files",
    /^\.(f|flist|vc)$/,
    /^\+(incdir|define)\+/,
    "Give the file of the top module, and name the list with -f.",
  ],
];

const LEADING_COMMENTS = /^(?:\s+|(?:#|--|\/\/).*|\/\*[^]*?\*\/)*/;

/** Throws a `ReadFault` that names the format. A text that starts as BLIF or Verilog does is not judged by its ending. */
export function refuseForeign(source: Source): void {
  const head = source.text.slice(0, 20_000).replace(LEADING_COMMENTS, "");
  const isOurs = /^(\.(model|inputs|outputs)\b|module\s|`|\(\*)/.test(head);
  const ending = path.extname(source.path.replace(/\.gz$/i, "")).toLowerCase();
  const found =
    FOREIGN.find(([, , start]) => start.test(head)) ??
    FOREIGN.find(([, endings]) => !isOurs && endings.test(ending));
  if (!found) return;
  const message = `This is ${found[0]}, and Inexact reads BLIF, Verilog and AIGER. ${found[3]}`;
  throw new ReadFault("unsupported", { source, start: 0, end: 0 }, message);
}
