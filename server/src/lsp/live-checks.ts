// What is worked out for a document unasked, each in a worker, and what the client is told of it.
import { CodeLensRefreshRequest, Range } from "vscode-languageserver";
import { STATUS } from "../../../common/protocol/session";
import { diagnosticsOf } from "../language/diagnostics";
import type { Document } from "../language/document";
import { heatLines } from "../language/hints";
import type { Weighing } from "../language/probe";
import { type AnalysisOutcome, statusOf } from "../language/status";
import { withUsual } from "../runtime/options";
import type { TaskWorker } from "../runtime/workers";
import * as service from "../service";
import { Background } from "./background";
import type { Configuration } from "./configuration";
import type { Session } from "./session";

export function weighingOf(settings: service.Settings): Weighing {
  return withUsual(service.OPTIONS.weights, settings.weights);
}

export class LiveChecks {
  private readonly analyser = new Background(
    (document, worker, isCancelled) => this.analyse(document, worker, isCancelled),
    (document, error) => this.publishStatus(document, error),
  );
  private readonly budgets = new Background(
    (document, worker, isCancelled) => this.checkBudget(document, worker, isCancelled),
    (document, { message }) =>
      this.publishBudget(document, {
        verdict: "undecided",
        summary: message.split("\n")[0],
        error: {},
        diagnostics: [],
      }),
  );

  constructor(
    private readonly session: Session,
    private readonly configuration: Configuration,
  ) {}

  /** For a document that has just been read. */
  start(document: Document): void {
    this.publishDiagnostics(document, document.diagnostics);
    if (document.circuit && !service.hasErrors(document)) {
      this.analyser.request(document);
      if (document.circuit.reference && !document.tops) this.budgets.request(document);
    }
    if (document.rtlFile) this.budgets.request(document);
    this.publishStatus(document, "partial");
    // A lens must not go on vouching for a text, or a reference, that has changed.
    if (document.circuit?.reference ?? document.rtlFile) this.refreshLenses();
  }

  /** For behavioural Verilog that a command has put through Yosys. */
  elaborated(document: Document, errors: Document["diagnostics"]): void {
    const { diagnostics, budget } = document;
    const known = [...diagnostics, ...(budget?.diagnostics ?? [])];
    const isNew = ({ start, message }: (typeof errors)[number]): boolean =>
      !known.some((one) => one.start === start && one.message === message);
    this.publishDiagnostics(document, [...known, ...errors.filter(isNew)]);
    this.publishStatus(document, "partial");
  }

  cancel(uri: string): void {
    this.analyser.cancel(uri);
    this.budgets.cancel(uri);
  }

  private publishDiagnostics(
    { uri, version, source }: Document,
    diagnostics: Document["diagnostics"],
  ): void {
    void this.session.connection.sendDiagnostics({
      uri,
      version,
      diagnostics: diagnosticsOf(source, diagnostics),
    });
  }

  publishInternalError(uri: string, error: Error): void {
    const message = `Internal error in reading this file: ${error.message}`;
    const diagnostic = { range: Range.create(0, 0, 0, 0), message, source: "inexact" };
    void this.session.connection.sendDiagnostics({ uri, diagnostics: [diagnostic] });
  }

  refreshHints(): void {
    const { client, connection } = this.session;
    if (client.workspace?.inlayHint?.refreshSupport)
      connection.languages.inlayHint.refresh().catch(() => {});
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
    // Weights prove nothing to a command, so a guessed top will do, beside the warning that says so.
    const opened = service.openedOf({ ...document, tops: undefined }, document.options);
    const weighing = weighingOf(this.configuration.settings);
    await service
      .analyse(opened, weighing, worker, { isCancelled, onProgress: receive })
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
    const subject = document.rtlFile ?? service.openedOf(document, document.options);
    const { seconds } = this.configuration.settings.check;
    const budget = await service.budgetStatus(subject, seconds, worker, { isCancelled });
    if (budget && !isCancelled()) this.publishBudget(document, budget);
  }

  private publishBudget(document: Document, budget: service.BudgetStatus): void {
    document.budget = budget;
    this.publishDiagnostics(document, [...document.diagnostics, ...budget.diagnostics]);
    this.refreshLenses();
  }

  private publishStatus(document: Document, outcome: AnalysisOutcome): void {
    if (outcome instanceof Error) document.failure = outcome.message;
    void this.session.connection.sendNotification(STATUS, statusOf(document, outcome));
  }

  private refreshLenses(): void {
    const { client, connection } = this.session;
    if (client.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(CodeLensRefreshRequest.type).catch(() => {});
  }
}
