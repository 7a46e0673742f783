import crypto from "node:crypto";
import * as vscode from "vscode";
import { briefSummary, headline } from "../../../common/approximation-text";
import type { Provenance } from "../../../common/basis";
import { SWEEP, type SweepOptions, type SweepParams } from "../../../common/protocol/approximation";
import type { SweepPoint, SweepProgress } from "../../../common/sweep";
import type { ComparisonAction, Front } from "../../webview/messages";
import { complete, cyclesOffer, type Offer } from "../design-questions";
import type { Proposal } from "../proposal";
import type { Services } from "../services";
import { subjectOfProposal } from "./comparison-subject";
import type { ComparisonViews } from "./comparison-views";
import { fileName } from "./documents";
import { besides, type Origin, Panel } from "./panel";

export interface ExplorerSubject extends Front {
  uri: string;
  languageId: string;
  /** The text that the sweep started from. */
  original: string;
  points: (SweepPoint & Provenance)[];
}

/** One sweep of one document, and what can be done with its points. */
export class ExplorerView {
  private readonly panel: Panel;

  constructor(
    private readonly services: Services & { comparisons: ComparisonViews },
    private readonly subject: ExplorerSubject,
    origin: Origin,
  ) {
    const name = fileName(subject.uri);
    if ("restored" in origin && subject.state === "running") subject.state = "stopped";
    this.panel = new Panel(services, "explorer", `Trade-offs of ${name}`, origin);
    this.panel.open(
      { heading: name },
      {
        front: () => this.front(),
        act: ({ action, point = 0 }) => this.act(action, subject.points[point]),
      },
    );
    this.panel.keep(subject);
  }

  /**
   * Resolves when the sweep has ended, in whatever way. With `mayAsk`, it starts again once the user
   * has been asked how often an accumulator adds.
   */
  async run(document: vscode.TextDocument, options: SweepOptions, mayAsk: boolean): Promise<void> {
    const { server } = this.services;
    const params = { ...options, uri: server.uriOf(document), version: document.version };
    const count = await this.sweep(params, mayAsk);
    if (!count) return;
    const { uri, accepted = [] } = params;
    const cycles = await complete(server, { uri, accepted }, count);
    if (this.panel.isDisposed) return;
    Object.assign(this.subject, { points: [], failures: [], state: "running" });
    await this.sweep({ ...params, accepted: cycles ? [...accepted, cycles] : accepted }, false);
  }

  /** With `mayAsk`, it stops at the first point that `cycles` would improve, and gives that offer. */
  private async sweep(
    params: Omit<SweepParams, "run">,
    mayAsk: boolean,
  ): Promise<Offer | undefined> {
    const { panel, subject } = this;
    const { server } = this.services;
    // Far from the numbers of single approximations, which share the notification.
    const run = crypto.randomInt(2 ** 32, 2 ** 47);
    let count: Offer | undefined;
    await panel.exclusively(async (token) => {
      const listener = server.onProgress((news) => {
        if (news.run !== run || !news.sweep) return;
        this.take(news.sweep);
        if (!mayAsk || token.isCancellationRequested || news.sweep.kind !== "point") return;
        count = cyclesOffer(news.sweep.point.design);
        if (count) panel.cancel();
      });
      try {
        await server.request(SWEEP, { ...params, run }, token);
        subject.state = token.isCancellationRequested ? "stopped" : "done";
      } catch (error) {
        subject.state = "stopped";
        if (!token.isCancellationRequested) subject.fault = (error as Error).message;
      }
      listener.dispose();
    });
    this.publish();
    return count;
  }

  private take(progress: SweepProgress): void {
    const { subject } = this;
    if (progress.kind === "planned") subject.budgets = progress.budgets;
    else if (progress.kind === "point") subject.points.push(progress.point);
    else if (progress.kind === "failure") subject.failures.push(progress);
    else if (subject.working === progress.budget) return;
    else subject.working = progress.budget;
    this.publish();
  }

  private publish(): void {
    this.panel.keep(this.subject);
    this.panel.tell("front", this.front());
  }

  /** Without the texts, which the page has no use for. */
  private front(): Front {
    const { metric, budgets, failures, state, working, fault } = this.subject;
    const points = this.subject.points.map((point) => ({
      ...point,
      text: undefined,
      basis: undefined,
      changes: undefined,
      design: point.design && { ...point.design, files: [] },
    }));
    return { metric, budgets, points, failures, state, working, fault };
  }

  private async act(action: ComparisonAction, point: SweepPoint & Provenance): Promise<void> {
    const { previews, comparisons } = this.services;
    const { uri, languageId, original, points } = this.subject;
    const proposal: Proposal = {
      ...point,
      uri: vscode.Uri.parse(uri),
      languageId,
      original,
      // A point that an earlier version stored knows of no other file, so it holds only if none is used.
      basis: point.basis ?? { inputs: [] },
      rivals: points.map(({ text }) => text),
      title: headline(point),
      summary: briefSummary(point),
    };
    if (action === "textDiff") return previews.open(proposal);
    if (action === "save") return previews.save(previews.hold(proposal));
    if (action === "apply") return void (await previews.apply(previews.hold(proposal), false));
    const subject = subjectOfProposal(proposal, previews.hold(proposal));
    comparisons.show(action, subject, besides(this.panel));
  }
}
