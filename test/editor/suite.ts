// The mocha suite that runs inside the extension host.
import assert from "node:assert/strict";
import fs from "node:fs";
import Mocha from "mocha";
import * as vscode from "vscode";
import { save } from "../../server/src/formats/save";
import { HANG_MS, isRunning, until } from "../support/tools";

const { executeCommand } = vscode.commands;
const inWorkspace = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const diffTabs = () =>
  vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter((tab) => tab.input instanceof vscode.TabInputTextDiff);
const hintsOf = (document) =>
  executeCommand(
    "vscode.executeInlayHintProvider",
    document.uri,
    new vscode.Range(0, 0, document.lineCount - 1, 0),
  );

const textOf = (name) => fs.readFileSync(inWorkspace(name).fsPath, "utf8");
const diffsOpen = (count) => until(() => diffTabs().length === count, `${count} diffs`);
const extension = () => vscode.extensions.getExtension("inexact.inexact");
const serverProcess = () =>
  process._getActiveHandles().find((handle) => /server\.js/.test(handle.spawnargs?.join()));

/** Waits for the last word on the weights: a narrow circuit gets bounds first, then exact ones. */
async function show(name) {
  const editor = await vscode.window.showTextDocument(inWorkspace(name));
  const sign = name.endsWith(".blif") ? "±" : "≤";
  await until(async () => (await hintsOf(editor.document))[0]?.label[0] === sign, "inlay hints");
  return editor;
}

/** Starts a search of the active editor. Once a later request is answered, the server has this one. */
async function searching(options) {
  const { document } = vscode.window.activeTextEditor;
  const running = executeCommand("inexact.approximate", { wce: "1%", ...options });
  await hintsOf(document);
  return { running };
}

function rename(from, to) {
  const edit = new vscode.WorkspaceEdit();
  edit.renameFile(inWorkspace(from), inWorkspace(to));
  return vscode.workspace.applyEdit(edit);
}

function define({ it, afterEach }) {
  afterEach(async () => {
    while (vscode.window.activeTextEditor)
      await executeCommand("workbench.action.revertAndCloseActiveEditor");
  });

  it("sleeps until one of its languages is opened", async () => {
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: "markdown", content: "# Notes" }),
    );
    assert.deepEqual([extension().isActive, serverProcess()], [false, undefined]);
    await show("adder16.v");
    assert.ok(extension().isActive && serverProcess());
  });

  it("opens the example in an empty group, though another has the focus", async () => {
    await show("adder16.v");
    await executeCommand("workbench.action.newGroupRight");
    await executeCommand("workbench.action.focusFirstEditorGroup");
    await executeCommand("inexact.openExample");
    const { document, viewColumn } = vscode.window.activeTextEditor;
    assert.deepEqual([document.languageId, viewColumn], ["blif", vscode.ViewColumn.Two]);
  });

  it("knows the languages, and shows hints and hovers", async () => {
    assert.equal((await show("adder16.v")).document.languageId, "verilog");
    const { document } = await show("multiplier6.blif");
    assert.equal(document.languageId, "blif");
    const [hover] = await executeCommand(
      "vscode.executeHoverProvider",
      document.uri,
      document.positionAt(document.getText().indexOf("a2b3")),
    );
    assert.match(hover.contents[0].value, /AND[^]*Weight 32/);
  });

  it("reports a fault as it is typed", async () => {
    const editor = await show("multiplier6.blif");
    await editor.edit((edit) => edit.insert(new vscode.Position(7, 0), ".outputs nowhere\n"));
    const [fault] = await until(
      () =>
        vscode.languages.getDiagnostics(editor.document.uri).length > 0 &&
        vscode.languages.getDiagnostics(editor.document.uri),
      "a diagnostic",
    );
    assert.equal(fault.code, "undriven-net");
  });

  it("toggles the weights", async () => {
    const { document } = await show("multiplier6.blif");
    await executeCommand("inexact.toggleWeights");
    await until(async () => (await hintsOf(document)).length === 0, "the hints to go");
    await executeCommand("inexact.toggleWeights");
    await until(async () => (await hintsOf(document)).length > 0, "the hints to return");
  });

  it("applies a result as one edit that undo takes back", async () => {
    const { document } = await show("adder16.v");
    const original = document.getText();
    const result = await executeCommand("inexact.approximate", { wce: 15, effort: 0.2 });
    await diffsOpen(1);
    assert.deepEqual([result.outcome, document.getText()], ["smaller", original]);
    assert.equal(await executeCommand("inexact.applyPreview"), true);
    await diffsOpen(0);
    assert.equal(document.getText(), result.text);
    await executeCommand("undo");
    await until(() => document.getText() === original, "the undo");
  });

  it("never applies over an edit made meanwhile, and still saves the result", async () => {
    const editor = await show("multiplier6.blif");
    const { running } = await searching({ effort: 0.5 });
    const edit = new vscode.WorkspaceEdit();
    edit.insert(editor.document.uri, new vscode.Position(0, 0), "# mine\n");
    await vscode.workspace.applyEdit(edit);
    const edited = editor.document.getText();
    const result = await running;
    assert.equal(await executeCommand("inexact.applyPreview"), false);
    assert.equal(editor.document.getText(), edited);
    await executeCommand("inexact.savePreview", undefined, inWorkspace("saved.blif"));
    assert.equal(textOf("saved.blif"), result.text);
  });

  it("simplifies in place, and shows the gates of RTL and AIGER with weights", async () => {
    const content = ".inputs a\n.outputs y\n.names a t\n1 1\n.names t y\n0 1\n";
    const buffer = await vscode.workspace.openTextDocument({ language: "blif", content });
    await vscode.window.showTextDocument(buffer);
    await executeCommand("inexact.simplify");
    assert.equal(buffer.getText(), ".inputs a\n.outputs y\n.names a y\n0 1\n");
    const files = {
      "an rtl.v": "module m (input [2:0] a, b, output [5:0] y); assign y = a * b; endmodule",
      "and.aag": "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n",
    };
    for (const [name, text] of Object.entries(files)) {
      fs.writeFileSync(inWorkspace(name).fsPath, text);
      await executeCommand("inexact.showGateNetlist", inWorkspace(name));
      const { document } = vscode.window.activeTextEditor;
      assert.match(document.getText(), name.endsWith(".v") ? /^module m/ : /^.model and/);
      await until(async () => (await hintsOf(document)).length > 0, `weights for ${name}`);
    }
  });

  it("renames, formats, and ties a gate by a code action", async () => {
    const { document } = await show("multiplier6.blif");
    const at = document.positionAt(document.getText().indexOf("a2b3"));
    assert.equal(
      (await executeCommand("vscode.executeDocumentRenameProvider", document.uri, at, "mine")).get(
        document.uri,
      ).length,
      3,
    );
    const [tie] = await executeCommand(
      "vscode.executeCodeActionProvider",
      document.uri,
      new vscode.Range(at, at),
      "refactor.rewrite",
      1,
    );
    assert.equal(tie.title, "Tie a2b3 to 0 (error ≤ 32)");
    await vscode.workspace.applyEdit(tie.edit);
    assert.match(document.getText(), /\n.names a2b3\n/);
    await vscode.window.activeTextEditor.edit((edit) =>
      edit.insert(new vscode.Position(2, 0), "   "),
    );
    assert.equal(
      (await executeCommand("vscode.executeFormatDocumentProvider", document.uri, {})).length,
      1,
    );
  });

  it("applies with a budget, then guards it, compares, and exports a testbench", async () => {
    const editor = await show("multiplier6.blif");
    const { document } = editor;
    const original = document.getText();
    await executeCommand("inexact.approximate", { wce: 20, effort: 0.2 });
    await executeCommand("inexact.applyPreviewWithBudget");
    assert.equal(textOf("multiplier6.exact.blif"), original);
    assert.match(
      document.getText(),
      /^# inexact: reference multiplier6.exact.blif\n# inexact: budget wce=20\n/,
    );
    const lens = async () =>
      (await executeCommand("vscode.executeCodeLensProvider", document.uri))[0]?.command.title ??
      "";
    await until(async () => (await lens()).includes("Within budget, proved"), "the lens");
    await vscode.window.activeTextEditor.edit((edit) =>
      edit.delete(new vscode.Range(1, 23, 1, 24)),
    );
    await until(
      () =>
        vscode.languages.getDiagnostics(document.uri).some(({ code }) => code === "budget-broken"),
      "the broken budget",
    );
    await executeCommand("inexact.compare");
    const labels = () =>
      vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map((t) => t.label));
    await until(() => labels().includes("Error of multiplier6.blif"), "the report");
    await vscode.window.showTextDocument(document);
    await executeCommand("inexact.exportTestbench", inWorkspace("bench.v"));
    assert.match(vscode.window.activeTextEditor.document.getText(), /module multiplier6_testbench/);
  });

  it("changes only the selection, and discards without a trace", async () => {
    const editor = await show("adder16.v");
    const original = editor.document.getText();
    const rest = original.indexOf("  full_adder bit3 ");
    editor.selection = new vscode.Selection(
      editor.document.positionAt(original.indexOf("xor")),
      editor.document.positionAt(rest),
    );
    const result = await executeCommand("inexact.approximateSelection", { wce: 1000, effort: 0.2 });
    assert.ok(result.outcome === "smaller" && result.text.includes(original.slice(rest)));
    await executeCommand("inexact.discardPreview");
    await diffsOpen(0);
    assert.equal(editor.document.isDirty, false);
  });

  it("searches by a published method, and verifies a multiplier", async () => {
    await show("multiplier6.blif");
    const options = { budget: "wce=30 med=9", method: "prune", effort: 0.2 };
    const { summary } = await executeCommand("inexact.approximate", options);
    assert.match(summary, /Gates pruned/);
    await executeCommand("inexact.discardPreview");
    await show("multiplier6.blif");
    await executeCommand("inexact.verifyMultiplier");
    assert.match(vscode.window.activeTextEditor.document.getText(), /Correct on all operands/);
  });

  it("keeps a renamed file as it is, and still saves the result", async () => {
    fs.writeFileSync(inWorkspace("old.blif").fsPath, textOf("multiplier6.blif"));
    await show("old.blif");
    const result = await executeCommand("inexact.approximate", { wce: "1%", effort: 0.2 });
    await rename("old.blif", "new.blif");
    assert.equal(await executeCommand("inexact.applyPreview"), false);
    await executeCommand("inexact.savePreview", undefined, inWorkspace("kept.blif"));
    assert.deepEqual(
      [textOf("new.blif"), textOf("kept.blif"), fs.existsSync(inWorkspace("old.blif").fsPath)],
      [textOf("multiplier6.blif"), result.text, false],
    );
  });

  it("ends a search whose file is renamed or closed", async () => {
    fs.writeFileSync(inWorkspace("first.blif").fsPath, textOf("multiplier6.blif"));
    for (const [name, interfere] of [
      ["first.blif", () => rename("first.blif", "second.blif")],
      ["second.blif", () => executeCommand("workbench.action.closeAllEditors")],
    ]) {
      await show(name);
      const { running } = await searching({ seconds: 86_400 });
      await interfere();
      await running;
    }
    assert.equal(textOf("second.blif"), textOf("multiplier6.blif"));
  });

  it("outlives a server that is killed in mid-search, with unsaved text", async () => {
    const editor = await show("multiplier6.blif");
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), "# mine\n"));
    const { running } = await searching({ seconds: 86_400 });
    const { pid } = serverProcess();
    process.kill(pid, "SIGKILL");
    assert.equal(await running, undefined);
    await until(() => !isRunning(pid), "the old server's end");
    const result = await executeCommand("inexact.approximate", { wce: "1%", effort: 0.2 });
    assert.ok(result.text.startsWith("# mine\n") && editor.document.isDirty);
    await executeCommand("inexact.discardPreview");
  });

  it("keeps the result on offer when it cannot be saved", async () => {
    fs.writeFileSync(inWorkspace("locked.blif").fsPath, "# locked", { mode: 0o444 });
    await show("multiplier6.blif");
    await executeCommand("inexact.approximate", { wce: "1%", effort: 0.2 });
    await executeCommand("inexact.savePreview", undefined, inWorkspace("locked.blif"));
    assert.equal(textOf("locked.blif"), "# locked");
    assert.equal(await executeCommand("inexact.applyPreview"), true);
  });
}

/** The entry that the extension host calls. A crashed host exits with 0, so results go to a file. */
export async function run() {
  const mocha = new Mocha({ timeout: 2 * HANG_MS, reporter: "min" });
  const context = {};
  mocha.suite.emit("pre-require", context, "", mocha);
  define(context);
  const results = [];
  await new Promise((resolve) => {
    mocha
      .run(resolve)
      .on("pass", ({ title }) => results.push({ title }))
      .on("fail", ({ title }, error) => results.push({ title, failure: error.stack }));
  });
  save(inWorkspace("results.json").fsPath, JSON.stringify(results));
}
