import * as vscode from "vscode";
import {
  APPROXIMATE,
  type ApproximateParams,
  type ApproximateResult,
  type GivenSearchOptions,
} from "../../common/protocol/approximation";
import { askBudget, askReading, askSearch } from "./approximate-questions";
import { askAdvice, complete, cyclesOffer, offersOf } from "./design-questions";
import { activeNetlist } from "./editors";
import { plainText } from "./plain-text";
import type { Server } from "./server";
import { type Services, showingErrors } from "./services";
import { fileName } from "./views/documents";

/** What a key binding or another extension may pass, in place of being asked. */
interface Options extends GivenSearchOptions {
  /** The file, if it is not the active editor's. */
  uri?: string;
  /** `100`, `1%` or `wce=100 er=0.3`. */
  budget?: string;
  wce?: string | number;
  region?: string[];
  /** What behavioural Verilog is read with, and its result states: `cycles 64`. */
  directives?: string[];
  seconds?: number;
}

/** `ask`: the whole circuit, by a method and for an objective that the user picks first. */
export type Scope = "circuit" | "selection" | "ask";

let runs = 0;

/** Asks for a budget, runs the search, and offers the result as a diff. */
export async function approximate(
  services: Services,
  scope: Scope,
  given: unknown,
): Promise<ApproximateResult | undefined> {
  const { server } = services;
  // A menu passes the file's Uri, which is the active editor's anyway.
  const options = (given instanceof vscode.Uri ? {} : (given ?? {})) as Options;
  const { uri: named, budget: stated, wce, region, directives, seconds: time, ...chosen } = options;
  const document = named
    ? await vscode.workspace.openTextDocument(vscode.Uri.parse(named))
    : activeNetlist().document;
  const selections = scope === "selection" ? selectedRanges(server) : undefined;
  const [uri, version, original] = [server.uriOf(document), document.version, document.getText()];
  const picked = scope === "ask" ? await askSearch() : chosen;
  if (!picked) return undefined;
  const reading = { uri, selections, search: picked, accepted: directives };
  let [budget, accepted] = [stated ?? wce?.toString(), directives];
  const mayAsk = budget === undefined;
  if (mayAsk) {
    const read = await askReading(server, reading);
    budget = read && (await askBudget(server, read.params, read.description));
    accepted = read?.params.accepted;
  }
  if (budget === undefined) return undefined;

  const seconds =
    time ?? vscode.workspace.getConfiguration("inexact").get<number>("approximate.seconds");
  const params = { ...reading, version, budget, seconds, region, accepted };
  return run(services, { document, original, mayAsk }, params);
}

/** What stays the same when a design is approximated again with more directives. */
interface Attempt {
  document: vscode.TextDocument;
  original: string;
  /** A caller that gives the budget is not held up by questions. */
  mayAsk: boolean;
}

async function run(
  services: Services,
  attempt: Attempt,
  params: Omit<ApproximateParams, "run">,
): Promise<ApproximateResult> {
  const { server, previews, reports } = services;
  const { document, original, mayAsk } = attempt;
  const { result, cancelled } = await search(server, { ...params, run: ++runs });
  const { uri, accepted = [] } = params;
  const again = (more: string[]): Promise<ApproximateResult> =>
    run(services, attempt, { ...params, accepted: [...accepted, ...more] });
  const offers = offersOf(result.design);
  const count = cyclesOffer(result.design);
  const cycles =
    count && mayAsk && !cancelled && (await complete(server, { uri, accepted }, count));
  if (cycles) return again([cycles]);

  const review = (): Promise<void> =>
    previews.open({ uri: document.uri, languageId: document.languageId, original, ...result });
  const advise = async (): Promise<unknown> => {
    const more = await askAdvice(server, { uri, accepted }, offers);
    return more.length > 0 && again(more);
  };
  const advice = offers.length > 0 ? { "Show Directives…": advise } : {};
  if (result.outcome !== "smaller") {
    if (cancelled) return result;
    if (result.account) await reports.show(`Summary of ${fileName(uri)}`, result.account);
    offer(result.summary, advice);
  } else if (cancelled) {
    offer(`Stopped early. ${result.summary}`, { Review: review });
  } else {
    await review();
    if (offers.length > 0) offer(`A directive could free more. ${offers[0].reason}`, advice);
  }
  return result;
}

/** A notification whose buttons act after the command has ended. */
function offer(message: string, actions: Record<string, (() => unknown) | undefined>): void {
  void vscode.window
    .showInformationMessage(plainText(message), ...Object.keys(actions))
    .then((choice) => choice && showingErrors(async () => actions[choice]?.())());
}

/** In behavioural Verilog a cursor stands for the name that it is on. */
function selectedRanges(server: Server): ApproximateParams["selections"] {
  const { document, selections } = activeNetlist();
  const filled = selections.filter((selection) => !selection.isEmpty);
  const isNetlist = (server.statusOf(document)?.state ?? "behavioural") !== "behavioural";
  if (filled.length === 0 && isNetlist) throw new Error("Select the gates that may change first.");
  return (filled.length > 0 ? filled : selections).map(({ start, end }) => ({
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
