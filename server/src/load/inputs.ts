// Every file that a circuit's result depends on, found without running Yosys.
import path from "node:path";
import { reportingFaults } from "../formats/design";
import { ReadFault } from "../formats/diagnostics";
import { wholeText } from "../formats/directives";
import { Files, type Input } from "../formats/files";
import type { Source } from "../formats/source";
import { InputError } from "../runtime/errors";
import { contextOf, type ReadOptions } from "./context";
import type { Opened } from "./open";
import type { Stating } from "./partner";
import { read } from "./read";
import { locateReference } from "./reference";
import { type RtlDesign, rtlDesignOf } from "./rtl-design";

/** A netlist or a file of RTL, as far as its files go. */
export interface Reading extends Pick<Opened, "options" | "inputs"> {
  circuit: Stating;
}

/** The other files of a circuit's design, its trace, and its reference with all of that one's files. */
export function inputsOf({ circuit, options, inputs }: Reading): Input[] {
  const files = new Files(options.access);
  for (const name of circuit.directives.trace.map(wholeText))
    unlessUnreadable(() => files.named(name.text, name));
  const all = [...inputs, ...files.inputs, ...referenceInputs(circuit, options)];
  return [...new Map(all.map((input) => [input.path, input])).values()];
}

export function referenceInputs(circuit: Stating, options: ReadOptions): Input[] {
  const { reference } = circuit;
  if (!reference) return [];
  const files = new Files(options.access);
  const parts = unlessUnreadable(() => {
    files.named(reference.text, reference);
    const [{ source }, reading] = locateReference(circuit, reference, options);
    return designInputs(source, reading);
  });
  return [...files.inputs, ...(parts ?? [])];
}

/** The other files of the design in a text, be it a netlist or RTL. */
export function designInputs(source: Source, options: ReadOptions): Input[] {
  const { behavioural, inputs = [] } = read(source, options);
  if (!behavioural) return inputs;
  const context = contextOf(source, "verilog", options);
  const { files, diagnostics } = context;
  const design = reportingFaults(diagnostics, () => rtlDesignOf(source, context));
  if (design) dataFilesOf(design, source, files);
  return files.inputs;
}

/** A file that a string of the design names, and the folder that it counts from. */
export interface DataFile extends Source {
  unit: string;
  name: string;
  folder: string;
}

/**
 * Only elaboration tells which strings name the contents of memories, so any may, and so may each
 * of `more`. The files of one string come in the order that they are looked for.
 */
export function dataFilesOf(
  design: RtlDesign,
  top: Source,
  files: Files,
  more: string[] = [],
): DataFile[] {
  const users = design.units.filter(({ text }) => text.includes("$readmem"));
  if (users.length === 0) return [];
  const strings = design.units.flatMap(({ text }) => text.match(/"[^"\\]+"/g) ?? []);
  const names = [...new Set([...strings.map((string) => string.slice(1, -1)), ...more])];
  return users.flatMap(({ name: unit, place }) => {
    const beside = [place.source, top].map((one) => path.dirname(one.path));
    return names.flatMap((name) => {
      const above = /^[^./].*\//.test(name) ? ["..", "../..", "../../.."] : [];
      const folders = [
        ...beside,
        ...design.folders,
        ...above.map((up) => path.join(beside[0], up)),
      ];
      return [...new Set(folders)].flatMap((folder) => {
        const found = unlessUnreadable(() => files.read(path.resolve(folder, name)));
        return found ? [{ ...found, unit, name, folder: path.resolve(folder) }] : [];
      });
    });
  });
}

/** What cannot be read is reported where it is needed. */
function unlessUnreadable<Value>(step: () => Value): Value | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof InputError || error instanceof ReadFault) return undefined;
    throw error;
  }
}
