// A webview panel: its page, its calls, and the subject that it keeps over a reload.
import crypto from "node:crypto";
import fs from "node:fs";
import * as vscode from "vscode";
import {
  type Call,
  type Calls,
  CANCELLED,
  type Events,
  type Message,
  type Opening,
  type ViewKind,
} from "../../webview/messages";
import type { SubjectStore } from "./subject-store";

export type Handlers = {
  [Name in keyof Calls]?: (parameter: Calls[Name][0]) => Calls[Name][1] | Thenable<Calls[Name][1]>;
};

/** Where a panel comes from: a column to open it in, or the editor's own restoring of it. */
export type Origin =
  | { viewColumn: vscode.ViewColumn; preserveFocus?: boolean }
  | { restored: vscode.WebviewPanel; id: string };

export interface PanelServices {
  context: vscode.ExtensionContext;
  store: SubjectStore;
}

const OPTIONS: vscode.WebviewOptions = { enableScripts: true, localResourceRoots: [] };

export class Panel {
  readonly id: string;
  readonly view: vscode.WebviewPanel;
  /** Disposed with the panel. */
  readonly owned: vscode.Disposable[] = [];
  isDisposed = false;
  private running?: vscode.CancellationTokenSource;

  constructor(
    private readonly services: PanelServices,
    private readonly kind: ViewKind,
    title: string,
    origin: Origin,
  ) {
    this.id = "id" in origin ? origin.id : crypto.randomUUID();
    this.view =
      "restored" in origin
        ? origin.restored
        : vscode.window.createWebviewPanel(`inexact.${kind}`, title, origin, {
            ...OPTIONS,
            retainContextWhenHidden: true,
          });
    this.view.iconPath = vscode.Uri.joinPath(services.context.extensionUri, "media/icon.png");
    this.view.onDidDispose(() => {
      this.isDisposed = true;
      this.cancel();
      vscode.Disposable.from(...this.owned).dispose();
      services.store.remove(this.id);
    });
  }

  /** Loads the page, and answers its calls. */
  open(opening: Omit<Opening, "kind" | "id">, handlers: Handlers): void {
    const { webview } = this.view;
    const all: Handlers = { cancel: () => this.cancel(), ...handlers };
    webview.onDidReceiveMessage(async ({ serial, name, parameter }: Call) => {
      try {
        const handler = all[name] as (parameter: unknown) => unknown;
        this.send({ serial, result: await handler(parameter) });
      } catch (error) {
        const isCancelled = error instanceof vscode.CancellationError;
        this.send({ serial, fault: isCancelled ? CANCELLED : (error as Error).message });
      }
    });
    webview.options = OPTIONS;
    webview.html = pageOf(this.services.context, { ...opening, kind: this.kind, id: this.id });
  }

  keep(subject: object): void {
    if (!this.isDisposed) this.services.store.write(this.id, subject);
  }

  tell<Name extends keyof Events>(event: Name, value: Events[Name]): void {
    this.send({ event, value });
  }

  /** Runs the view's long work. The next such work cancels it, as do the user and closing the panel. */
  async exclusively<Result>(
    work: (token: vscode.CancellationToken) => Promise<Result>,
  ): Promise<Result> {
    this.cancel();
    const { token } = (this.running = new vscode.CancellationTokenSource());
    try {
      return await work(token);
    } catch (error) {
      throw token.isCancellationRequested ? new vscode.CancellationError() : error;
    }
  }

  cancel(): void {
    this.running?.cancel();
  }

  private send(message: Message): void {
    if (!this.isDisposed) void this.view.webview.postMessage(message);
  }
}

/** Script and styles are in the page itself, so it loads nothing and appears sooner. */
function pageOf(context: vscode.ExtensionContext, opening: Opening): string {
  const built = (name: string): string =>
    fs.readFileSync(context.asAbsolutePath(`dist/webview/${name}`), "utf8");
  const nonce = crypto.randomBytes(16).toString("hex");
  const policy = `default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style nonce="${nonce}">${built("views.css")}</style>
</head>
<body data-opening="${encodeURIComponent(JSON.stringify(opening))}">
<script nonce="${nonce}">${built(`${opening.kind === "diff" ? "schematic" : opening.kind}.js`)}</script>
</body>
</html>`;
}

/** The column next to a panel's, without making a third. */
export function besides({ view }: Panel): vscode.ViewColumn {
  const column = view.viewColumn ?? vscode.ViewColumn.One;
  return column === vscode.ViewColumn.One ? vscode.ViewColumn.Two : column - 1;
}
