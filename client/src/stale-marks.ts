// Marks a waiting result as soon as a file changes that its proof read.
import path from "node:path";
import * as vscode from "vscode";
import { STALE } from "../../common/protocol/files";
import { PREVIEW_SCHEME } from "../../common/protocol/session";
import { plainText } from "./plain-text";
import { originOf, type Proposal } from "./proposal";
import type { Server } from "./server";

/** Waits this long after a change, since another is likely to follow. */
const QUIET_MS = 300;

export class StaleMarks implements vscode.FileDecorationProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeFileDecorations = this.changed.event;
  /** By the key of the proposal, which is the query of its URIs. */
  private readonly watched = new Map<string, { listeners: vscode.Disposable; reason?: string }>();
  private readonly registration = vscode.window.registerFileDecorationProvider(this);

  constructor(private readonly server: Server) {}

  dispose(): void {
    for (const key of this.watched.keys()) this.unwatch(key);
    this.registration.dispose();
  }

  provideFileDecoration({ scheme, query }: vscode.Uri): vscode.FileDecoration | undefined {
    const reason = scheme === PREVIEW_SCHEME ? this.watched.get(query)?.reason : undefined;
    if (!reason) return undefined;
    return new vscode.FileDecoration("!", reason, new vscode.ThemeColor("list.warningForeground"));
  }

  watch(key: string, proposal: Proposal): void {
    const inputs = (proposal.basis?.inputs ?? []).map(({ uri }) => vscode.Uri.parse(uri));
    let timer: NodeJS.Timeout | undefined;
    const later = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => void this.check(key, proposal), QUIET_MS);
    };
    const names = new Set(inputs.map(String));
    const touched = (uri: vscode.Uri): unknown => names.has(uri.toString()) && later();
    const folders = new Set(inputs.map((uri) => vscode.Uri.joinPath(uri, "..").toString()));
    const watchers = [...folders].flatMap((folder) => {
      const pattern = new vscode.RelativePattern(vscode.Uri.parse(folder), "*");
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      const events = [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete];
      return [watcher, ...events.map((event) => event(touched))];
    });
    const listeners = vscode.Disposable.from(
      ...watchers,
      vscode.workspace.onDidChangeTextDocument(({ document }) => touched(document.uri)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => touched(uri)),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration("inexact.design", proposal.uri) && later(),
      ),
      { dispose: () => clearTimeout(timer) },
    );
    this.watched.set(key, { listeners });
    // A file may have changed during the search.
    later();
  }

  unwatch(key: string): void {
    this.watched.get(key)?.listeners.dispose();
    this.watched.delete(key);
  }

  private async check(key: string, proposal: Proposal): Promise<void> {
    const { server } = this;
    // A diff that the user has closed is nothing to warn of.
    if (diffTabsOf(key).length === 0) return this.unwatch(key);
    const reason = await server.request(STALE, originOf(server, proposal)).catch(() => null);
    const entry = this.watched.get(key);
    if (!entry || (reason ?? undefined) === entry.reason) return;
    const isNews = reason && !entry.reason;
    entry.reason = reason ?? undefined;
    this.changed.fire(undefined);
    const name = path.posix.basename(proposal.uri.path);
    if (!isNews) return;
    const message = plainText(`The approximation of ${name} is out of date. ${reason}`);
    const held = vscode.Uri.from({ scheme: PREVIEW_SCHEME, query: key });
    if (await vscode.window.showWarningMessage(message, "Discard"))
      await vscode.commands.executeCommand("inexact.discardPreview", held);
  }
}

export function diffTabsOf(key: string): vscode.Tab[] {
  return vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(
      ({ input }) => input instanceof vscode.TabInputTextDiff && input.modified.query === key,
    );
}
