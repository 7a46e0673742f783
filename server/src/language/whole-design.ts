// What the editor learns of behavioural Verilog without Yosys.
import path from "node:path";
import { reportingFaults } from "../formats/design";
import { resolveNamed } from "../formats/files";
import type { Source } from "../formats/source";
import { contextOf, directivesIn } from "../load/context";
import { dataFilesOf, referenceInputs } from "../load/inputs";
import { findingsOf, type ReadOptions, type ReadResult } from "../load/read";
import { rtlDesignOf } from "../load/rtl-design";
import { readRtlFile, type RtlFile } from "../load/rtl-file";

export interface RtlReading extends Omit<ReadResult, "circuit"> {
  /** Absent if one of the diagnostics is an error. */
  file?: RtlFile;
}

/** The design's files and its reference's are among the dependencies, even if it has an error. */
export function readRtl(source: Source, options: ReadOptions): RtlReading {
  const context = contextOf(source, "verilog", options);
  const design = reportingFaults(context.diagnostics, () => rtlDesignOf(source, context));
  if (design) dataFilesOf(design, source, context.files);
  const findings = findingsOf(context);
  const { file, diagnostics } = readRtlFile({ source, encoding: "utf8" }, options);
  const named = file?.circuit.reference;
  if (!file || !named) return { ...findings, file, diagnostics };
  const reference = path.resolve(resolveNamed(named.text, named));
  const parts = referenceInputs(file.circuit, file.options).map((input) => input.path);
  const dependencies = [...findings.dependencies, reference, path.dirname(reference), ...parts];
  return { ...findings, dependencies, file, diagnostics };
}

export function namesReference(source: Source): boolean {
  return directivesIn(source, "verilog").reference.length > 0;
}
