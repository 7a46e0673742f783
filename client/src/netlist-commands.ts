// Commands that turn one text into another: Simplify Netlist and Show Gate Netlist.
import * as vscode from "vscode";
import { DECODE, GATES, SIMPLIFY } from "../../common/protocol/netlists";
import { activeNetlist, replaceText } from "./editors";
import type { Server } from "./server";

export async function simplify(server: Server): Promise<void> {
  const editor = activeNetlist();
  const { document } = editor;
  const { version } = document;
  const { text, removed } = await server.requestWithProgress("Simplifying", SIMPLIFY, {
    uri: server.uriOf(document),
    version,
  });
  if (text === document.getText())
    return void vscode.window.showInformationMessage("There is nothing to simplify.");
  if (document.version !== version || !(await replaceText(editor, text)))
    throw new Error("The file changed meanwhile. Try again.");
  void vscode.window.showInformationMessage(
    `Simplified, with the same function: ${Math.max(removed, 0)} statements fewer.`,
  );
}

/** Opens the gates of behavioural Verilog, or of an AIGER file, as a new buffer. */
export async function showGateNetlist(server: Server, given?: vscode.Uri): Promise<void> {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab?.input as
    { uri?: vscode.Uri } | undefined;
  const uri = given ?? vscode.window.activeTextEditor?.document.uri ?? tab?.uri;
  if (!uri) throw new Error("Open a Verilog or AIGER file first.");
  let [language, content] = ["blif", ""];
  if (/\.a[ai]g$/i.test(uri.path)) {
    const base64 = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString("base64");
    content = await server.request(DECODE, { uri: uri.toString(), base64 });
  } else {
    const document = await vscode.workspace.openTextDocument(uri);
    language = document.languageId;
    content = await server.requestWithProgress("Elaborating", GATES, {
      uri: server.uriOf(document),
    });
  }
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language, content }),
    vscode.ViewColumn.Beside,
  );
}
