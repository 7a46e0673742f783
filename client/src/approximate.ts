import * as vscode from "vscode";
import {
  APPROXIMATE,
  type ApproximateParams,
  type ApproximateResult,
  type GivenSearchOptions,
} from "../../common/protocol/approximation";
import { askBudget, askSearch } from "./approximate-questions";
import { activeNetlist } from "./editors";
import type { Previews } from "./previews";
import type { Server } from "./server";

/** What a key binding or another extension may pass, in place of being asked. */
interface Options extends GivenSearchOptions {
  /** The file, if it is not the active editor's. */
  uri?: string;
  /** `100`, `1%` or `wce=100 er=0.3`. */
  budget?: string;
  wce?: string | number;
  region?: string[];
  seconds?: number;
}

/** `ask`: the whole circuit, by a method and for an objective that the user picks first. */
export type Scope = "circuit" | "selection" | "ask";

let runs = 0;

/** Asks for a budget, runs the search, and offers the result as a diff. */
export async function approximate(
  server: Server,
  previews: Previews,
  scope: Scope,
  given: unknown,
): Promise<ApproximateResult | undefined> {
  // A menu passes the file's Uri, which is the active editor's anyway.
  const options = (given instanceof vscode.Uri ? {} : (given ?? {})) as Options;
  const { uri: named, budget: stated, wce, region, seconds: time, ...chosen } = options;
  const document = named
    ? await vscode.workspace.openTextDocument(vscode.Uri.parse(named))
    : activeNetlist().document;
  const selections = scope === "selection" ? selectedRanges() : undefined;
  const [uri, version, original] = [server.uriOf(document), document.version, document.getText()];
  const picked = scope === "ask" ? await askSearch() : chosen;
  const budget = picked && (stated ?? wce?.toString() ?? (await askBudget(server, uri)));
  if (budget === undefined) return undefined;

  const seconds =
    time ?? vscode.workspace.getConfiguration("inexact").get<number>("approximate.seconds");
  const params = { uri, version, budget, seconds, selections, region, search: picked, run: ++runs };
  const { result, cancelled } = await search(server, params);
  const review = (): Promise<void> =>
    previews.open({ uri: document.uri, languageId: document.languageId, original, ...result });
  if (result.outcome !== "smaller") {
    if (!cancelled) void vscode.window.showInformationMessage(result.summary);
  } else if (cancelled) {
    const message = `Stopped early. ${result.summary}`;
    void vscode.window
      .showInformationMessage(message, "Review")
      .then((choice) => choice && review());
  } else {
    await review();
  }
  return result;
}

function selectedRanges(): ApproximateParams["selections"] {
  const selections = activeNetlist().selections.filter((selection) => !selection.isEmpty);
  if (selections.length === 0) throw new Error("Select the gates that may change first.");
  return selections.map(({ start, end }) => ({
    start: { line: start.line, character: start.character },
    end: { line: end.line, character: end.character },
  }));
}

function search(
  server: Server,
  params: ApproximateParams,
): Thenable<{ result: ApproximateResult; cancelled: boolean }> {
  const notification = {
    location: vscode.ProgressLocation.Notification,
    title: "Approximating",
    cancellable: true,
  };
  return vscode.window.withProgress(notification, async (progress, token) => {
    // The editor merges reports that come close together, so a tick without the message erases it.
    let message: string | undefined;
    const show = (news: string): void => {
      message = news;
      progress.report({ message });
    };
    const listeners = [
      server.onProgress((news) => news.run === params.run && show(news.message)),
      server.onReading(({ uri, stage }) => uri === params.uri && show(stage)),
    ];
    const tickMs = 250;
    const timer = setInterval(
      () => progress.report({ message, increment: tickMs / 10 / (params.seconds ?? 10) }),
      tickMs,
    );
    try {
      const result = await server.request(APPROXIMATE, params, token);
      return { result, cancelled: token.isCancellationRequested };
    } finally {
      clearInterval(timer);
      for (const listener of listeners) listener.dispose();
    }
  });
}
