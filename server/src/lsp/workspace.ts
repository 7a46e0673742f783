import path from "node:path";
import {
  CodeLensRefreshRequest,
  type Connection,
  Range,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { PREVIEW_SCHEME, STATUS } from "../../../common/protocol/session";
import { diagnosticsOf } from "../language/diagnostics";
import { type Document, readDocument } from "../language/document";
import { heatLines } from "../language/hints";
import type { Weighing } from "../language/probe";
import { type AnalysisOutcome, statusOf } from "../language/status";
import { Job } from "../runtime/job";
import { withUsual } from "../runtime/options";
import type { TaskWorker } from "../runtime/workers";
import * as service from "../service";
import { Background } from "./background";

/** The open documents: reads each when it changes, publishes its diagnostics and has it analysed. */
export class Workspace {
  readonly texts = new TextDocuments(TextDocument);
  settings = service.settingsFrom(undefined);
  /** The only folders that may be read, in a workspace that is not trusted. */
  roots?: string[];
  canRefreshHints = false;
  canRefreshLenses = false;
  private readonly documents = new Map<string, Document>();
  private readonly elaborated = new WeakMap<Document, service.Opened>();
  private readonly pending = new Map<string, NodeJS.Timeout>();
  private readonly analyser = new Background(
    (document, worker, isCancelled) => this.analyse(document, worker, isCancelled),
    (document, error) => this.publishStatus(document, error),
  );
  private readonly budgets = new Background(
    (document, worker, isCancelled) => this.checkBudget(document, worker, isCancelled),
    (document, { message }) =>
      this.publishBudget(document, {
        verdict: "undecided",
        summary: message,
        error: {},
        diagnostics: [],
      }),
  );

  constructor(private readonly connection: Connection) {
    this.texts.onDidChangeContent(({ document: { uri } }) => {
      this.invalidate(uri);
      this.fileChanged(uri);
    });
    this.texts.onDidClose(({ document: { uri } }) => {
      this.forget(uri);
      void connection.sendDiagnostics({ uri, diagnostics: [] });
      this.fileChanged(uri);
    });
    this.texts.listen(connection);
  }

  /** The current version, read now if it has not been yet. */
  get(uri: string): Document | undefined {
    const text = this.texts.get(uri);
    if (!text) return undefined;
    const known = this.documents.get(uri);
    if (known) return known;
    this.forget(uri);
    const { scheme } = URI.parse(uri);
    const document = readDocument(text, this.access(scheme, uri), scheme === PREVIEW_SCHEME);
    this.documents.set(uri, document);
    if (scheme === PREVIEW_SCHEME) return document;
    this.publishDiagnostics(document, document.diagnostics);
    if (document.circuit && !service.hasErrors(document)) {
      this.analyser.request(document);
      if (document.circuit.reference) this.budgets.request(document);
    }
    this.publishStatus(document, "partial");
    return document;
  }

  /** The document's circuit, by Yosys if it is behavioural. Yosys's errors are shown in the source. */
  async open(document: Document, job: Job): Promise<service.Opened> {
    if (!document.behavioural) return service.openedOf(document, document.options);
    const known = this.elaborated.get(document);
    if (known) return known;
    const { uri, source, options } = document;
    const result = await service.readGates(source, options, job);
    document.dependencies = result.dependencies;
    if (service.hasErrors(result) && this.documents.get(uri) === document) {
      this.publishDiagnostics(document, result.diagnostics);
    }
    const opened = service.openedOf(result, options);
    this.elaborated.set(document, opened);
    return opened;
  }

  /** How gates are weighed. */
  get weighing(): Weighing {
    return withUsual(service.OPTIONS.weights, this.settings.weights);
  }

  configure(settings: service.Settings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    const { metric, subgraphInputs } = this.weighing;
    this.settings = settings;
    if (metric === this.weighing.metric && subgraphInputs === this.weighing.subgraphInputs)
      this.refreshHints();
    else for (const uri of this.texts.keys()) this.invalidate(uri);
  }

  /** Reads again whatever depends on this file. */
  fileChanged(uri: string): void {
    const file = path.resolve(URI.parse(uri).fsPath);
    for (const document of [...this.documents.values()]) {
      // A new neighbour may define a module that was missing.
      const isWanted =
        service.hasErrors(document) && document.dependencies.includes(path.dirname(file));
      if (document.uri !== uri && (isWanted || document.dependencies.includes(file)))
        this.invalidate(document.uri);
    }
  }

  private invalidate(uri: string): void {
    this.forget(uri);
    // A turn of the event loop lets a burst of edits arrive first.
    this.pending.set(
      uri,
      setTimeout(() => this.readUnasked(uri), 5),
    );
  }

  /** A fault of ours in one file must not end the server, which would meet it again on restarting. */
  private readUnasked(uri: string): void {
    try {
      this.get(uri);
    } catch (error) {
      const message = `Internal error in reading this file: ${(error as Error).message}`;
      const diagnostic = { range: Range.create(0, 0, 0, 0), message, source: "inexact" };
      void this.connection.sendDiagnostics({ uri, diagnostics: [diagnostic] });
    }
  }

  private forget(uri: string): void {
    clearTimeout(this.pending.get(uri));
    this.pending.delete(uri);
    this.documents.delete(uri);
    this.analyser.cancel(uri);
    this.budgets.cancel(uri);
  }

  access(scheme: string, own: string): service.FileAccess {
    const others = this.texts.all().filter(({ uri }) => uri !== own && uri.startsWith("file:"));
    const open = Object.fromEntries(
      others.map((text) => [path.resolve(URI.parse(text.uri).fsPath), text.getText()]),
    );
    return { open, roots: this.roots, isOnDisk: scheme === "file" };
  }

  private async analyse(
    document: Document,
    worker: TaskWorker,
    isCancelled: () => boolean,
  ): Promise<void> {
    let publishing = Promise.resolve();
    const receive = (part: Document["analysis"]): void => {
      if (isCancelled()) return;
      Object.assign(document.analysis, part);
      publishing = publishing.then(async () => {
        if (part.heat) document.heatLines = await heatLines(document, part.heat);
        if (isCancelled()) return;
        if (part.heat) this.refreshHints();
        this.publishStatus(document, "partial");
      });
    };
    const opened = service.openedOf(document, document.options);
    await service
      .analyse(opened, this.weighing, worker, { isCancelled, onProgress: receive })
      .finally(() => publishing);
    if (isCancelled()) return;
    this.publishStatus(document, "done");
    document.roles = await service.findRoles(opened, worker, { isCancelled });
  }

  private async checkBudget(
    document: Document,
    worker: TaskWorker,
    isCancelled: () => boolean,
  ): Promise<void> {
    const opened = service.openedOf(document, document.options);
    const budget = await service.budgetStatus(opened, this.settings.check.seconds, worker, {
      isCancelled,
    });
    if (budget && !isCancelled()) this.publishBudget(document, budget);
  }

  private publishBudget(document: Document, budget: service.BudgetStatus): void {
    document.budget = budget;
    this.publishDiagnostics(document, [...document.diagnostics, ...budget.diagnostics]);
    if (this.canRefreshLenses)
      this.connection.sendRequest(CodeLensRefreshRequest.type).catch(() => {});
  }

  private publishDiagnostics(
    { uri, version, source }: Document,
    diagnostics: Document["diagnostics"],
  ): void {
    void this.connection.sendDiagnostics({
      uri,
      version,
      diagnostics: diagnosticsOf(source, diagnostics),
    });
  }

  private publishStatus(document: Document, outcome: AnalysisOutcome): void {
    void this.connection.sendNotification(STATUS, statusOf(document, outcome));
  }

  private refreshHints(): void {
    if (this.canRefreshHints) this.connection.languages.inlayHint.refresh().catch(() => {});
  }
}
