// A reading knows files by their paths, and the editor by URIs, which may be of any file system.
import path from "node:path";
import { URI, Utils } from "vscode-uri";

export function pathOf(uri: string): string {
  return path.resolve(URI.parse(uri).fsPath);
}

/** The root of the file system that a document's paths lead into. An untitled one's is the disk. */
export function fileSystemOf(uri: string): string {
  const parsed = URI.parse(uri);
  if (parsed.scheme === "file" || parsed.scheme === "untitled") return DISK;
  return parsed.with({ path: "/", fragment: "" }).toString();
}

export const DISK = "file:///";

/** The URI of a file that the document `near` names, on that document's own file system. */
export function uriOf(file: string, near: string): string {
  if (fileSystemOf(near) === DISK) return URI.file(path.resolve(file)).toString();
  const relative = path.relative(path.dirname(pathOf(near)), file).replaceAll(path.sep, "/");
  return Utils.resolvePath(Utils.dirname(URI.parse(near)), relative).toString();
}

/** Whether a path lies at any depth below a folder. */
export function isInside(file: string, folder: string): boolean {
  return file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}
