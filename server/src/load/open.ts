import path from "node:path";
import { aigerToBlif, isAiger } from "../formats/aiger/reader";
import type { Circuit } from "../formats/circuit";
import type { Diagnostic } from "../formats/diagnostics";
import { decode, type Encoding } from "../formats/encoding";
import { type FileAccess, Files, type Input, readBytes } from "../formats/files";
import type { Source } from "../formats/source";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { read, type ReadOptions, type ReadResult, soundCircuit } from "./read";
import { elaborateInTime } from "./rtl/task";

export interface Loaded {
  source: Source;
  encoding: Encoding;
  /** AIGER arrives as BLIF text, which the file's name then belies. */
  format?: "blif";
}

export function decodeNetlist(file: string, bytes: Buffer): Loaded {
  const isBinary = bytes.toString("latin1", 0, 4) === "aig ";
  const { text, encoding } = isBinary
    ? { text: "aig 0", encoding: "utf8" as const }
    : decode(bytes);
  if (!isAiger(text)) return { source: { path: file, text }, encoding };
  const blif = aigerToBlif(
    file,
    isBinary ? bytes : Buffer.from(text.replace(/\r\n?/g, "\n")),
    path.parse(file).name || "top",
  );
  return { source: { path: file, text: blif }, encoding: "utf8", format: "blif" };
}

export function loadNetlist(file: string): Loaded {
  return decodeNetlist(file, readBytes(file));
}

/** A reading in which the circuit's source may be generated text. */
export interface GateReading extends ReadResult {
  /** The user's own text, if the circuit's was made from it by Yosys. */
  rtl?: Source;
}

/** Reads a netlist, through Yosys if it is behavioural. `onStage` is told what Yosys is doing. */
export async function readGates(
  source: Source,
  options: ReadOptions,
  job: Job,
  onStage?: (message: string) => void,
): Promise<GateReading> {
  const result = read(source, options);
  if (!result.behavioural) return result;
  const { place } = result.behavioural;
  const { text, ...made } = await elaborateInTime(source, place, options, job, onStage);
  if (text === undefined)
    return { ...made, dependencies: [...new Set([...result.dependencies, ...made.dependencies])] };
  const { circuit } = read(
    { path: source.path, text },
    { ...options, format: "verilog", isElaborated: true },
  );
  return { ...made, circuit, rtl: source };
}

/** Another file, in any format. An open editor stands in for the disk. */
export function loadNamed(file: string, access: FileAccess | undefined): Loaded {
  const source = new Files(access).read(file);
  if (!isAiger(source.text)) return { source, encoding: "utf8" };
  const isText = access?.open?.[path.resolve(file)] !== undefined;
  return isText ? decodeNetlist(file, Buffer.from(source.text)) : loadNetlist(file);
}

/** The netlist of another file, or an `InputError`. */
export async function openNetlist(file: string, options: ReadOptions, job: Job): Promise<Netlist> {
  return (await openLoaded(loadNamed(file, options.access), options, job)).circuit.netlist;
}

/** A circuit without errors, and how to read and write it again. */
export interface Opened {
  circuit: Circuit;
  /** With the format of the circuit's text, which may not be its file's. */
  options: ReadOptions;
  encoding: Encoding;
  warnings: Diagnostic[];
  /** The other files that are part of the design. `inputsOf` adds those of its reference. */
  inputs: Input[];
  /** The user's own text, if the circuit's was made from it by Yosys. */
  rtl?: Source;
  /** The flags that named what this circuit lacks, and why each did not fit. */
  passedOver: Map<string, string>;
}

/** Throws an `InputError` that lists the errors, if there are any. */
export function openedOf(
  result: GateReading,
  options: ReadOptions,
  encoding: Encoding = "utf8",
): Opened {
  const circuit = soundCircuit(result);
  const { rtl, inputs = [], passedOver = new Map() } = result;
  return {
    circuit,
    options: { ...options, format: circuit.format, ...(rtl && { isElaborated: true }) },
    encoding,
    warnings: result.diagnostics,
    inputs,
    rtl,
    passedOver,
  };
}

export async function openLoaded(
  { source, format, encoding }: Loaded,
  options: ReadOptions,
  job: Job,
  onStage?: (message: string) => void,
): Promise<Opened> {
  return openedOf(await readGates(source, { ...options, format }, job, onStage), options, encoding);
}
