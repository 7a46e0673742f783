import path from "node:path";
import * as vscode from "vscode";
import { approximate } from "./approximate";
import { designCommands } from "./design/commands";
import { columnWhere } from "./editors";
import { exportTestbench, saveWaveforms, showInputSequence } from "./error-commands";
import { HeatMarks } from "./heat-marks";
import { multiplierCommands } from "./multiplier-commands";
import { showGateNetlist, simplify } from "./netlist-commands";
import { Previews } from "./previews";
import { Reports } from "./reports";
import { Server } from "./server";
import { type Commands, showingErrors } from "./services";
import { StatusBar } from "./status-bar";
import { viewCommands } from "./views/commands";
import { SubjectStore } from "./views/subject-store";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = (server = new Server(context));
  const previews = new Previews(started);
  const reports = new Reports();
  const store = new SubjectStore(path.join(context.globalStorageUri.fsPath, "views"));
  const services = { context, server: started, previews, reports, store };
  const commands: Commands = {
    "inexact.approximate": (options?: unknown) => approximate(services, "circuit", options),
    "inexact.approximateWith": () => approximate(services, "ask", {}),
    "inexact.approximateSelection": (options?: unknown) =>
      approximate(services, "selection", options),

    ...designCommands(services),
    ...multiplierCommands(services),
    "inexact.simplify": () => simplify(started),
    "inexact.showGateNetlist": (uri?: vscode.Uri) => showGateNetlist(started, uri),
    "inexact.toggleWeights": toggleWeights,
    "inexact.openExample": (name?: unknown) => openExample(context, name),
    "inexact.applyPreview": (uri?: vscode.Uri) => previews.apply(uri, false),
    "inexact.applyPreviewWithBudget": (uri?: vscode.Uri) => previews.apply(uri, true),
    "inexact.exportTestbench": (target?: unknown) => exportTestbench(started, target),
    "inexact.showInputSequence": () => showInputSequence(services),
    "inexact.saveWaveforms": (target?: unknown) => saveWaveforms(started, target),
    "inexact.savePreview": (uri?: vscode.Uri, target?: unknown) => previews.save(uri, target),
    "inexact.discardPreview": (uri?: vscode.Uri) => previews.discard(uri),
    ...viewCommands(services),
  };
  context.subscriptions.push(
    previews,
    reports,
    new HeatMarks(started),
    new StatusBar(started),
    ...Object.entries(commands).map(([id, run]) =>
      vscode.commands.registerCommand(id, showingErrors(run)),
    ),
  );
}

export function deactivate(): Promise<void> | undefined {
  return server?.stop();
}

/** As a new buffer, so that the installed file stays as it is. */
async function openExample(
  { extensionUri }: vscode.ExtensionContext,
  kind: unknown,
): Promise<void> {
  const [name, language] = kind === "rtl" ? ["filter.v", "verilog"] : ["multiplier6.blif", "blif"];
  const file = vscode.Uri.joinPath(extensionUri, "examples", name);
  const content = Buffer.from(await vscode.workspace.fs.readFile(file)).toString();
  const document = await vscode.workspace.openTextDocument({ language, content });
  // The walkthrough makes an empty group beside itself, and may take the focus back from it.
  const empty = columnWhere(({ tabs }) => tabs.length === 0);
  await vscode.window.showTextDocument(document, empty);
}

async function toggleWeights(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("inexact");
  const isLocal = settings.inspect("weights.show")?.workspaceValue !== undefined;
  await settings.update("weights.show", !settings.get("weights.show"), !isLocal);
}
