import path from "node:path";
import * as vscode from "vscode";

export function fileName(uri: vscode.Uri | string): string {
  return path.posix.basename((typeof uri === "string" ? vscode.Uri.parse(uri) : uri).path);
}

/** The document, opened again if it was closed, so that the server knows it. */
export async function documentAt(uri: string): Promise<vscode.TextDocument> {
  const open = vscode.workspace.textDocuments.find((one) => one.uri.toString() === uri);
  if (open) return open;
  if (uri.startsWith("untitled:")) throw new Error(`${fileName(uri)} is closed.`);
  return vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
}
