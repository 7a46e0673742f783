// Where an included file is looked for.
import path from "node:path";
import { InputError, quote } from "../../runtime/errors";
import type { ReadContext } from "../design";
import { ReadFault } from "../diagnostics";
import type { Place, Source } from "../source";

/**
 * Beside the file that names it, then in the include folders, beside the file being compiled, and
 * last anywhere in the workspace, if only one text there has the name.
 */
export function findInclude(
  name: string,
  includer: Source,
  place: Place,
  { files, setup }: ReadContext,
): Source {
  const relative = path.normalize(name.replaceAll("\\", "/"));
  const own = path.dirname(place.source.path);
  const folders = [path.dirname(includer.path), ...setup.includeFolders, own];
  const fileIn = (folder: string): string =>
    path.isAbsolute(relative) ? relative : path.join(folder, relative);
  const elsewhere = (): string | undefined => {
    const found = (files.access.folders ?? [own])
      .flatMap((folder) => files.below(folder))
      .filter((file) => file.endsWith(path.sep + relative));
    const other = found.find((file) => files.peek(file)?.text !== files.peek(found[0])?.text);
    if (!other) return found[0]?.slice(0, -relative.length - 1);
    const message = `${quote(name)} could be ${found[0]} or ${other}. Choose its folder with -I, or the comment 'inexact: include FOLDER'.`;
    throw new ReadFault("missing-file", place, message);
  };
  const folder = folders.find((one) => files.has(fileIn(one))) ?? elsewhere();
  try {
    const source = files.read(fileIn(folder ?? folders[0]));
    if (
      folder !== undefined &&
      !path.isAbsolute(relative) &&
      (folder !== folders[0] || includer === place.source)
    )
      setup.foundIn.add(path.resolve(folder));
    return source;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const advice = folder
      ? ""
      : " Name its folder with -I, or the comment 'inexact: include FOLDER'.";
    throw new ReadFault("missing-file", place, error.message + advice);
  }
}
