// From the text of a design to its checked cells: one run of Yosys for each front end that is tried.
import path from "node:path";
import type { CellFinder } from "../../formats/cells/cell-finder";
import { Diagnostics, ReadFault } from "../../formats/diagnostics";
import type { Files } from "../../formats/files";
import { LIMITS } from "../../formats/limits";
import type { RtlDesign } from "../rtl-design";
import { check, type Checked } from "./check";
import { DataFiles } from "./data-files";
import { DESIGN_FILE, type Sheet } from "./draft";
import { type FrontEnd, frontEndsFor, readingScript, showsMisreading } from "./front-ends";
import { faultIn } from "./messages";
import { refuseNarrowPins } from "./narrow-pins";
import { Places } from "./places";
import { draftsOf, type LastEdit, mayBeOlderVerilog, prepare, type Prepared, TOP } from "./prepare";
import { readRtlil, type Rtlil, TooManyBits } from "./rtlil";
import { runYosys } from "./yosys";

export type Stage = "reading" | "simplifying" | "mapping";

export interface Surroundings {
  files: Files;
  cells: CellFinder;
  mostBytes: number;
  onStage(stage: Stage): void;
}

/** The run of the front end that has read the design. */
export interface Attempt extends Checked {
  frontEnd: FrontEnd;
  prepared: Prepared;
  places: Places;
  warnings: Diagnostics;
  /** The files that the rest of the script can read. */
  given: Map<string, string>;
  parse(bytes: Buffer): Rtlil;
  log(): string;
}

/** What a run does besides reading. */
export interface Sequel<Result> {
  edit?: LastEdit;
  /** Is given the cells as the front end made them, before they are checked. */
  amend?(design: Rtlil, sheet: Sheet): void;
  /** The commands that follow. */
  script: string;
  /** Is told of each file that Yosys writes, from `read.il` on. The last call gives the result. */
  written(file: string, bytes: Buffer, attempt: Attempt): Result | undefined;
}

/** A front end has failed where the other may not. */
class Declined {
  constructor(readonly fault?: ReadFault) {}
}

/** Throws a `ReadFault` if no front end reads the design. */
export function runFrontEnds<Result>(
  design: RtlDesign,
  context: Surroundings,
  sequel: Sequel<Result>,
): Result {
  const faults: ReadFault[] = [];
  for (const isOlder of mayBeOlderVerilog(design) ? [false, true] : [false]) {
    const { drafts, modules } = draftsOf(design, context.cells, isOlder);
    for (const frontEnd of frontEndsFor(drafts, modules)) {
      try {
        return runFrontEnd(design, frontEnd, isOlder, context, sequel);
      } catch (error) {
        if (!(error instanceof Declined)) throw error;
        if (error.fault) faults.push(error.fault);
      }
    }
  }
  // slang's account of a fault is the more exact one, if it has a place.
  throw faults.find(({ place }) => place !== design.top.place) ?? faults[0];
}

function runFrontEnd<Result>(
  design: RtlDesign,
  frontEnd: FrontEnd,
  isOlder: boolean,
  context: Surroundings,
  sequel: Sequel<Result>,
): Result {
  const { files, cells } = context;
  const warnings = new Diagnostics();
  const data = new DataFiles(files, [
    path.dirname(design.top.place.source.path),
    ...design.folders,
  ]);
  const prepared = prepare(design, cells, frontEnd, isOlder, data, warnings, sequel.edit);
  const { sheet, modules } = prepared;
  const places = new Places(sheet, design.top.place);
  const given = new Map([[DESIGN_FILE, sheet.text]]);
  let attempt: Attempt | undefined;
  let result: Result | undefined;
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
      sequel.amend?.(elaborated, sheet);
      const isFromSlang = frontEnd === "read_slang";
      const { unknown } = design;
      const checked = check(elaborated, prepared, {
        isFromSlang,
        places,
        cells,
        unknown,
        warnings,
      });
      if (!checked) throw new Declined();
      data.warnOfShortFiles(elaborated.memories, warnings);
      attempt = { ...checked, frontEnd, prepared, places, warnings, given, parse, log };
    }
    if (attempt) result ??= sequel.written(file, bytes, attempt);
  };
  const open = (file: string): Buffer | undefined => {
    const isData = !attempt && frontEnd === "read_verilog";
    const text = given.get(file) ?? (isData ? data.open(file, sheet.drafts) : undefined);
    return text === undefined ? undefined : Buffer.from(text);
  };
  context.onStage("reading");
  const reading = readingScript(frontEnd, TOP, sheet.drafts);
  const script = `${reading}; write_rtlil read.il; ${sequel.script}`.replace(/\s+/g, " ");
  const { ending, log } = runYosys(script, { open, closed }, context.mostBytes);
  if (result) return result;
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
    attempt || (ending !== "depth" && /limit-exceeded|recursive-model/.test(fault.code));
  throw isFinal ? fault : new Declined(fault);
}
