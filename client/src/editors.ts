import * as vscode from "vscode";
import { LANGUAGES } from "./server";

/** The active netlist; or the only one in sight, while a panel or the walkthrough has the focus. */
export function activeNetlist(): vscode.TextEditor {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const netlists = (activeTextEditor ? [activeTextEditor] : visibleTextEditors).filter(
    ({ document }) => LANGUAGES.includes(document.languageId),
  );
  if (netlists.length === 1) return netlists[0];
  throw new Error("Open a BLIF or Verilog netlist first.");
}

/** Where a file has a tab already, so that showing it covers no view in another column. */
export function columnOf(uri: vscode.Uri): vscode.ViewColumn | undefined {
  const holds = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.toString() === uri.toString();
  return columnWhere(({ tabs }) => tabs.some(holds));
}

/** The column of a group of tabs that fits: the active one if it does, or else the first. */
export function columnWhere(
  fits: (group: vscode.TabGroup) => boolean,
): vscode.ViewColumn | undefined {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  return [activeTabGroup, ...all].find(fits)?.viewColumn;
}

/** Replaces the text from the first line that differs, as one edit. */
export function replaceText(editor: vscode.TextEditor, text: string): Thenable<boolean> {
  return editor.edit((builder) => builder.replace(...changeTo(editor.document, text)));
}

export function changeTo(document: vscode.TextDocument, text: string): [vscode.Range, string] {
  const old = document.getText();
  let same = 0;
  while (same < Math.min(old.length, text.length) && old[same] === text[same]) same++;
  const start = old.slice(0, same).lastIndexOf("\n") + 1;
  const range = new vscode.Range(document.positionAt(start), document.positionAt(old.length));
  return [range, text.slice(start)];
}
