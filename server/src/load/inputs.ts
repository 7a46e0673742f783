// Every file that a circuit's result depends on, found without running Yosys.
import path from "node:path";
import type { Circuit } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import { ReadFault } from "../formats/diagnostics";
import { wholeText } from "../formats/directives";
import { Files, type Input } from "../formats/files";
import type { Source } from "../formats/source";
import { InputError } from "../runtime/errors";
import { contextOf, type ReadOptions } from "./context";
import type { Opened } from "./open";
import { read } from "./read";
import { locateReference } from "./reference";
import { rtlDesignOf } from "./rtl-design";

/** The other files of a circuit's design, its trace, and its reference with all of that one's files. */
export function inputsOf({
  circuit,
  options,
  inputs,
}: Pick<Opened, "circuit" | "options" | "inputs">): Input[] {
  const files = new Files(options.access);
  for (const name of circuit.directives.trace.map(wholeText))
    unlessUnreadable(() => files.named(name.text, name));
  const all = [...inputs, ...files.inputs, ...referenceInputs(circuit, options)];
  return [...new Map(all.map((input) => [input.path, input])).values()];
}

export function referenceInputs(circuit: Circuit, options: ReadOptions): Input[] {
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
  // Only elaboration tells which strings name the contents of memories, so any may.
  for (const { text, place } of design?.units ?? []) {
    const folders = [place.source, source].map((one) => path.dirname(one.path));
    for (const [, name] of text.matchAll(/"([^"\\]+)"/g))
      for (const folder of [...folders, ...(design?.folders ?? [])])
        unlessUnreadable(() => files.read(path.resolve(folder, name)));
  }
  return files.inputs;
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
