// From the text of a design to a netlist: one run of Yosys for each front end that is tried.
import path from "node:path";
import type { CellFinder } from "../../formats/cells/cell-finder";
import { Diagnostics, ReadFault } from "../../formats/diagnostics";
import type { Files } from "../../formats/files";
import { flatten } from "../../formats/flatten";
import { LIMITS } from "../../formats/limits";
import type { Module } from "../../formats/module";
import type { Netlist } from "../../netlist/netlist";
import { portGroups } from "../../netlist/ports";
import { inferWords } from "../../netlist/words";
import type { RtlDesign } from "../rtl-design";
import { narrowDivisions } from "./arithmetic";
import { check } from "./check";
import { DataFiles } from "./data-files";
import { DESIGN_FILE } from "./draft";
import { type FrontEnd, frontEndsFor, readingScript, showsMisreading } from "./front-ends";
import { asUndeclared, faultIn } from "./messages";
import { refuseNarrowPins } from "./narrow-pins";
import { Places } from "./places";
import { draftsOf, mayBeOlderVerilog, prepare, TOP } from "./prepare";
import { readRtlil, type Rtlil, TooManyBits, writeRtlil } from "./rtlil";
import { checkSize } from "./size";
import { runYosys } from "./yosys";

export type Stage = "reading" | "simplifying" | "mapping";

export interface Synthesis {
  files: Files;
  cells: CellFinder;
  mostGates: number;
  mostBytes: number;
  onStage(stage: Stage): void;
}

/** Registers keep only a clock and asynchronous pins, and stay where the user put them. */
const MAPPING =
  `read_rtlil checked.il; opt_expr; opt_clean; check -assert; opt -nodffe -nosdff; wreduce -memx;
  opt_clean; write_rtlil words.il; design -reset; read_rtlil narrowed.il; alumacc; memory -nordff; opt -fast -nodffe -nosdff; techmap;
  opt -fast -nodffe -nosdff; dffunmap; setundef -zero;
  abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT -script +strash;dc2;&get,-n;&dch;&nf,-R,10000;&put;
  opt_clean -purge; write_rtlil gates.il`.replace(/\s+/g, " ");

/** A front end has failed where the other may not. */
class Declined {
  constructor(readonly fault?: ReadFault) {}
}

/** Throws a `ReadFault` if the design has no netlist. */
export function synthesise(
  design: RtlDesign,
  context: Synthesis,
): { netlist: Netlist; warnings: Diagnostics } {
  const faults: ReadFault[] = [];
  for (const isOlder of mayBeOlderVerilog(design) ? [false, true] : [false]) {
    const { drafts, modules } = draftsOf(design, context.cells, isOlder);
    for (const frontEnd of frontEndsFor(drafts, modules)) {
      const warnings = new Diagnostics();
      try {
        const module = attempt(design, frontEnd, isOlder, context, warnings);
        const problems = new Diagnostics();
        const { netlist } = flatten(module, problems);
        const [loop] = problems.list;
        if (loop) throw new ReadFault(loop.code, design.top.place, loop.message);
        netlist.words = inferWords(portGroups(netlist, "output"), false);
        return { netlist, warnings };
      } catch (error) {
        if (!(error instanceof Declined)) throw error;
        if (error.fault) faults.push(error.fault);
      }
    }
  }
  // slang's account of a fault is the more exact one, if it has a place.
  throw faults.find(({ place }) => place !== design.top.place) ?? faults[0];
}

function attempt(
  design: RtlDesign,
  frontEnd: FrontEnd,
  isOlder: boolean,
  context: Synthesis,
  warnings: Diagnostics,
): Module {
  const data = new DataFiles(context.files, [
    path.dirname(design.top.place.source.path),
    ...design.folders,
  ]);
  const prepared = prepare(design, context.cells, frontEnd, isOlder, data, warnings);
  const { sheet, modules } = prepared;
  const places = new Places(sheet, design.top.place);
  const given = new Map([[DESIGN_FILE, sheet.text]]);
  let build: ((gates: Rtlil) => Module) | undefined;
  let module: Module | undefined;
  const parse = (bytes: Buffer): Rtlil => {
    try {
      return readRtlil(bytes, LIMITS.flatSize);
    } catch (error) {
      if (!(error instanceof TooManyBits)) throw error;
      const message = `The design's nets have more bits than the limit of ${LIMITS.flatSize.toLocaleString("en")}.`;
      throw new ReadFault("limit-exceeded", places.of(error.message), message);
    }
  };
  const closed = (file: string, bytes: Buffer, log: () => string): void => {
    if (file === "read.il") {
      if (frontEnd === "read_verilog" && showsMisreading(log(), sheet.drafts, modules))
        throw new Declined();
      refuseNarrowPins(log(), sheet, modules);
      context.onStage("simplifying");
      const elaborated = parse(bytes);
      const isFromSlang = frontEnd === "read_slang";
      build = check(elaborated, prepared, {
        isFromSlang,
        places,
        cells: context.cells,
        unknown: design.unknown,
        warnings,
      });
      if (!build) throw new Declined();
      data.warnOfShortFiles(elaborated.memories, warnings);
      given.set("checked.il", writeRtlil(elaborated));
    } else if (file === "words.il") {
      const words = parse(bytes);
      narrowDivisions(words);
      checkSize(words, context.mostGates, places);
      given.set("narrowed.il", writeRtlil(words));
      context.onStage("mapping");
    } else if (file === "gates.il") {
      try {
        module = build?.(parse(bytes));
      } catch (fault) {
        throw fault instanceof ReadFault ? asUndeclared(fault, log()) : fault;
      }
    }
  };
  const open = (file: string): Buffer | undefined => {
    const isData = !build && frontEnd === "read_verilog";
    const text = given.get(file) ?? (isData ? data.open(file, sheet.drafts) : undefined);
    return text === undefined ? undefined : Buffer.from(text);
  };
  context.onStage("reading");
  const reading = readingScript(frontEnd, TOP, sheet.drafts).replace(/\s+/g, " ");
  const script = `${reading}; write_rtlil read.il; design -reset; ${MAPPING}`;
  const { ending, log } = runYosys(script, { open, closed }, context.mostBytes);
  if (module) return module;
  if (ending === "memory") {
    const message = `Elaborating this design takes more memory than the limit of ${context.mostBytes / 2 ** 20} MB. Take a part of it with --top, or make it smaller with -G.`;
    throw new ReadFault("limit-exceeded", places.top, message);
  }
  const fault =
    ending === "depth"
      ? new ReadFault(
          "limit-exceeded",
          places.top,
          "Something nests too deeply to be elaborated: an expression, or a function whose recursion depends on a signal.",
        )
      : faultIn(log, places, data, design.unknown);
  const isFinal =
    build || (ending !== "depth" && /limit-exceeded|recursive-model/.test(fault.code));
  throw isFinal ? fault : new Declined(fault);
}
