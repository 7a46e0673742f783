import * as vscode from "vscode";
import { HEAT_LEVELS } from "../../common/status";
import type { Server } from "./server";

/** Blue to red, which stays apart under the common colour blindnesses. The bars widen as well. */
const COLOURS = ["#3d7fc4", "#74b3d6", "#e3c24f", "#ef8a3c", "#d7382f"];

function markType(level: number): vscode.TextEditorDecorationType {
  const bar = `<rect x="3" y="2" width="${2 + level * 2}" height="12" rx="1" fill="${COLOURS[level]}"/>`;
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">${bar}</svg>`;
  return vscode.window.createTextEditorDecorationType({
    gutterIconPath: vscode.Uri.parse(
      `data:image/svg+xml;base64,${Buffer.from(icon).toString("base64")}`,
    ),
    gutterIconSize: "contain",
    overviewRulerColor: COLOURS[level],
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });
}

/** Shows each gate's weight as a bar in the gutter and a mark in the overview ruler. */
export class HeatMarks implements vscode.Disposable {
  private readonly types = Array.from({ length: HEAT_LEVELS }, (_, level) => markType(level));
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.listeners = [
      server.onStatus((status) => this.draw(status.uri)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration("inexact") && this.draw(),
      ),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.types, ...this.listeners).dispose();
  }

  private draw(only?: string): void {
    const show = vscode.workspace.getConfiguration("inexact").get("weights.show");
    for (const editor of vscode.window.visibleTextEditors) {
      if (only !== undefined && this.server.uriOf(editor.document) !== only) continue;
      const status = this.server.statusOf(editor.document);
      // The old marks move with the text, and stand until the new ones are known.
      const isPending =
        status?.version !== editor.document.version ||
        (status.state === "analysing" && !status.heat);
      if (show && isPending) continue;
      this.types.forEach((type, level) => {
        const lines = (show ? status?.heat?.[level] : undefined) ?? [];
        editor.setDecorations(
          type,
          lines.map((line) => new vscode.Range(line, 0, line, 0)),
        );
      });
    }
  }
}
