// Every file that a circuit's points depend on, found with as little work as possible.
import path from "node:path";
import { reportingFaults } from "../formats/design";
import { Files, hashOf, type Input } from "../formats/files";
import { contextOf } from "../load/context";
import { inputsOf } from "../load/inputs";
import { loadNetlist, type Opened, openedOf, readGates } from "../load/open";
import { read, type ReadOptions } from "../load/read";
import { rtlDesignOf } from "../load/rtl-design";
import type { Job } from "../runtime/job";

export interface Survey {
  /** The circuit's own file comes first. */
  inputs: Input[];
  /** Whether `open` has yet to run Yosys. */
  isDeferred: boolean;
  open(): Promise<Opened>;
}

/**
 * Every shard plans every file, so RTL is elaborated only if nothing else tells its files: those of
 * its memories, or of its reference. Reports the stages of that. Throws an `InputError` if the circuit cannot be read.
 */
export async function survey(
  file: string,
  given: ReadOptions,
  trace: string | undefined,
  job: Job<string>,
): Promise<Survey> {
  const { source, format, encoding } = loadNetlist(file);
  const options = { ...given, format };
  const files = new Files(options.access);
  if (trace !== undefined) files.read(trace);
  const own = { path: path.resolve(file), hash: hashOf(source.text) };
  const open = async (): Promise<Opened> =>
    openedOf(await readGates(source, options, job, job.report), options, encoding);
  const result = read(source, options);
  if (result.behavioural) {
    const context = contextOf(source, "verilog", options);
    const { directives, diagnostics } = context;
    const design = reportingFaults(diagnostics, () => rtlDesignOf(source, context));
    const namesMore =
      directives.reference.length + directives.trace.length > 0 ||
      design?.units.some(({ text }) => text.includes("$readmem"));
    if (!namesMore)
      return { inputs: [own, ...context.files.inputs, ...files.inputs], isDeferred: true, open };
  }
  const opened = result.behavioural ? await open() : openedOf(result, options, encoding);
  const inputs = [own, ...inputsOf(opened), ...files.inputs];
  return { inputs, isDeferred: false, open: () => Promise.resolve(opened) };
}
