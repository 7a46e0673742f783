// Every result reaches a file, or an editor, through rewrite/deliver.ts.
import path from "node:path";
import type { Approximation } from "../../../common/approximation";
import { changedInputs, type Input } from "../formats/files";
import { outputFormatOf, requireOutputFormat } from "../formats/formats";
import { lossesOf } from "../formats/losses";
import { identityOf, isSameFile, save } from "../formats/save";
import type { Source } from "../formats/source";
import { designInputs, inputsOf, type Reading, referenceInputs } from "../load/inputs";
import { type Opened, openedOf } from "../load/open";
import { formatOf, read, type ReadOptions } from "../load/read";
import { statedTrace } from "../load/traces";
import {
  budgetToState,
  deliveredBytes,
  deliveredText,
  type Destination,
  type Result,
  resultOf,
} from "../rewrite/deliver";
import { InputError } from "../runtime/errors";
import { checkOptions, type Given } from "../runtime/options";
import type { Caller } from "./caller";
import { checkOutput, outputTo } from "./shared-options";

export const WRITE_OPTIONS = { force: outputTo("").force };

/** Writes a circuit in the format of the file's ending. In its own format the text is kept. */
export function write(
  opened: Opened,
  file: string,
  given: Given<typeof WRITE_OPTIONS>,
  caller: Caller,
): void {
  const { force } = checkOptions(WRITE_OPTIONS, given, caller.spell);
  requireOutputFormat(file);
  checkOutputOf(opened, { output: file, force }, caller);
  requireUnchanged(opened.inputs, opened);
  warnOfLosses(opened, file, caller);
  save(file, deliveredBytes(resultOf(opened), { file }, opened.encoding));
}

/**
 * Fails now if `output` cannot be written, or would replace a file of the circuit or one of `others`.
 * Not even `force` may replace a file of the reference, which is the circuit itself if it is to be
 * recorded.
 */
export function checkOutputOf(
  opened: Reading,
  options: { output?: string; force?: boolean; record?: boolean },
  caller: Caller,
  others: (string | undefined)[] = [],
): void {
  const { output, record } = options;
  if (output === undefined) return;
  const { circuit, inputs } = opened;
  checkOutput({ output, force: true }, [], caller);
  // Only a file that is there can be lost, and finding the reference's files takes a reading.
  if (!identityOf(output)) return;
  const own = [circuit.source.path, ...inputs.map((input) => input.path)];
  const ofReference = referenceInputs(circuit, opened.options).map((input) => input.path);
  const [reference, ...parts] = circuit.reference ? ofReference : record ? own : [];
  // The reference may take a module from the circuit's own file, which the result keeps.
  const isPart = parts.some((part) => isSameFile(part, output)) && !isSameFile(own[0], output);
  if (isPart || (reference && isSameFile(reference, output)))
    throw new InputError(
      `${output} is ${isPart ? "part of " : ""}the reference that the error is measured against. Give another name.`,
    );
  const { trace } = statedTrace(circuit);
  checkOutput(options, [own[0], ...[trace, ...others].flatMap((one) => one ?? [])], caller, own);
}

/** A result is proved for its design's files as they were read, and holds parts of them. */
export function requireUnchanged(inputs: Input[], { options }: Pick<Opened, "options">): void {
  const [changed] = changedInputs(inputs, options.access);
  if (changed)
    throw new InputError(
      `${changed} has changed since the design was read, so nothing was written. Start again from the files as they are now.`,
    );
}

/** Tells what the format of a file cannot hold of a circuit. */
export function warnOfLosses({ circuit }: Opened, file: string, caller: Caller): void {
  const format = outputFormatOf(file) ?? circuit.format;
  const losses = format === circuit.format ? [] : lossesOf(circuit.netlist, format);
  for (const loss of losses) caller.onWarning?.(`${file} warning: ${loss}`);
}

/** An editor's document, and how it is read. */
interface Origin {
  source: Source;
  options: ReadOptions;
}

/** A result as it takes the place of the document that it was made from. */
export function textInPlace(origin: Origin, text: string, budget?: Destination["budget"]): string {
  return deliveredText(resultFrom(origin, text), { file: origin.source.path, budget });
}

/** A result as the bytes of another file, in the format of its ending. That may be no file of the design. */
export function bytesElsewhere(origin: Origin, text: string, destination: Destination): Buffer {
  const result = resultFrom(origin, text);
  const { source, options } = origin;
  const { circuit } = openedOf(read(result, result.options), result.options);
  const inputs = inputsOf({ circuit, options, inputs: designInputs(source, options) });
  const { file } = destination;
  const isReplaced = (input: string): boolean =>
    path.resolve(input) === path.resolve(file) || isSameFile(input, file);
  if ([source.path, ...inputs.map((input) => input.path)].some(isReplaced))
    throw new InputError(
      `${path.basename(file)} is part of the design or of its reference. Choose another name.`,
    );
  return deliveredBytes(result, destination, "utf8");
}

function resultFrom({ source, options }: Origin, text: string): Result {
  const format = options.format ?? formatOf(source);
  const isElaborated = options.isElaborated ?? read(source, options).behavioural !== undefined;
  return { path: source.path, text, options: { ...options, format, isElaborated } };
}

/** A result as a circuit that takes its source's place. */
export function reopen(
  opened: Opened,
  { text, directives }: Pick<Approximation, "text" | "directives">,
  isRecorded = false,
): Opened {
  const { circuit, options, encoding } = opened;
  const file = circuit.source.path;
  const stated = budgetToState(circuit, directives, isRecorded);
  // It stays where it is, so a reference that it names is still right.
  const budget = stated && circuit.reference?.source === circuit.source ? { directives } : stated;
  const source = { path: file, text: deliveredText(resultOf(opened, text), { file, budget }) };
  // The files of the RTL are no longer read, but they are still the user's.
  const result = openedOf(read(source, options), options, encoding);
  return { ...result, inputs: [...result.inputs, ...opened.inputs] };
}
