// The visual diff and the error report. There is one of each, and each leads to the other.
import * as vscode from "vscode";
import { FIND, REPORT, SCENE } from "../../../common/protocol/views";
import type { ComparisonAction } from "../../webview/messages";
import type { Reports } from "../reports";
import type { Server } from "../server";
import type { ComparisonKind, ComparisonSubject } from "./comparison-subject";
import { fileName } from "./documents";
import { exportComparison } from "./export";
import { besides, type Handlers, type Origin, Panel, type PanelServices } from "./panel";

export class ComparisonViews {
  private readonly shown = new Map<ComparisonKind, { panel: Panel; subject: ComparisonSubject }>();

  constructor(private readonly services: PanelServices & { server: Server; reports: Reports }) {}

  panels(): Panel[] {
    return [...this.shown.values()].map(({ panel }) => panel);
  }

  /** Takes the place of the last view of this kind, or else opens in `viewColumn`. */
  show(
    kind: ComparisonKind,
    subject: ComparisonSubject,
    viewColumn: vscode.ViewColumn,
    input?: Record<string, string>,
  ): void {
    const last = this.shown.get(kind);
    const old = last?.panel.isDisposed ? undefined : last?.panel;
    if (old && last?.subject.comparison.id === subject.comparison.id) {
      old.view.reveal();
      if (input) old.tell("input", input);
      return;
    }
    this.open(kind, subject, { viewColumn: old?.view.viewColumn ?? viewColumn }, input);
    old?.view.dispose();
  }

  open(
    kind: ComparisonKind,
    subject: ComparisonSubject,
    origin: Origin,
    input?: Record<string, string>,
  ): void {
    const { comparison, heading, preview } = subject;
    const title = `${kind === "diff" ? "Changes in" : "Error of"} ${fileName(comparison.uri)}`;
    const panel = new Panel(this.services, kind, title, origin);
    const isProposal = preview !== undefined && !("restored" in origin);
    panel.open({ heading, isProposal, input }, this.handlers(panel, subject));
    panel.keep(subject);
    this.shown.set(kind, { panel, subject });
  }

  private handlers(panel: Panel, subject: ComparisonSubject): Handlers {
    const { server, reports } = this.services;
    const { comparison, heading } = subject;
    return {
      scene: (framing) =>
        panel.exclusively((token) => server.request(SCENE, { comparison, framing }, token)),
      find: (text) => server.request(FIND, { comparison, text }),
      export: () => exportComparison(server, comparison),
      report: async () => {
        subject.report ??= await panel.exclusively((token) =>
          server.request(REPORT, { comparison }, token),
        );
        panel.keep(subject);
        return subject.report;
      },
      showText: () => reports.show(panel.view.title, `${heading}\n\n${subject.report?.text}\n`),
      showValues: (input) => this.show("diff", subject, besides(panel), input),
      act: ({ action }) => this.act(action, subject, besides(panel)),
    };
  }

  private act(
    action: ComparisonAction,
    subject: ComparisonSubject,
    column: vscode.ViewColumn,
  ): void {
    if (action === "diff" || action === "report") return this.show(action, subject, column);
    const command = action === "apply" ? "inexact.applyPreview" : "inexact.savePreview";
    void vscode.commands.executeCommand(command, vscode.Uri.parse(subject.preview ?? "", true));
  }
}
