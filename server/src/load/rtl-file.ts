// Behavioural Verilog as far as it is known without Yosys: its top, its files and its directives.
import path from "node:path";
import type { Circuit } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import type { Diagnostic } from "../formats/diagnostics";
import { soleText } from "../formats/directives";
import type { Source } from "../formats/source";
import { contextOf, type ReadOptions } from "./context";
import { dataFilesOf } from "./inputs";
import { type Loaded, type Opened, openedOf } from "./open";
import type { Stating } from "./partner";
import { errorOf, read } from "./read";
import { rtlDesignOf } from "./rtl-design";

/** Plain data. A command makes a design of words of it, or gates, as it needs. */
export interface RtlFile extends Omit<Opened, "circuit" | "rtl"> {
  isRtl: true;
  /** Whether it fills memories from files, whose names only elaboration may tell. */
  readsData: boolean;
  circuit: Stating & Pick<Circuit, "setup" | "sources">;
}

/** What the commands that know whole designs work on. */
export type Subject = Opened | RtlFile;

export function isRtl(subject: Subject): subject is RtlFile {
  return "isRtl" in subject;
}

/** The file with the faults that show without Yosys. It is absent if one of them is an error. */
export function readRtlFile(
  { source, encoding }: Loaded,
  given: ReadOptions,
): { file?: RtlFile; diagnostics: Diagnostic[] } {
  const options: ReadOptions = { ...given, format: "verilog" };
  const context = contextOf(source, "verilog", options);
  const { diagnostics, directives, files, setup } = context;
  const design = reportingFaults(diagnostics, () => rtlDesignOf(source, context));
  const reference = reportingFaults(diagnostics, () => soleText(directives.reference));
  if (!design || diagnostics.errorCount > 0) return { diagnostics: diagnostics.list };
  dataFilesOf(design, source, files);
  const top = { name: design.top.name };
  const file: RtlFile = {
    isRtl: true,
    readsData: design.units.some(({ text }) => text.includes("$readmem")),
    circuit: { source, directives, reference, setup, top, sources: design.sources },
    options,
    encoding,
    warnings: diagnostics.list,
    inputs: files.inputs,
    passedOver: setup.passedOver,
  };
  return { file, diagnostics: diagnostics.list };
}

/** Throws an `InputError` that lists the errors, if there are any. */
export function rtlFileOf(loaded: Loaded, options: ReadOptions): RtlFile {
  const { file, diagnostics } = readRtlFile(loaded, options);
  if (file) return file;
  throw errorOf(diagnostics.filter(({ severity }) => severity === "error"));
}

/** Opens a circuit of any format, without Yosys. */
export function subjectOf(loaded: Loaded, given: ReadOptions): Subject {
  const options = { ...given, format: loaded.format ?? given.format };
  const result = read(loaded.source, options);
  return result.behavioural
    ? rtlFileOf(loaded, options)
    : openedOf(result, options, loaded.encoding);
}

/** The options under which these texts stand in for their files. */
export function withTexts(options: ReadOptions, texts: Source[]): ReadOptions {
  const open = Object.fromEntries(texts.map((one) => [path.resolve(one.path), one.text]));
  return { ...options, access: { ...options.access, open: { ...options.access?.open, ...open } } };
}

/** The same design with new texts for some of its files, which are written nowhere. */
export function edited({ circuit, encoding, options }: RtlFile, texts: Source[]): RtlFile {
  const { source } = circuit;
  const own = texts.find((one) => path.resolve(one.path) === path.resolve(source.path)) ?? source;
  return rtlFileOf({ source: { ...source, text: own.text }, encoding }, withTexts(options, texts));
}
