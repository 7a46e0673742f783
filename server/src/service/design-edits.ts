// A whole design's result as the editor delivers it, one step at a time.
import path from "node:path";
import type { ChangedFile } from "../../../common/design-result";
import { Files } from "../formats/files";
import { outputFormatOf } from "../formats/formats";
import { identityOf, isSameFile, saveAll } from "../formats/save";
import type { Source } from "../formats/source";
import { inputsOf, referenceInputs } from "../load/inputs";
import type { RtlFile } from "../load/rtl-file";
import type { Destination } from "../rewrite/deliver";
import { asFile, asFolder, type DesignOutcome, editOf, inPlace } from "../rewrite/design/deliver";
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
  if ((outputFormatOf(target) ?? "verilog") !== "verilog")
    throw new InputError(
      "This result is RTL, so its name must end in .v or .sv. For a netlist, turn on the setting inexact.approximate.flatten and approximate again.",
    );
  return asFile(editOf(file, result, budget), target).bytes;
}

/** Writes a copy of the whole design into a folder, over no file. Gives the path of the top's. */
export function saveDesignIn(
  file: RtlFile,
  result: DesignOutcome,
  { file: folder, budget }: Destination,
): string {
  const files = asFolder(editOf(file, result, budget), folder);
  const taken = files.find((one) => identityOf(one.path));
  if (taken)
    throw new InputError(
      `That folder has ${path.relative(folder, taken.path)} already, so nothing was written. Choose another.`,
    );
  saveAll(files);
  return files[0].path;
}

/** One of a design's files, as the design reads it. */
export function sourceIn({ options }: RtlFile, file: string): Source {
  return new Files(options.access).read(file);
}

/** Fails if a result would, in place, also change the reference that its error is measured against. */
export function requireOwnFiles({ circuit, options }: RtlFile, { design }: DesignOutcome): void {
  const shared = referenceInputs(circuit, options).find((input) =>
    design?.files.some(
      (one) => one.path !== circuit.source.path && path.resolve(one.path) === input.path,
    ),
  );
  if (shared)
    throw new InputError(
      `The result changes ${path.basename(shared.path)}, which the reference uses too. Save it under another name, or give the reference a copy of its own.`,
    );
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
