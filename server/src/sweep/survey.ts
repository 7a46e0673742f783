// Every file that a circuit's points depend on, found with as little work as possible.
import path from "node:path";
import { Files, hashOf, type Input } from "../formats/files";
import { designOf, gatesOf, type Reading } from "../load/forms";
import { inputsOf } from "../load/inputs";
import { loadNetlist } from "../load/open";
import type { ReadOptions } from "../load/read";
import { isRtl, type Subject, subjectOf } from "../load/rtl-file";
import { binaryWord, type Word } from "../netlist/words";
import { NeedsGates } from "../runtime/errors";
import type { Job } from "../runtime/job";

export interface Survey {
  subject: Subject;
  /** The circuit's own file comes first. */
  inputs: Input[];
}

/**
 * Every shard plans every file, so RTL is elaborated only if nothing else tells the files of its
 * memories. Reports the stages of that. Throws an `InputError` if the circuit cannot be read.
 */
export async function survey(
  file: string,
  options: ReadOptions,
  trace: string | undefined,
  job: Job<Reading>,
): Promise<Survey> {
  const subject = subjectOf(loadNetlist(file), options);
  const files = new Files(options.access);
  if (trace !== undefined) files.read(trace);
  const own = { path: path.resolve(file), hash: hashOf(subject.circuit.source.text) };
  const inputs =
    isRtl(subject) && subject.readsData
      ? (await formOf(subject, false, job)).inputs
      : subject.inputs;
  return { subject, inputs: [own, ...inputsOf({ ...subject, inputs }), ...files.inputs] };
}

/** The words of a circuit, for their ranges, and the files that it reads. RTL is elaborated for that. */
export async function formOf(
  subject: Subject,
  asGates: boolean | undefined,
  job: Job<Reading>,
): Promise<{ words: Word[]; inputs: Input[] }> {
  const loaded = isRtl(subject) && !asGates ? await designOf(subject, job) : undefined;
  if (!loaded || loaded instanceof NeedsGates) {
    const { circuit, inputs } = await gatesOf(subject, job);
    return { words: circuit.netlist.words, inputs };
  }
  const words = loaded.design.words.map(({ name, bits, signed }) =>
    binaryWord(name, [...bits.keys()], signed),
  );
  return { words, inputs: loaded.inputs };
}
