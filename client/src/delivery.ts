// Puts a proposal in its document or in a new file, after the questions that it raises.
import path from "node:path";
import * as vscode from "vscode";
import {
  DELIVER,
  DELIVER_EDITS,
  DELIVER_FILE,
  DELIVER_FOLDER,
  type DeliverParams,
  REFERENCE_COPY,
  STALE,
} from "../../common/protocol/files";
import { columnOf, replaceText } from "./editors";
import { confirm, keepCopy, NETLIST_ENDINGS, saveAs } from "./files";
import { filesOf, originOf, type Proposal, wholeOriginOf } from "./proposal";
import type { Server } from "./server";
import { applyEdits } from "./workspace-edit";

/** `edited`: the document is no longer the text that the proposal may replace. */
export type Outcome = "applied" | "edited" | "declined";

const [RESTATE, ANYWAY] = ["Apply and Change the Budget", "Apply Anyway"];

const FLAT_BUDGET =
  "This bound can only be checked of the RTL, so a flat netlist cannot state it. Use Apply, or approximate without inexact.approximate.flatten.";

export class Delivery {
  /** By the document's URI: the last result that was put in it, and what that was made from. */
  private readonly applied = new Map<string, { original: string; text: string }>();

  constructor(private readonly server: Server) {}

  /**
   * Applies it as one edit. `withBudget` also states the budget, against a copy of the design as it
   * was if no reference is named yet. Throws if another file that the proof read has changed.
   */
  async apply(proposal: Proposal, withBudget: boolean): Promise<Outcome> {
    const { uri, original, directives } = proposal;
    const editor = await vscode.window
      .showTextDocument(uri, { viewColumn: columnOf(uri) })
      .then(undefined, () => undefined);
    if (!editor || !this.mayReplace(proposal, editor.document)) return "edited";
    await this.checkFresh(proposal);
    if (withBudget && proposal.design && !proposal.changes) throw new Error(FLAT_BUDGET);
    const isStated = withBudget || (await askToRestate(proposal));
    if (isStated === undefined) return "declined";
    const needsCopy = withBudget && !proposal.reference;
    if (needsCopy && !(await mayBecomeReference(proposal))) return "declined";
    if (!this.mayReplace(proposal, editor.document)) return "edited";

    const reference = needsCopy ? await this.keepReference(proposal) : undefined;
    const params = this.paramsFor(proposal, isStated ? { reference, directives } : undefined);
    if (!(await this.edit(proposal, editor, params))) return "edited";
    // Another result would not name the new reference.
    if (needsCopy) this.applied.delete(uri.toString());
    else this.applied.set(uri.toString(), { original, text: editor.document.getText() });
    return "applied";
  }

  /** Undefined if the user cancels. A file that states a budget states the one that it now keeps. */
  async save(proposal: Proposal, chosen?: vscode.Uri): Promise<vscode.Uri | undefined> {
    const { uri, languageId, reference, overBudget, directives } = proposal;
    await this.checkFresh(proposal);
    const own = path.posix.extname(uri.path) || (languageId === "blif" ? ".blif" : ".v");
    const budget = reference || overBudget ? { directives } : undefined;
    const isSpread = filesOf(proposal).length > 1;
    const shape = isSpread && !chosen ? await askShape() : "file";
    if (shape !== "file") return shape && this.saveFolder(proposal, budget);
    const hasSystemVerilog = proposal.basis?.inputs.some((input) => /\.svh?$/i.test(input.uri));
    const content = async (target: vscode.Uri): Promise<Buffer> => {
      const params = { ...this.paramsFor(proposal, budget), target: this.server.uriOf(target) };
      const base64 = await this.server.requestWithProgress("Saving", DELIVER_FILE, params);
      return Buffer.from(base64, "base64");
    };
    const endings = [isSpread && hasSystemVerilog ? ".sv" : own, ...NETLIST_ENDINGS];
    return saveAs(this.server, { near: uri, suffix: ".approx", endings, chosen }, content);
  }

  private async saveFolder(
    proposal: Proposal,
    budget: DeliverParams["budget"],
  ): Promise<vscode.Uri | undefined> {
    const defaultUri = vscode.Uri.joinPath(proposal.uri, "..", "approximate");
    const title = "A new folder for the design's files";
    const folder = await vscode.window.showSaveDialog({ defaultUri, title });
    if (!folder) return undefined;
    const params = { ...this.paramsFor(proposal, budget), target: this.server.uriOf(folder) };
    return vscode.Uri.parse(
      await this.server.requestWithProgress("Saving", DELIVER_FOLDER, params),
    );
  }

  /** False if the document is no longer one that the proposal may replace. */
  private async edit(
    proposal: Proposal,
    editor: vscode.TextEditor,
    params: DeliverParams,
  ): Promise<boolean> {
    const { server } = this;
    const mayReplace = (): boolean => this.mayReplace(proposal, editor.document);
    if (proposal.changes) {
      const files = await server.requestWithProgress("Applying", DELIVER_EDITS, params);
      return applyEdits(files, { uri: params.uri, mayReplace });
    }
    const text = await server.requestWithProgress("Applying", DELIVER, params);
    // The editor itself refuses the edit if the document changes between this test and the edit.
    return mayReplace() && replaceText(editor, text);
  }

  /** One result may take the place of another, since no edit of the user's is lost by that. */
  private mayReplace({ original, rivals = [] }: Proposal, document: vscode.TextDocument): boolean {
    const last = this.applied.get(document.uri.toString());
    const texts = [original, ...rivals, ...(last?.original === original ? [last.text] : [])];
    return texts.includes(document.getText());
  }

  /** Before any question, which would else be asked in vain. The server checks again at the end. */
  private async checkFresh(proposal: Proposal): Promise<void> {
    const reason = await this.server.request(STALE, originOf(this.server, proposal));
    if (reason) throw new Error(reason);
  }

  private async keepReference(proposal: Proposal): Promise<string> {
    const { server } = this;
    if (proposal.uri.scheme === "untitled")
      throw new Error("Save the file first: its budget needs a reference file beside it.");
    const origin = wholeOriginOf(server, proposal);
    const copy = await server.requestWithProgress("Copying the design", REFERENCE_COPY, origin);
    return keepCopy(server, proposal.uri, copy);
  }

  private paramsFor(proposal: Proposal, budget: DeliverParams["budget"]): DeliverParams {
    return { ...wholeOriginOf(this.server, proposal), text: proposal.text, budget };
  }
}

async function askShape(): Promise<"folder" | "file" | undefined> {
  const items = [
    {
      shape: "folder",
      label: "A Folder",
      detail: "A copy of the design's files, under their own names",
    },
    { shape: "file", label: "One File", detail: "The whole design, to be compiled alone" },
  ] as const;
  const title = "The result changes other files too. Save it as…";
  return (await vscode.window.showQuickPick(items, { title }))?.shape;
}

/** Whether the file's budget is to become the result's. Undefined if nothing is to be applied. */
async function askToRestate({ overBudget }: Proposal): Promise<boolean | undefined> {
  if (!overBudget) return false;
  const question = "This result does not keep the budget that the file states.";
  const choice = await confirm(question, overBudget, RESTATE, ANYWAY);
  return choice === undefined ? undefined : choice === RESTATE;
}

async function mayBecomeReference({ addsUp }: Proposal): Promise<boolean> {
  if (!addsUp) return true;
  const question = "This file is approximate already, so it is no exact reference.";
  const detail =
    "A budget against it leaves out the error that it has now. To count all of the error, name the exact circuit in a comment 'inexact: reference FILE', and approximate again.";
  return (await confirm(question, detail, "Count From This Text")) !== undefined;
}
