import path from "node:path";
import {
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { PREVIEW_SCHEME } from "../../../common/protocol/session";
import { type Document, isHeavy, readDocument } from "../language/document";
import type { Weighing } from "../language/probe";
import { fileSystemOf, pathOf, uriOf } from "../language/uris";
import type { Job } from "../runtime/job";
import * as service from "../service";
import { OUT_OF_TIME } from "./annex";
import { Annexes } from "./annexes";
import { Configuration } from "./configuration";
import { LiveChecks, weighingOf } from "./live-checks";
import { Neighbours } from "./neighbours";
import type { Session } from "./session";
import { Overrun, withinTime } from "./time-limit";
import { Watchers } from "./watchers";

/** The open documents: reads each when it changes, or when anything does that its reading used. */
export class Workspace {
  readonly texts = new TextDocuments({
    create: (uri, languageId, version, text) => {
      const textDocument = { uri, languageId, version, text };
      this.annexes.tell(DidOpenTextDocumentNotification.method, { textDocument });
      return TextDocument.create(uri, languageId, version, text);
    },
    update: (text, contentChanges, version): TextDocument => {
      const textDocument = { uri: text.uri, version };
      void this.annexes.willChange(text.uri);
      this.annexes.tell(DidChangeTextDocumentNotification.method, { textDocument, contentChanges });
      return TextDocument.update(text, contentChanges, version);
    },
  });
  readonly configuration: Configuration;
  readonly neighbours: Neighbours;
  readonly watchers: Watchers;
  readonly annexes: Annexes;
  private readonly checks: LiveChecks;
  private readonly documents = new Map<string, Document>();
  private readonly elaborated = new WeakMap<Document, service.Opened>();
  private readonly pending = new Map<string, NodeJS.Timeout>();

  constructor(private readonly session: Session) {
    const { connection } = session;
    this.configuration = new Configuration(session, (before) => this.configured(before));
    this.neighbours = new Neighbours(session, this.texts);
    this.watchers = new Watchers(session);
    this.annexes = new Annexes(session, this.watchers, {
      texts: () => this.texts.all(),
      settings: () => this.configuration.asSent,
      folders: () => this.neighbours.folders,
    });
    this.checks = new LiveChecks(session, this.configuration);
    this.texts.onDidChangeContent(({ document: { uri } }) => {
      this.invalidate(uri);
      this.fileChanged(uri);
    });
    this.texts.onDidClose(({ document: { uri } }) => {
      this.annexes.tell(DidCloseTextDocumentNotification.method, { textDocument: { uri } });
      this.annexes.release(uri);
      this.forget(uri);
      this.configuration.forget(uri);
      if (this.isOwn(uri)) {
        this.watchers.watch({ uri, used: [] });
        void connection.sendDiagnostics({ uri, diagnostics: [] });
      }
      this.neighbours.tidy();
      this.fileChanged(uri);
    });
    this.texts.listen(connection);
  }

  get settings(): service.Settings {
    return this.configuration.settings;
  }

  /** How gates are weighed. */
  get weighing(): Weighing {
    return weighingOf(this.settings);
  }

  /** The current version, read now if it has not been yet. Throws an `Overrun` if an annex has it. */
  async get(uri: string): Promise<Document | undefined> {
    while (this.texts.get(uri) && this.isOwn(uri)) {
      await this.configuration.of(uri);
      const text = this.texts.get(uri);
      if (!text) break;
      if (this.annexes.has(uri)) throw new Overrun();
      const known = this.documents.get(uri);
      if (known) return known;
      const document = this.read(text);
      const fetching = this.neighbours.fetch(uri, document.dependencies);
      if (!fetching) return this.keep(document);
      await fetching;
    }
    return undefined;
  }

  /** Works on a document within the time limit. Past it, an annex takes the document over. */
  briefly<Result>(uri: string, work: () => Result): Result {
    const { assignment, limits } = this.session;
    if (assignment) return assignment.isLive ? withinTime(limits.longMs, work) : work();
    try {
      return withinTime(limits.briefMs, work);
    } catch (error) {
      if (error instanceof Overrun) this.handOver(uri);
      throw error;
    }
  }

  /** The document's circuit, by Yosys if it is behavioural. Yosys's errors are shown in the source. */
  async open(document: Document, job: Job): Promise<service.Opened> {
    if (!document.behavioural) return service.openedOf(document, document.options);
    const known = this.elaborated.get(document);
    if (known) return known;
    const { uri, source, options } = document;
    const result = await service.readGates(source, options, job);
    document.dependencies = result.dependencies;
    if (this.documents.get(uri) === document) {
      this.watch(document);
      if (service.hasErrors(result)) this.checks.publishDiagnostics(document, result.diagnostics);
    }
    const opened = service.openedOf(result, options);
    this.elaborated.set(document, opened);
    return opened;
  }

  /** Reads again whatever depends on this file, or on a file in this folder. */
  fileChanged(uri: string): void {
    this.neighbours.forget(uri);
    const file = pathOf(uri);
    // A new neighbour may define a module, or define it for a second time.
    const listing = /\.(s?v|vg)$/i.test(file) ? path.dirname(file) : undefined;
    const isChanged = (used: string): boolean =>
      used === file || used === listing || used.startsWith(file + path.sep);
    for (const document of [...this.documents.values()]) {
      const isNear = document.uri !== uri && fileSystemOf(document.uri) === fileSystemOf(uri);
      if (isNear && document.dependencies.some(isChanged)) this.invalidate(document.uri);
    }
  }

  readAllAgain(): void {
    for (const uri of this.texts.keys()) this.invalidate(uri);
  }

  /** An annex knows the text of every open document, but serves only one. */
  private isOwn(uri: string): boolean {
    return (this.session.assignment?.uri ?? uri) === uri;
  }

  private get isLive(): boolean {
    return this.session.assignment?.isLive ?? true;
  }

  private read(text: TextDocument): Document {
    const { uri } = text;
    const { assignment, limits } = this.session;
    const access = this.neighbours.access(uri);
    try {
      const document = this.briefly(uri, () => readDocument(text, access, isPreview(uri)));
      if (assignment || (limits.briefMs > 0 && !isHeavy(document))) return document;
    } catch (error) {
      if (assignment && error instanceof Overrun) process.exit(OUT_OF_TIME);
      throw error;
    }
    this.handOver(uri);
    throw new Overrun();
  }

  private handOver(uri: string): void {
    this.forget(uri);
    this.annexes.adopt(uri);
  }

  private keep(document: Document): Document {
    const { uri } = document;
    this.forget(uri);
    this.documents.set(uri, document);
    this.watch(document);
    if (this.isLive && !isPreview(uri)) this.checks.start(document);
    return document;
  }

  private watch({ uri, dependencies }: Document): void {
    const folder = path.dirname(pathOf(uri));
    const used = dependencies.map((file) => (file === folder ? uri : uriOf(file, uri)));
    this.watchers.watch({ uri, used });
  }

  private configured(before: service.Settings): void {
    const [was, now] = [before, this.settings];
    const differs = (part: (settings: service.Settings) => unknown): boolean =>
      JSON.stringify(part(was)) !== JSON.stringify(part(now));
    if (differs(weighingOf)) this.readAllAgain();
    else if (differs(({ editor }) => editor)) this.checks.refreshHints();
  }

  private invalidate(uri: string): void {
    this.forget(uri);
    if (!this.isLive) return;
    // A turn of the event loop lets a burst of edits arrive first.
    this.pending.set(
      uri,
      setTimeout(() => this.readUnasked(uri), 5),
    );
  }

  /** A fault of ours in one file must not end the server, which would meet it again on restarting. */
  private readUnasked(uri: string): void {
    this.get(uri).catch((error: Error) => {
      if (!(error instanceof Overrun)) this.checks.publishInternalError(uri, error);
    });
  }

  private forget(uri: string): void {
    clearTimeout(this.pending.get(uri));
    this.pending.delete(uri);
    this.documents.delete(uri);
    this.checks.cancel(uri);
  }
}

function isPreview(uri: string): boolean {
  return uri.startsWith(`${PREVIEW_SCHEME}:`);
}
