// The files that a whole design's result is written as.
import fs from "node:fs";
import path from "node:path";
import type { Approximation } from "../../../../common/approximation";
import type { ChangedFile } from "../../../../common/design-result";
import { encode, type Encoding } from "../../formats/encoding";
import { Files, type Input, loadSource } from "../../formats/files";
import { applyEdits, type Source } from "../../formats/source";
import { notedApproximate } from "../../formats/with-directives";
import { edited, type RtlFile } from "../../load/rtl-file";
import { InputError } from "../../runtime/errors";
import type { Destination } from "../deliver";
import { Placement } from "./place";
import { isTopFile, statedText } from "./stated";

/** A design with new texts for some of its files. Their paths count from the old places. */
export interface DesignEdit {
  original: RtlFile;
  /** The top's file is first. */
  texts: Source[];
  /** Every file that elaboration read. */
  inputs: Input[];
}

export interface Written {
  path: string;
  bytes: Buffer;
}

export type DesignOutcome = Pick<Approximation, "directives" | "design">;

/** Each changed file says that it is approximate, and the top's states the result's directives. */
export function editOf(
  original: RtlFile,
  { design, directives }: DesignOutcome,
  budget: Destination["budget"],
  inputs = original.inputs,
): DesignEdit {
  const changed = design?.files ?? [];
  const noted = (text: string): string =>
    changed.length > 0 ? notedApproximate(text, "verilog") : text;
  const top = changed.find((one) => isTopFile(original, one.path)) ?? original.circuit.source;
  const others = changed
    .filter((one) => one !== top)
    .map(({ path: file, text }) => ({ path: file, text: noted(text) }));
  const stated = statedText(original, noted(top.text), directives, budget);
  return { original, texts: [stated, ...others], inputs };
}

export function placementOf({ original, texts, inputs }: DesignEdit): Placement {
  return new Placement(edited(original, texts), inputs);
}

/** The top's file if no other has changed and it finds the others from there. Else the whole design. */
export function asFile(edit: DesignEdit, target: string, standsAlone = false): Written {
  const placement = placementOf(edit);
  const { original, texts } = edit;
  const isTopEnough = standsAlone ? placement.pathsIn(".").length === 1 : texts.length === 1;
  const { text } = (isTopEnough && placement.asTopFile(target)) || placement.asOneFile(target);
  return { path: target, bytes: bytesOf(text, original.encoding, original.circuit.source.path) };
}

/** A copy of the whole design, the top's file first. Each file keeps its name and its encoding. */
export function asFolder(edit: DesignEdit, folder: string): Written[] {
  const { original } = edit;
  return placementOf(edit)
    .asFolder(folder)
    .map(({ path: file, text, origin }, index) => {
      const old = index > 0 && fs.existsSync(origin) ? loadSource(origin) : undefined;
      if (old?.text === text) return { path: file, bytes: fs.readFileSync(origin) };
      return { path: file, bytes: bytesOf(text, (old ?? original).encoding, origin) };
    });
}

/** The edits that make each of the design's own files the result. */
export function inPlace(edit: DesignEdit, { design }: DesignOutcome): ChangedFile[] {
  const { original, texts } = edit;
  const { source } = original.circuit;
  const top = placementOf(edit).asTopFile(source.path, texts.slice(1));
  if (!top) throw new InputError("No comments would make this file the design that was proved.");
  const files = new Files(original.options.access);
  return [top, ...texts.slice(1)].flatMap(({ path: file, text }, index) => {
    const old = index === 0 ? source.text : files.read(file).text;
    const own = design?.files.find((one) => path.resolve(one.path) === path.resolve(file));
    return text === old ? [] : [{ path: file, text, edits: editsTo(text, old, own?.edits ?? []) }];
  });
}

/** As many of `edits` as the new text starts with, and one more for the rest of it. */
function editsTo(text: string, old: string, edits: ChangedFile["edits"]): ChangedFile["edits"] {
  const kept: ChangedFile["edits"] = [];
  let [from, at] = [0, 0];
  for (const edit of edits) {
    const part = old.slice(from, edit.start) + edit.text;
    if (!text.startsWith(part, at)) break;
    kept.push(edit);
    [from, at] = [edit.end, at + part.length];
  }
  while (from < old.length && old[from] === text[at]) [from, at] = [from + 1, at + 1];
  // An editor cannot place an edit between the two characters of a line's end.
  if (old[from - 1] === "\r" && from > (kept.at(-1)?.end ?? 0)) [from, at] = [from - 1, at - 1];
  const last = { start: from, end: old.length, text: text.slice(at) };
  return applyEdits(old, kept) === text ? kept : [...kept, last];
}

function bytesOf(text: string, encoding: Encoding, origin: string): Buffer {
  const bytes = encode(text, encoding);
  if (encoding !== "latin1" || bytes.toString("latin1") === text) return bytes;
  throw new InputError(
    `${origin} is saved in a legacy code page, which cannot hold all that the result must say. Save it as UTF-8.`,
  );
}
