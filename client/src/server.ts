import path from "node:path";
import * as vscode from "vscode";
import {
  ErrorCodes,
  LanguageClient,
  LSPErrorCodes,
  type RequestType,
  ResponseError,
  State,
  TransportKind,
} from "vscode-languageclient/node";
import { type FileContent, READ_FILE } from "../../common/protocol/files";
import {
  ASK_TOP,
  type InitializationOptions,
  PREVIEW_SCHEME,
  type Progress,
  PROGRESS,
  READING,
  SETTLE_TOP,
  STATUS,
} from "../../common/protocol/session";
import type { Status } from "../../common/status";

export const LANGUAGES = ["blif", "verilog", "systemverilog"];
const SCHEMES = ["file", "untitled", "vscode-remote", "vscode-vfs", PREVIEW_SCHEME];

const LOST_CONNECTION: number[] = [
  ErrorCodes.PendingResponseRejected,
  ErrorCodes.MessageWriteError,
  ErrorCodes.ConnectionInactive,
];

/** The language server, and the last that it said of each document. */
export class Server {
  private readonly statusChanged = new vscode.EventEmitter<Status>();
  private readonly progressed = new vscode.EventEmitter<Progress>();
  private readonly reading = new vscode.EventEmitter<{ uri: string; stage: string }>();
  readonly onReading = this.reading.event;
  readonly onStatus = this.statusChanged.event;
  readonly onProgress = this.progressed.event;
  private readonly statuses = new Map<string, Status>();
  private readonly client: LanguageClient;

  constructor(context: vscode.ExtensionContext) {
    const module = context.asAbsolutePath("dist/server.js");
    const initializationOptions = (): InitializationOptions => ({
      colouredLanguages: languagesOfOthers(context),
      isTrusted: vscode.workspace.isTrusted,
      readsFiles: true,
      asksTop: true,
    });
    const run = { module, transport: TransportKind.ipc };
    this.client = new LanguageClient(
      "inexact",
      "Inexact",
      { run, debug: { ...run, options: { execArgv: ["--nolazy", "--inspect=6009"] } } },
      {
        documentSelector: LANGUAGES.flatMap((language) =>
          SCHEMES.map((scheme) => ({ language, scheme })),
        ),
        initializationOptions,
      },
    );
    this.client.onNotification(STATUS, (status) => this.setStatus(status));
    this.client.onDidChangeState(
      ({ newState }) => newState === State.Stopped && this.dropStatuses(),
    );
    this.client.onNotification(PROGRESS, (progress) => this.progressed.fire(progress));
    this.client.onNotification(READING, (news) => this.reading.fire(news));
    this.client.onRequest(ASK_TOP, ({ uri, tops }) => askTop(vscode.Uri.parse(uri), tops));
    this.client.onRequest(READ_FILE, ({ uri }) => readFile(vscode.Uri.parse(uri)));
    context.subscriptions.push(
      vscode.workspace.onDidCloseTextDocument((document) =>
        this.statuses.delete(this.uriOf(document)),
      ),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.client.restart()),
      ...LANGUAGES.slice(1)
        .filter((language) => !languagesOfOthers(context).includes(language))
        .map((language) => vscode.languages.setLanguageConfiguration(language, VERILOG_EDITING)),
    );
    void this.client.start();
  }

  /** As the server spells it. */
  uriOf(document: vscode.TextDocument | vscode.Uri): string {
    const uri = document instanceof vscode.Uri ? document : document.uri;
    return this.client.code2ProtocolConverter.asUri(uri);
  }

  statusOf(document: vscode.TextDocument): Status | undefined {
    return this.statuses.get(this.uriOf(document));
  }

  /** The client restarts a server that dies, but gives up after five times. A request tries again. */
  async request<Params, Result>(
    type: RequestType<Params, Result, void>,
    params: NoInfer<Params>,
    token?: vscode.CancellationToken,
  ): Promise<Result> {
    try {
      await this.client.start();
      return await this.client.sendRequest(type, params, token);
    } catch (error) {
      if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled)
        throw new vscode.CancellationError();
      if (!(error instanceof ResponseError && LOST_CONNECTION.includes(error.code))) throw error;
      throw new Error(
        "Inexact's server stopped before it had finished. Your files are unchanged. Try again.",
      );
    }
  }

  /** A request that shows a cancellable notification if it takes more than a moment. */
  async requestWithProgress<Params, Result>(
    title: string,
    type: RequestType<Params, Result, void>,
    params: NoInfer<Params>,
  ): Promise<Result> {
    const cancellation = new vscode.CancellationTokenSource();
    const answer = this.request(type, params, cancellation.token);
    let [shown, message]: [vscode.Progress<{ message?: string }>?, string?] = [];
    const listener = this.onReading(({ uri, stage }) => {
      if (uri !== (params as { uri?: string }).uri) return;
      message = stage;
      shown?.report({ message });
    });
    const show = (): void => {
      const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
      void vscode.window.withProgress(options, (progress, token) => {
        shown = progress;
        progress.report({ message });
        token.onCancellationRequested(() => cancellation.cancel());
        return answer.catch(() => {});
      });
    };
    const timer = setTimeout(show, 300);
    try {
      return await answer;
    } catch (error) {
      throw cancellation.token.isCancellationRequested ? new vscode.CancellationError() : error;
    } finally {
      clearTimeout(timer);
      listener.dispose();
    }
  }

  /** Has the user pick the top, if it is open. Any other fault is for the next request to tell. */
  async settleTop(document: vscode.TextDocument): Promise<void> {
    const params = { uri: this.uriOf(document) };
    await this.request(SETTLE_TOP, params).catch((error: unknown) => {
      if (error instanceof vscode.CancellationError) throw error;
    });
  }

  stop(): Promise<void> {
    return this.client.stop();
  }

  private setStatus(status: Status): void {
    this.statuses.set(status.uri, status);
    this.statusChanged.fire(status);
  }

  /** Figures must not stay on show with no server to keep them current. */
  private dropStatuses(): void {
    const detail = "The server stopped. Any Inexact command starts it again.";
    for (const { uri, version, state } of this.statuses.values()) {
      if (state !== "behavioural") this.setStatus({ uri, version, state: "failed", detail });
    }
  }
}

async function askTop(uri: vscode.Uri, tops: string[]): Promise<string | null> {
  const title = `Which module of ${path.posix.basename(uri.path)} is the top?`;
  const placeHolder =
    "It holds until the file is closed. The comment 'inexact: top NAME' keeps it.";
  return (await vscode.window.showQuickPick(tops, { title, placeHolder })) ?? null;
}

/** For a file system that the server cannot reach. */
async function readFile(uri: vscode.Uri): Promise<FileContent | null> {
  const { fs } = vscode.workspace;
  try {
    if ((await fs.stat(uri)).type & vscode.FileType.Directory)
      return { files: (await fs.readDirectory(uri)).map(([name]) => name) };
    return { base64: Buffer.from(await fs.readFile(uri)).toString("base64") };
  } catch {
    return null;
  }
}

const VERILOG_EDITING: vscode.LanguageConfiguration = {
  comments: { lineComment: "//", blockComment: ["/*", "*/"] },
  brackets: [
    ["(", ")"],
    ["[", "]"],
    ["{", "}"],
  ],
};

interface Manifest {
  contributes?: { grammars?: { language?: string }[] };
}

/** The languages that another extension has a grammar for. */
function languagesOfOthers(context: vscode.ExtensionContext): string[] {
  const grammars = vscode.extensions.all
    .filter((extension) => extension.id !== context.extension.id)
    .flatMap((extension) => (extension.packageJSON as Manifest).contributes?.grammars ?? []);
  return LANGUAGES.filter((language) => grammars.some((grammar) => grammar.language === language));
}
