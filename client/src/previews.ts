import crypto from "node:crypto";
import * as vscode from "vscode";
import { ADDS_UP } from "../../common/approximation-text";
import { PREVIEW_SCHEME } from "../../common/protocol/session";
import { Delivery } from "./delivery";
import { columnWhere } from "./editors";
import { showSaved } from "./files";
import { plainText } from "./plain-text";
import { filesOf, type Proposal } from "./proposal";
import type { Server } from "./server";
import { diffTabsOf, StaleMarks } from "./stale-marks";
import { fileName } from "./views/documents";
import { saveTogether } from "./workspace-edit";

const [APPLY, GUARD, SHOW, SAVE] = ["Apply", "Apply With Budget", "Visual Diff", "Save As…"];
const SUMMARY = "/summary/Summary.txt";

/** Shows proposals as diffs, and applies, saves or discards them. */
export class Previews implements vscode.TextDocumentContentProvider, vscode.Disposable {
  /** By the query of their two URIs. */
  private readonly proposals = new Map<string, Proposal>();
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(
    PREVIEW_SCHEME,
    this,
  );

  private readonly delivery: Delivery;
  private readonly marks: StaleMarks;
  /** The applications under way, by key, so that a double click applies once. */
  private readonly applying = new Map<string, Promise<boolean>>();

  constructor(server: Server) {
    this.delivery = new Delivery(server);
    this.marks = new StaleMarks(server);
  }

  dispose(): void {
    this.registration.dispose();
    this.marks.dispose();
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    const proposal = this.proposals.get(uri.query);
    if (!proposal) return "This preview has expired.";
    if (uri.path === SUMMARY) return proposal.account ?? "";
    // The proposal's own document has no number.
    const [, side, number = 0] = /^\/(\w+)\/(?:(\d+)\/)?/.exec(uri.path) ?? [];
    const { original, text } = filesOf(proposal)[Number(number)];
    return side === "exact" ? original : text;
  }

  /** Keeps a proposal without showing it. The other methods know it by the URI. */
  hold(proposal: Proposal): vscode.Uri {
    const query = crypto.randomUUID();
    this.proposals.set(query, proposal);
    return vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: "/", query });
  }

  async open(proposal: Proposal): Promise<void> {
    const { query } = this.hold(proposal);
    const held = vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: "/", query });
    const files = [...filesOf(proposal).entries()];
    const changed = files.filter(([, { original, text }]) => text !== original);
    // The last one opened is the one in sight.
    for (const [number, { uri }] of (changed.length > 0 ? changed : files).reverse())
      await showDiff(proposal, held, number, fileName(uri));
    this.marks.watch(query, proposal);
    if (proposal.account) await showSummary(held);
    const commands = {
      [APPLY]: "applyPreview",
      [GUARD]: "applyPreviewWithBudget",
      [SAVE]: "savePreview",
      [SHOW]: "showVisualDiff",
    };
    const { summary, reading, addsUp } = proposal;
    void vscode.window[addsUp ? "showWarningMessage" : "showInformationMessage"](
      plainText(`${addsUp ? `${ADDS_UP} ` : ""}${summary} Outputs: ${reading}.`),
      APPLY,
      GUARD,
      ...(proposal.design ? [] : [SHOW]),
      SAVE,
    ).then(
      (choice) => choice && vscode.commands.executeCommand(`inexact.${commands[choice]}`, held),
    );
  }

  /** Applies it as one edit, unless the design has changed since. Returns whether it did. */
  apply(uri: vscode.Uri | undefined, withBudget: boolean): Promise<boolean> {
    const [key, proposal] = this.find(uri);
    const applying =
      this.applying.get(key) ??
      this.applyOnce(key, proposal, withBudget).finally(() => this.applying.delete(key));
    this.applying.set(key, applying);
    return applying;
  }

  async save(uri?: vscode.Uri, given?: unknown): Promise<void> {
    const [key, proposal] = this.find(uri);
    const chosen = given instanceof vscode.Uri ? given : undefined;
    const target = await this.delivery.save(proposal, chosen);
    if (!target) return;
    await this.close(key);
    // Binary AIGER has no text to show.
    if (/\.aig$/i.test(target.path)) showSaved(target);
    else await vscode.window.showTextDocument(target);
  }

  discard(uri?: vscode.Uri): Promise<void> {
    return this.close(this.find(uri)[0]);
  }

  /** The proposal of this URI, else of the active diff, else the latest. */
  find(uri?: vscode.Uri): [string, Proposal] {
    const named = [uri, vscode.window.activeTextEditor?.document.uri].find(
      (one) => one?.scheme === PREVIEW_SCHEME,
    );
    const key = named?.query ?? [...this.proposals.keys()].at(-1) ?? "";
    const proposal = this.proposals.get(key);
    if (!proposal)
      throw new Error(
        "There is no approximation waiting: it was already applied, saved or discarded.",
      );
    return [key, proposal];
  }

  private async applyOnce(key: string, proposal: Proposal, withBudget: boolean): Promise<boolean> {
    const outcome = await this.delivery.apply(proposal, withBudget);
    if (outcome === "applied") await this.close(key);
    if (outcome === "applied" && filesOf(proposal).length > 1) void offerToSave(proposal);
    if (outcome === "edited") {
      const message =
        "The file has changed since it was approximated, so the result was not applied over it.";
      const held = vscode.Uri.from({ scheme: PREVIEW_SCHEME, query: key });
      void vscode.window
        .showWarningMessage(message, SAVE)
        .then((choice) => choice && vscode.commands.executeCommand("inexact.savePreview", held));
    }
    return outcome === "applied";
  }

  private async close(key: string): Promise<void> {
    this.marks.unwatch(key);
    const summaries = vscode.window.tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.query === key);
    await vscode.window.tabGroups.close([...diffTabsOf(key), ...summaries]);
    this.proposals.delete(key);
  }
}

async function showDiff(
  { languageId, title }: Proposal,
  held: vscode.Uri,
  number: number,
  name: string,
): Promise<void> {
  const [left, right] = await Promise.all(
    ["exact", "approximate"].map(async (side) => {
      const uri = held.with({ path: `/${side}/${number > 0 ? `${number}/` : ""}${name}` });
      const document = await vscode.workspace.openTextDocument(uri);
      await vscode.languages.setTextDocumentLanguage(document, languageId);
      return uri;
    }),
  );
  const options = { preview: false };
  await vscode.commands.executeCommand("vscode.diff", left, right, `${name}: ${title}`, options);
}

/** Below the diffs, since both it and they need the window's width. */
async function showSummary(held: vscode.Uri): Promise<void> {
  const isSummary = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.path === SUMMARY;
  const viewColumn = columnWhere(({ tabs }) => tabs.some(isSummary));
  const isNew = viewColumn === undefined;
  if (isNew) await vscode.commands.executeCommand("workbench.action.newGroupBelow");
  const options = { viewColumn, preserveFocus: !isNew, preview: false };
  await vscode.window.showTextDocument(held.with({ path: SUMMARY }), options);
  if (isNew) await vscode.commands.executeCommand("workbench.action.focusAboveGroup");
}

/** The bound holds of the changed files together, and a simulator reads them from the disk. */
async function offerToSave({ changes = [] }: Proposal): Promise<void> {
  const names = changes.map(({ uri }) => fileName(uri)).join(", ");
  const message = plainText(`Changed ${names}. One undo takes it all back.`);
  if (!(await vscode.window.showInformationMessage(message, "Save Them"))) return;
  await saveTogether(changes.map(({ uri }) => vscode.Uri.parse(uri)));
}
