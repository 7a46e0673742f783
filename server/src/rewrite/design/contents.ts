// What Yosys would be given of a design. Two readings with the same contents are the same circuit.
import path from "node:path";
import { reportingFaults } from "../../formats/design";
import { hashOf } from "../../formats/files";
import type { Source } from "../../formats/source";
import { contextOf, type ReadOptions } from "../../load/context";
import { type DataFile, dataFilesOf } from "../../load/inputs";
import { type RtlDesign, rtlDesignOf } from "../../load/rtl-design";

export interface Contents {
  /** The top, its parameters, the preprocessed text of each unit, and the data files. */
  key: string;
  design: RtlDesign;
  /** Its Verilog files and what they include, but for the top's own. Absolute. */
  verilog: string[];
  data: DataFile[];
}

/** Undefined if the design has an error. `dataNames` may name data files though no string does. */
export function contentsOf(
  source: Source,
  options: ReadOptions,
  dataNames: string[],
): Contents | undefined {
  const context = contextOf(source, "verilog", options);
  const { diagnostics, files } = context;
  const listsAndLibraries = files.inputs.length;
  const design = reportingFaults(diagnostics, () => rtlDesignOf(source, context));
  if (!design || diagnostics.errorCount > 0) return undefined;
  const verilog = files.inputs
    .slice(listsAndLibraries)
    .map((input) => input.path)
    .filter((file) => file !== path.resolve(source.path));
  const found = dataFilesOf(design, source, files, dataNames).toReversed();
  const data = [...new Map(found.map((one) => [`${one.unit} ${one.name}`, one])).values()];
  const isLoose = ({ kind }: { kind: string }): boolean => kind === "loose";
  const squeezed = ({ text }: { text: string }): string => text.replace(/\s+/g, " ");
  const key = JSON.stringify([
    design.top.name,
    design.parameters.map(({ name, value }) => `${name}=${value}`).sort(),
    design.units
      .filter((unit) => !isLoose(unit))
      .map(squeezed)
      .sort(),
    // Joining files joins their loose text.
    design.units
      .filter(isLoose)
      .flatMap((unit) => squeezed(unit).split(/\s*;\s*/))
      .filter(Boolean)
      .sort(),
    design.cells.map(({ name, source }) => `${name} ${hashOf(source.text)}`).sort(),
    [...design.unknown.keys(), ...design.primitives.keys()].sort(),
    data.map(({ unit, name, text }) => `${unit} ${name} ${hashOf(text)}`).sort(),
  ]);
  return { key, design, verilog, data };
}
