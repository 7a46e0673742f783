// Puts a result that is RTL in the files that it was made from.
import path from "node:path";
import * as vscode from "vscode";
import type { FileEdit } from "../../common/protocol/files";
import { changeTo } from "./editors";
import { plainText } from "./plain-text";
import { fileName } from "./views/documents";

/** An editor gives all lines of a file the same ending. */
const evenly = (text: string): string => text.replace(/\r\n?/g, "\n");

/**
 * One edit of all the files, open or not, which one undo takes back. False if the text of `top` is
 * no longer one that `mayReplace` allows. Throws if another file is not as the proof read it.
 */
export async function applyEdits(
  files: FileEdit[],
  top: { uri: string; mayReplace(): boolean },
): Promise<boolean> {
  const documents = await Promise.all(
    files.map(({ uri }) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri))),
  );
  if (!top.mayReplace()) return false;
  const whole = new vscode.WorkspaceEdit();
  files.forEach(({ uri, original, text, edits }, at) => {
    const document = documents[at];
    if (evenly(document.getText()) === evenly(original)) {
      for (const {
        range: { start, end },
        newText,
      } of edits) {
        const range = new vscode.Range(start.line, start.character, end.line, end.character);
        whole.replace(document.uri, range, newText);
      }
    } else if (uri === top.uri) {
      whole.replace(document.uri, ...changeTo(document, text));
    } else {
      throw new Error(
        `The editor's text of ${path.posix.basename(document.uri.path)} is not the one that was proved, so nothing was applied. Either it has changed, or it must be opened with its own encoding. Approximate again.`,
      );
    }
  });
  // The editor itself refuses the edit if one of the documents changes meanwhile.
  return vscode.workspace.applyEdit(whole);
}

/** Saves the files of one result, and warns of any that is left, since the bound needs them all. */
export async function saveTogether(uris: vscode.Uri[]): Promise<void> {
  const unsaved: string[] = [];
  for (const uri of uris) if (!(await save(uri))) unsaved.push(fileName(uri));
  if (unsaved.length === 0) return;
  const message = `Could not save ${unsaved.join(", ")}. The bound holds of the changed files together, so save the rest too, or undo the change.`;
  void vscode.window.showWarningMessage(plainText(message));
}

/** By its document: `workspace.save` passes over a file without a tab, and an edit opens one late. */
async function save(uri: vscode.Uri): Promise<boolean> {
  try {
    const document = await vscode.workspace.openTextDocument(uri);
    return !document.isDirty || (await document.save());
  } catch {
    return false;
  }
}
