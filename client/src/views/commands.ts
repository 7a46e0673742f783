// The commands that open the views, and the restoring of views after a reload.
import * as vscode from "vscode";
import type { SweepOptions } from "../../../common/protocol/approximation";
import { PREVIEW_SCHEME } from "../../../common/protocol/session";
import { MENU_ACTIONS, type ViewKind } from "../../webview/messages";
import { activeNetlist } from "../editors";
import type { Commands, Services } from "../services";
import { type ComparisonSubject, subjectOfProposal } from "./comparison-subject";
import { ComparisonViews } from "./comparison-views";
import { type ExplorerSubject, ExplorerView } from "./explorer-view";
import { exportDrawing, type ExportOptions } from "./export";
import type { Origin, Panel } from "./panel";
import { askComparison, askSweep } from "./questions";
import { type SchematicSubject, SchematicView } from "./schematic-view";

const EXPIRED = `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="default-src 'none'">
<p>This view could not be restored. Close it, and run its command again.</p>`;

export function viewCommands(given: Services): Commands {
  const { context, server, previews, reports, store } = given;
  const comparisons = new ComparisonViews(given);
  const services = { ...given, comparisons };
  /** By the document's URI. */
  const schematics = new Map<string, Panel>();

  const openSchematic = (subject: SchematicSubject, origin: Origin): void => {
    const { panel } = new SchematicView(services, subject, origin);
    schematics.set(subject.uri, panel);
    panel.view.onDidDispose(() => schematics.delete(subject.uri));
  };

  const restoring = <Subject>(
    kind: ViewKind,
    open: (subject: Subject, origin: Origin) => unknown,
  ): vscode.Disposable =>
    vscode.window.registerWebviewPanelSerializer(`inexact.${kind}`, {
      async deserializeWebviewPanel(restored, state?: { id?: string }) {
        const id = state?.id ?? "";
        const subject = store.read<Subject>(id);
        if (subject) open(subject, { restored, id });
        else restored.webview.html = EXPIRED;
      },
    });
  context.subscriptions.push(
    restoring("schematic", openSchematic),
    restoring<ComparisonSubject>("diff", (...opening) => comparisons.open("diff", ...opening)),
    restoring<ComparisonSubject>("report", (...opening) => comparisons.open("report", ...opening)),
    restoring<ExplorerSubject>("explorer", (...opening) => new ExplorerView(services, ...opening)),
  );

  /** Of a waiting approximation if one is named or active, and else of the active netlist. */
  const compare = async (kind: "diff" | "report", named?: unknown): Promise<void> => {
    const uri = named instanceof vscode.Uri ? named : vscode.window.activeTextEditor?.document.uri;
    if (uri?.scheme === PREVIEW_SCHEME) {
      const subject = subjectOfProposal(previews.find(uri)[1], uri);
      return comparisons.show(kind, subject, vscode.ViewColumn.Active);
    }
    const subject = await askComparison(server, named);
    if (subject) comparisons.show(kind, subject, vscode.ViewColumn.Beside);
  };

  const documentOf = async (named: unknown): Promise<vscode.TextDocument> =>
    named instanceof vscode.Uri
      ? vscode.workspace.openTextDocument(named)
      : activeNetlist().document;

  const menu = MENU_ACTIONS.map((action) => [
    `inexact.schematic.${action}`,
    ({ panelId }: { panelId?: string } = {}) => {
      const panels = [...schematics.values(), ...comparisons.panels()];
      panels.find(({ id }) => id === panelId)?.tell("menu", action);
    },
  ]);

  return {
    ...Object.fromEntries(menu),
    "inexact.openPreview": async (named?: unknown) => {
      const document = await documentOf(named);
      const uri = document.uri.toString();
      await server.settleTop(document);
      const open = schematics.get(uri);
      if (open) open.view.reveal(undefined, true);
      else openSchematic({ uri }, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
    },
    "inexact.showVisualDiff": (named?: unknown) => compare("diff", named),
    "inexact.showErrorReport": (named?: unknown) => compare("report", named),
    "inexact.compare": (named?: unknown) => compare("report", named),
    "inexact.exportDrawing": (named?: vscode.Uri, more?: vscode.Uri[] | ExportOptions) =>
      exportDrawing(server, reports, named, more),
    "inexact.exploreTradeOffs": async (named?: vscode.Uri | Partial<SweepOptions>) => {
      const document = await documentOf(named);
      const stated = named instanceof vscode.Uri ? undefined : named;
      const options = stated
        ? { ...stated, metric: stated.metric ?? "wce", budgets: stated.budgets?.map(String) }
        : await askSweep(server, document);
      if (!options) return;
      const subject: ExplorerSubject = {
        uri: document.uri.toString(),
        languageId: document.languageId,
        original: document.getText(),
        metric: options.metric,
        budgets: [],
        points: [],
        failures: [],
        state: "running",
      };
      const view = new ExplorerView(services, subject, { viewColumn: vscode.ViewColumn.Beside });
      await view.run(document, options, !stated);
    },
  };
}
