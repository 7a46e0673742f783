// From the text of a design to a netlist: one run of Yosys for each front end that is tried.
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
import { boxInstance } from "./boxes";
import { DataFiles } from "./data-files";
import { DESIGN_FILE } from "./draft";
import { Drivers } from "./drivers";
import { type FrontEnd, frontEndsFor, readingScript, showsMisreading } from "./front-ends";
import { cutBoxes, moduleOf } from "./gates";
import { decideIdentities } from "./identities";
import { asUndeclared, faultIn } from "./messages";
import { refuseNarrowPins } from "./narrow-pins";
import { Places } from "./places";
import { draftsOf, mayBeOlderVerilog, prepare, type Prepared, TOP } from "./prepare";
import { bitsOf, readRtlil, type Rtlil, TooManyBits, writeRtlil } from "./rtlil";
import { checkSize } from "./size";
import { parametersOf, PROBE, restorePorts } from "./top";
import { warnOfUnknowns } from "./unknowns";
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
  `read_rtlil checked.il; opt_expr; opt_clean; check -assert; opt -nodffe -nosdff; wreduce;
  opt_clean; write_rtlil words.il; alumacc; memory -nordff; opt -fast -nodffe -nosdff; techmap;
  opt -fast -nodffe -nosdff; dffunmap; setundef -zero;
  abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT -script +strash;dc2;&get,-n;&dch;&nf,-R,10000;&put;
  opt_clean -purge; write_rtlil gates.il`.replace(/\s+/g, " ");

/** Assertions, messages and notes of the hierarchy. */
const WITHOUT_LOGIC =
  /^\$(check|print|assert|assume|cover|live|fair|scopeinfo|spec\w+|input_port)$/;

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
  const data = new DataFiles(context.files, design.folders);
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
  const closed = (path: string, bytes: Buffer, log: () => string): void => {
    if (path === "read.il") {
      if (frontEnd === "read_verilog" && showsMisreading(log(), sheet.drafts, modules))
        throw new Declined();
      refuseNarrowPins(log(), sheet, modules);
      context.onStage("simplifying");
      const elaborated = parse(bytes);
      build = check(
        elaborated,
        prepared,
        frontEnd,
        places,
        context.cells,
        design.unknown,
        warnings,
      );
      given.set("checked.il", writeRtlil(elaborated));
    } else if (path === "words.il") {
      checkSize(parse(bytes), context.mostGates, places);
      context.onStage("mapping");
    } else if (path === "gates.il") {
      try {
        module = build?.(parse(bytes));
      } catch (fault) {
        throw fault instanceof ReadFault ? asUndeclared(fault, log()) : fault;
      }
    }
  };
  const open = (path: string): Buffer | undefined => {
    const isData = !build && frontEnd === "read_verilog";
    const text = given.get(path) ?? (isData ? data.open(path, sheet.drafts) : undefined);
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

/** Makes the elaborated design safe to optimise. Returns what turns its gates into a module. */
function check(
  design: Rtlil,
  { top, header, stubs }: Prepared,
  frontEnd: FrontEnd,
  places: Places,
  cells: CellFinder,
  unknown: RtlDesign["unknown"],
  warnings: Diagnostics,
): (gates: Rtlil) => Module {
  const probe = design.cells.find(({ name }) => name === PROBE);
  const parameters = parametersOf(top, header, probe, frontEnd === "read_slang");
  if (!parameters) throw new Declined();
  if (frontEnd === "read_slang") restorePorts(design, top, header, probe, warnings);
  const { ports } = design;
  const all = design.cells.filter(({ type }) => type !== PROBE && !WITHOUT_LOGIC.test(type));
  design.cells = all.filter(({ type }) => type.startsWith("$") && type !== "$buf");
  // slang writes a connection as a buffer.
  for (const { type, pins } of all) if (type === "$buf") design.connections.push([pins.Y, pins.A]);
  const missing = all.find(({ type }) => unknown.has(type.slice(1)));
  if (missing) throw unknown.get(missing.type.slice(1));
  const boxes = all
    .filter(({ type }) => !type.startsWith("$"))
    .map((cell) => boxInstance(cell, stubs, cells, places.of(cell.src), frontEnd === "read_slang"));
  const drivers = new Drivers(design, boxes, places);
  decideIdentities(design, drivers, places, warnings);
  drivers.repair();
  const observed = ports
    .filter(({ direction }) => direction === "output")
    .map((port) => ({
      signal: bitsOf(port).map((bit) => drivers.rootOf(bit)),
      src: port.attributes.src,
    }));
  const cut = cutBoxes(design, boxes, drivers);
  warnOfUnknowns(design, drivers, [...observed, ...cut.observed], places, warnings);
  return (gates) => {
    const module = moduleOf(top.unit.name, gates, ports, boxes, cut.pins, drivers.faults, places);
    module.parameters.push(...parameters);
    return module;
  };
}
