// Writes the user's files.
import path from "node:path";
import * as vscode from "vscode";
import { SAVE } from "../../common/protocol/files";
import { plainText } from "./plain-text";
import type { Server } from "./server";

type Content = string | Buffer;

export const NETLIST_ENDINGS = [".blif", ".eblif", ".v", ".sv", ".vg", ".aig", ".aag"];

export interface Naming {
  /** The suggested name is this file's, with `suffix` and the first of `endings`. */
  near: vscode.Uri;
  suffix: string;
  /** A name that has none of these gets the first. */
  endings: string[];
  /** In place of being asked. */
  chosen?: vscode.Uri;
}

/** Asks in a dialog. Undefined if it is dismissed. */
export function confirm(
  question: string,
  detail: string,
  ...choices: string[]
): Thenable<string | undefined> {
  return vscode.window.showWarningMessage(question, { modal: true, detail }, ...choices);
}

/** Only a disk can be written atomically. A virtual file system is its provider's to keep whole. */
async function writeFile(server: Server, target: vscode.Uri, content: Content): Promise<void> {
  const bytes = Buffer.from(content);
  if (target.scheme === "file")
    await server.request(SAVE, { path: target.fsPath, base64: bytes.toString("base64") });
  else await vscode.workspace.fs.writeFile(target, bytes);
}

/** Undefined if there is no such file. One that cannot be read is still someone's file. */
function contentOf(file: vscode.Uri): Thenable<Buffer | undefined> {
  return vscode.workspace.fs.readFile(file).then(
    (bytes) => Buffer.from(bytes),
    (error: vscode.FileSystemError) =>
      error.code === "FileNotFound" ? undefined : Promise.reject(error),
  );
}

function hasUnsavedChanges(file: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(
    ({ isDirty, uri }) => isDirty && uri.toString() === file.toString(),
  );
}

async function askTarget({
  near,
  suffix,
  endings,
  chosen,
}: Naming): Promise<vscode.Uri | undefined> {
  const { dir, name } = path.posix.parse(near.path);
  const suggested = near.with({ path: path.posix.join(dir, name + suffix + endings[0]) });
  const defaultUri = near.scheme === "untitled" ? undefined : suggested;
  const typed = chosen ?? (await vscode.window.showSaveDialog({ defaultUri }));
  if (!typed || endings.some((one) => typed.path.toLowerCase().endsWith(one.toLowerCase())))
    return typed;
  const target = typed.with({ path: typed.path.replace(/\.$/, "") + endings[0] });
  // The dialog asked only about the name as it was typed.
  if (!(await contentOf(target))) return target;
  const question = `${path.posix.basename(target.path)} exists already. Replace it?`;
  return (await confirm(question, "", "Replace")) ? target : undefined;
}

/** Saves where the user says. Undefined if they cancel. The content may depend on where it goes. */
export async function saveAs(
  server: Server,
  naming: Naming,
  content: (target: vscode.Uri) => Promise<Content>,
): Promise<vscode.Uri | undefined> {
  const target = await askTarget(naming);
  if (!target) return undefined;
  const final = await content(target);
  if (hasUnsavedChanges(target))
    throw new Error("That file has unsaved changes. Choose another name.");
  await writeFile(server, target, final);
  return target;
}

/**
 * Keeps a text beside a document, never over another file: if `top.v.exact` is taken, then as
 * `top.v.exact2`. Returns the name that it got.
 */
export async function keepCopy(
  server: Server,
  near: vscode.Uri,
  { name, text }: { name: string; text: string },
): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const numbered = attempt > 1 ? name.replace(/.*\.exact/, (head) => head + attempt) : name;
    const copy = vscode.Uri.joinPath(near, "..", numbered);
    if (hasUnsavedChanges(copy)) continue;
    const existing = (await contentOf(copy))?.toString();
    if (existing === undefined) await writeFile(server, copy, text);
    if ((existing ?? text) === text) return numbered;
  }
}

export function showSaved(file: vscode.Uri): void {
  void vscode.window.showInformationMessage(plainText(`Saved ${path.posix.basename(file.path)}.`));
}
