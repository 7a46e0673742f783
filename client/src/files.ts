// Writes the user's files.
import path from "node:path";
import * as vscode from "vscode";
import { SAVE } from "../../common/protocol/files";
import type { Server } from "./server";

type Content = string | Buffer;

/** The file beside `uri` whose name has `ending` in place of its own. */
function beside(uri: vscode.Uri, ending: string): vscode.Uri {
  const { dir, name } = path.posix.parse(uri.path);
  return uri.with({ path: path.posix.join(dir, name + ending) });
}

/** Only a disk can be written atomically. A virtual file system is its provider's to keep whole. */
async function writeFile(server: Server, target: vscode.Uri, content: Content): Promise<void> {
  const bytes = Buffer.from(content);
  if (target.scheme === "file")
    await server.request(SAVE, { path: target.fsPath, base64: bytes.toString("base64") });
  else await vscode.workspace.fs.writeFile(target, bytes);
}

/**
 * Saves where the user says, suggesting a name beside `near`. Undefined if they cancel.
 * The content may depend on where it goes.
 */
export async function saveAs(
  server: Server,
  near: vscode.Uri,
  ending: string,
  content: Content | ((target: vscode.Uri) => Promise<Content>),
  chosen?: vscode.Uri,
): Promise<vscode.Uri | undefined> {
  const defaultUri = near.scheme === "untitled" ? undefined : beside(near, ending);
  const target = chosen ?? (await vscode.window.showSaveDialog({ defaultUri }));
  if (!target) return undefined;
  const final = typeof content === "function" ? await content(target) : content;
  if (
    vscode.workspace.textDocuments.some(
      (open) => open.isDirty && open.uri.toString() === target.toString(),
    )
  ) {
    throw new Error("That file has unsaved changes. Choose another name.");
  }
  await writeFile(server, target, final);
  return target;
}

/** Keeps a document's text beside it as NAME.exact.EXT, never over another file. Returns the copy's name. */
export async function keepCopy(server: Server, uri: vscode.Uri, text: string): Promise<string> {
  if (uri.scheme === "untitled")
    throw new Error("Save the netlist first: its budget needs a reference file beside it.");
  for (let attempt = 1; ; attempt++) {
    const copy = beside(uri, `.exact${attempt > 1 ? attempt : ""}${path.posix.extname(uri.path)}`);
    const existing = await vscode.workspace.fs.readFile(copy).then(
      (bytes) => Buffer.from(bytes).toString(),
      // A file that cannot be read is still someone's file.
      (error: vscode.FileSystemError) =>
        error.code === "FileNotFound" ? undefined : Promise.reject(error),
    );
    if (existing === undefined) await writeFile(server, copy, text);
    if ((existing ?? text) === text) return path.posix.basename(copy.path);
  }
}
