// Every result reaches a file, or an editor, through rewrite/deliver.ts.
import type { Approximation } from "../../../common/approximation";
import type { Circuit } from "../formats/circuit";
import { requireOutputFormat } from "../formats/formats";
import { isSameFile, save } from "../formats/save";
import { type Opened, openedOf } from "../load/open";
import { read } from "../load/read";
import {
  budgetToState,
  deliveredBytes,
  deliveredText,
  referenceFileOf,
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
  checkNotReference(opened.circuit, file);
  checkOutput({ output: file, force }, [opened.circuit.source.path], caller);
  save(file, deliveredBytes(resultOf(opened), { file }, opened.encoding));
}

/** Not even `force` may replace the file that a result's error is measured against. */
export function checkNotReference(circuit: Circuit, file: string, isRecorded = false): void {
  if ((isRecorded || circuit.reference) && isSameFile(referenceFileOf(circuit), file))
    throw new InputError(
      `${file} is the reference that the error is measured against. Give another name.`,
    );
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
  return openedOf(read(source, options), options, encoding);
}
