// A whole design's result as the editor delivers it, one step at a time.
import path from "node:path";
import type { ChangedFile } from "../../../common/design-result";
import { isSameFile } from "../formats/save";
import { inputsOf } from "../load/inputs";
import type { RtlFile } from "../load/rtl-file";
import type { Destination } from "../rewrite/deliver";
import { asFile, type DesignOutcome, editOf, inPlace } from "../rewrite/design/deliver";
import { InputError } from "../runtime/errors";

/**
 * The edits that turn the design's own files into the result, the top's file first. With `budget`
 * the result states its budget, and names `budget.reference` if that is given.
 */
export function designEdits(
  file: RtlFile,
  result: DesignOutcome,
  budget?: Destination["budget"],
): ChangedFile[] {
  return inPlace(editOf(file, result, budget), result);
}

/** The result as one other file, which may be no file of the design. */
export function designBytesElsewhere(
  file: RtlFile,
  result: DesignOutcome,
  { file: target, budget }: Destination,
): Buffer {
  const isReplaced = (input: string): boolean =>
    path.resolve(input) === path.resolve(target) || isSameFile(input, target);
  if ([file.circuit.source.path, ...inputsOf(file).map((input) => input.path)].some(isReplaced))
    throw new InputError(
      `${path.basename(target)} is part of the design or of its reference. Choose another name.`,
    );
  return asFile(editOf(file, result, budget), target).bytes;
}

/**
 * A design as it is now, in one file beside it, for a reference that later edits cannot reach. The
 * name does not end in `.v`, so that no tool takes the copy for a second definition.
 */
export function designReferenceCopy(file: RtlFile, attempt = 1): { name: string; text: string } {
  const target = `${file.circuit.source.path}.exact${attempt > 1 ? attempt : ""}`;
  const edit = editOf({ ...file, encoding: "utf8" }, { directives: [] }, undefined);
  return { name: path.basename(target), text: asFile(edit, target, true).bytes.toString() };
}
