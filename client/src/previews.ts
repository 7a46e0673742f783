import crypto from "node:crypto";
import path from "node:path";
import * as vscode from "vscode";
import { DELIVER, type DeliverParams } from "../../common/protocol/files";
import { PREVIEW_SCHEME } from "../../common/protocol/session";
import { columnOf, replaceText } from "./editors";
import { keepCopy, saveAs } from "./files";
import { plainText } from "./plain-text";
import type { Server } from "./server";

/** A new text for a document, waiting for the user's decision. */
export interface Proposal {
  uri: vscode.Uri;
  languageId: string;
  /** The text that it was made from, and may replace. */
  original: string;
  text: string;
  title: string;
  summary: string;
  reading: string;
  /** The reference that the document names already, and the comments that state the budget. */
  reference?: string;
  directives: string[];
}

const [APPLY, GUARD, SHOW, SAVE] = ["Apply", "Apply With Budget", "Visual Diff", "Save As…"];

/** Shows proposals as diffs, and applies, saves or discards them. */
export class Previews implements vscode.TextDocumentContentProvider, vscode.Disposable {
  /** By the query of their two URIs. */
  private readonly proposals = new Map<string, Proposal>();
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(
    PREVIEW_SCHEME,
    this,
  );

  constructor(private readonly server: Server) {}

  dispose(): void {
    this.registration.dispose();
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    const proposal = this.proposals.get(uri.query);
    if (!proposal) return "This preview has expired.";
    return uri.path.startsWith("/exact/") ? proposal.original : proposal.text;
  }

  /** Keeps a proposal without showing it. The other methods know it by the URI. */
  hold(proposal: Proposal): vscode.Uri {
    const query = crypto.randomUUID();
    this.proposals.set(query, proposal);
    return vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: "/", query });
  }

  async open(proposal: Proposal): Promise<void> {
    const { query } = this.hold(proposal);
    const name = path.posix.basename(proposal.uri.path);
    const [left, right] = await Promise.all(
      ["exact", "approximate"].map(async (side) => {
        const uri = vscode.Uri.from({ scheme: PREVIEW_SCHEME, path: `/${side}/${name}`, query });
        await vscode.languages.setTextDocumentLanguage(
          await vscode.workspace.openTextDocument(uri),
          proposal.languageId,
        );
        return uri;
      }),
    );
    await vscode.commands.executeCommand("vscode.diff", left, right, `${name}: ${proposal.title}`, {
      preview: false,
    });
    const commands = {
      [APPLY]: "applyPreview",
      [GUARD]: "applyPreviewWithBudget",
      [SAVE]: "savePreview",
      [SHOW]: "showVisualDiff",
    };
    void vscode.window
      .showInformationMessage(
        plainText(`${proposal.summary} Outputs: ${proposal.reading}.`),
        APPLY,
        GUARD,
        SHOW,
        SAVE,
      )
      .then(
        (choice) => choice && vscode.commands.executeCommand(`inexact.${commands[choice]}`, right),
      );
  }

  /**
   * Applies it as one edit, unless the document has changed since. Returns whether it did.
   * `withBudget` also states the budget, against a copy of the old text if no reference is named yet.
   */
  async apply(uri: vscode.Uri | undefined, withBudget: boolean): Promise<boolean> {
    const [key, proposal] = this.find(uri);
    const editor = await vscode.window
      .showTextDocument(proposal.uri, { viewColumn: columnOf(proposal.uri) })
      .then(undefined, () => undefined);
    let { text } = proposal;
    if (withBudget && editor?.document.getText() === proposal.original) {
      const reference =
        proposal.reference ?? (await keepCopy(this.server, proposal.uri, proposal.original));
      text = await this.deliver(proposal, proposal.uri, {
        reference,
        directives: proposal.directives,
      });
    }
    // The editor itself refuses the edit if the document changes between this test and the edit.
    const applied =
      editor?.document.getText() === proposal.original && (await replaceText(editor, text));
    if (applied) {
      await this.close(key);
    } else {
      const message =
        "The file has changed since it was approximated, so the result was not applied over it.";
      void vscode.window
        .showWarningMessage(message, SAVE)
        .then(
          (choice) =>
            choice &&
            vscode.commands.executeCommand(
              "inexact.savePreview",
              vscode.Uri.from({ scheme: PREVIEW_SCHEME, query: key }),
            ),
        );
    }
    return applied;
  }

  async save(uri?: vscode.Uri, given?: unknown): Promise<void> {
    const [key, proposal] = this.find(uri);
    const ending = `.approx${path.posix.extname(proposal.uri.path)}`;
    const target = await saveAs(
      this.server,
      proposal.uri,
      ending,
      (chosen) => this.deliver(proposal, chosen),
      given instanceof vscode.Uri ? given : undefined,
    );
    if (!target) return;
    await this.close(key);
    await vscode.window.showTextDocument(target);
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

  private deliver(
    { uri, languageId, text }: Proposal,
    target: vscode.Uri,
    budget?: DeliverParams["budget"],
  ): Promise<string> {
    const { server } = this;
    const params = {
      uri: server.uriOf(uri),
      languageId,
      text,
      target: server.uriOf(target),
      budget,
    };
    return server.request(DELIVER, params);
  }

  private async close(key: string): Promise<void> {
    const tabs = vscode.window.tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(
        ({ input }) => input instanceof vscode.TabInputTextDiff && input.modified.query === key,
      );
    await vscode.window.tabGroups.close(tabs);
    this.proposals.delete(key);
  }
}
