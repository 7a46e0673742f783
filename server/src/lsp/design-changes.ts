// A whole design's result as edits of the documents that it was made from.
import path from "node:path";
import type { ChangedFile } from "../../../common/design-result";
import type { DeliverParams, FileEdit } from "../../../common/protocol/files";
import { rangeOf } from "../language/document";
import { smallEdits } from "../language/small-edits";
import { uriOf } from "../language/uris";
import * as service from "../service";

type Outcome = Parameters<typeof service.designEdits>[1];
type Source = service.RtlFile["circuit"]["source"];

/**
 * The top's file is first. `original` is its text in the editor, which `file` has with the accepted
 * directives after it.
 */
export function editsOf(
  { uri, original }: Pick<DeliverParams, "uri" | "original">,
  file: service.RtlFile,
  result: Outcome,
  budget?: DeliverParams["budget"],
): FileEdit[] {
  const { source } = file.circuit;
  const changed = service.designEdits(file, result, budget);
  const isTop = (one: Source): boolean => path.resolve(one.path) === path.resolve(source.path);
  const top = changed.find(isTop) ?? { ...source, edits: [] };
  const others = changed
    .filter((one) => one !== top)
    .map((one) => editOf(uriOf(one.path, uri), service.sourceIn(file, one.path), one));
  const own = editOf(uri, { path: source.path, text: original }, top);
  return [own, ...others].filter(({ edits }) => edits.length > 0);
}

/** The last edit may reach far, or into the accepted directives, so that stretch is compared afresh. */
function editOf(uri: string, old: Source, { text, edits }: ChangedFile): FileEdit {
  const kept = edits.slice(0, -1).filter(({ end }) => end < old.text.length);
  const from = kept.at(-1)?.end ?? 0;
  const growth = kept.reduce((sum, edit) => sum + edit.text.length - (edit.end - edit.start), 0);
  const rest = smallEdits(old.text.slice(from), text.slice(from + growth)).map((edit) => ({
    ...edit,
    start: from + edit.start,
    end: from + edit.end,
  }));
  const all = [...kept, ...rest].map((edit) => ({ range: rangeOf(old, edit), newText: edit.text }));
  return { uri, original: old.text, text, edits: all };
}
