import path from "node:path";
import { aigerToBlif, isAiger } from "../formats/aiger/reader";
import type { Circuit } from "../formats/circuit";
import type { Diagnostic } from "../formats/diagnostics";
import { decode, type Encoding } from "../formats/encoding";
import { Files, readBytes } from "../formats/files";
import type { Source } from "../formats/source";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import { pool } from "../runtime/pool";
import type { Task } from "../runtime/workers";
import { elaborate } from "./elaborate";
import { read, type ReadOptions, type ReadResult, soundCircuit } from "./read";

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

/** What crosses back from the worker: a netlist's text, or why there is none. */
type Elaborated = { text?: string } & Pick<ReadResult, "diagnostics" | "dependencies">;

export const elaborateTask: Task<{ source: Source; options: ReadOptions }, Elaborated> = {
  name: "elaborate",
  async run({ source, options }) {
    const { circuit, diagnostics, dependencies } = await elaborate(source, options);
    return {
      text: diagnostics.length === 0 ? circuit?.source.text : undefined,
      diagnostics,
      dependencies,
    };
  },
};

/** Reads a netlist, through Yosys if it is behavioural. The circuit's source is then generated text. */
export async function readGates(
  source: Source,
  options: ReadOptions,
  job: Job,
): Promise<ReadResult> {
  const result = read(source, options);
  if (!result.behavioural) return result;
  const made = await pool.run(elaborateTask, { source, options }, job, "terminate");
  if (made.text === undefined) return made;
  const { circuit } = read(
    { path: source.path, text: made.text },
    { ...options, format: "verilog" },
  );
  return { ...made, circuit };
}

/** The netlist of another file, in any format, or an `InputError`. An open editor stands in for the disk. */
export async function openNetlist(file: string, options: ReadOptions, job: Job): Promise<Netlist> {
  const text = new Files(options.access).read(file);
  const { source, format } = isAiger(text.text)
    ? loadNetlist(file)
    : { source: text, format: undefined };
  return soundCircuit(await readGates(source, { ...options, format }, job)).netlist;
}

/** A circuit without errors, and how to read and write it again. */
export interface Opened {
  circuit: Circuit;
  /** With the format of the circuit's text, which may not be its file's. */
  options: ReadOptions;
  encoding: Encoding;
  warnings: Diagnostic[];
}

/** Throws an `InputError` that lists the errors, if there are any. */
export function openedOf(
  result: ReadResult,
  options: ReadOptions,
  encoding: Encoding = "utf8",
): Opened {
  const circuit = soundCircuit(result);
  return {
    circuit,
    options: { ...options, format: circuit.format },
    encoding,
    warnings: result.diagnostics,
  };
}

export async function openLoaded(
  { source, format, encoding }: Loaded,
  options: ReadOptions,
  job: Job,
): Promise<Opened> {
  return openedOf(await readGates(source, { ...options, format }, job), options, encoding);
}
