import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Origin } from "../../../common/protocol/files";
import { PREVIEW_SCHEME } from "../../../common/protocol/session";
import { type Document, formatFor, isHeavy, type Memory, readDocument } from "../language/document";
import type { Weighing } from "../language/probe";
import type { TopChoice } from "../language/top";
import { fileSystemOf, isInside, pathOf } from "../language/uris";
import type { Job } from "../runtime/job";
import * as service from "../service";
import { OUT_OF_TIME } from "./annex";
import { Annexes } from "./annexes";
import { Configuration } from "./configuration";
import { type Elaborated, Elaborations, type Wishes } from "./elaborations";
import { LiveChecks, weighingOf } from "./live-checks";
import { Neighbours } from "./neighbours";
import type { Session } from "./session";
import { Overrun, withinTime } from "./time-limit";
import { watchedBy, Watchers } from "./watchers";

type ReadOptions = Document["options"];
type Defaults = service.Settings["design"];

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
  private readonly elaborations: Elaborations;
  private readonly memories = new Map<string, Memory>();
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
    this.elaborations = new Elaborations(session, this.neighbours, (document, errors) => {
      if (this.documents.get(document.uri) !== document) return;
      this.watchers.watch(watchedBy(document));
      this.checks.elaborated(document, errors);
    });
    this.texts.onDidChangeContent(({ document: { uri } }) => {
      this.invalidate(uri);
      this.fileChanged(uri);
    });
    this.texts.onDidClose(({ document: { uri } }) => {
      this.annexes.tell(DidCloseTextDocumentNotification.method, { textDocument: { uri } });
      this.annexes.release(uri);
      this.forget(uri);
      this.memories.delete(uri);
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
      const { design } = await this.configuration.of(uri);
      const text = this.texts.get(uri);
      if (!text) break;
      if (this.annexes.has(uri)) throw new Overrun();
      const known = this.documents.get(uri);
      const memory = this.memoryOf(uri);
      const defaults = this.defaultsOf(uri, design, memory.top?.name);
      if (known && isDeepStrictEqual(known.options.defaults, defaults)) return known;
      if (known) memory.referenceFiles = undefined;
      const format = formatFor(uri, text.languageId);
      const document = this.parse(text, { format, defaults, access: this.neighbours.access(uri) });
      const fetching = this.neighbours.fetch(uri, document.dependencies);
      if (!fetching) return this.keep(document);
      await fetching;
    }
    return undefined;
  }

  /** The same for a command, which must not rest on a file whose change no watcher has told of. */
  async getFresh(uri: string): Promise<Document | undefined> {
    const document = await this.get(uri);
    const { inputs = [], options } = document ?? {};
    if (service.changedInputs(inputs, options?.access).length === 0) return document;
    this.readAgain(uri);
    return this.get(uri);
  }

  /** How a text of a document is read now, which need not be open. `basis` is a result's. */
  async optionsOf({ uri, languageId, basis }: Omit<Origin, "original">): Promise<ReadOptions> {
    const { design } = await this.configuration.of(uri);
    const inputs = basis?.inputs.map((input) => input.uri) ?? [];
    for (const input of inputs) this.neighbours.forget(input);
    const known = this.documents.get(uri)?.dependencies ?? [];
    const used = [...inputs.map(pathOf), ...known];
    const access = await this.neighbours.accessAt(uri, uri, () => used);
    const top = basis ? basis.top : this.memories.get(uri)?.top?.name;
    return {
      format: formatFor(uri, languageId),
      defaults: this.defaultsOf(uri, design, top),
      access,
    };
  }

  chooseTop(uri: string, choice: TopChoice): void {
    this.memoryOf(uri).top = choice;
    this.readAgain(uri);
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
  open(document: Document, job: Job): Promise<service.Opened> {
    return this.elaborations.open(document, job);
  }

  /** The same as words, where it is behavioural Verilog that has them. */
  read(document: Document, job: Job, wishes?: Wishes): Promise<Elaborated> {
    return this.elaborations.read(document, job, wishes);
  }

  /** Reads again whatever depends on this file, or on a file in this folder. */
  fileChanged(uri: string): void {
    this.neighbours.forget(uri);
    const file = pathOf(uri);
    // A new neighbour may define a module, or define it for a second time.
    const listing = /\.(s?v|vg)$/i.test(file) ? path.dirname(file) : undefined;
    const isChanged = (used: string): boolean =>
      used === file || used === listing || isInside(used, file);
    for (const { referenceFiles } of this.memories.values())
      if (referenceFiles?.paths.some(isChanged)) referenceFiles.key = "";
    for (const document of [...this.documents.values()]) {
      const isNear = document.uri !== uri && fileSystemOf(document.uri) === fileSystemOf(uri);
      if (isNear && document.dependencies.some(isChanged)) this.readAgain(document.uri);
    }
  }

  /** The same for the disk, where a reference may read a module of the very document that names it. */
  diskChanged(uri: string): void {
    const isShared = this.documents.get(uri)?.referenceFiles?.paths.includes(pathOf(uri));
    this.fileChanged(uri);
    if (isShared) this.readAgain(uri);
  }

  readAllAgain(): void {
    for (const uri of this.texts.keys()) this.readAgain(uri);
  }

  /** An annex knows the text of every open document, but serves only one. */
  private isOwn(uri: string): boolean {
    return (this.session.assignment?.uri ?? uri) === uri;
  }

  private get isLive(): boolean {
    return this.session.assignment?.isLive ?? true;
  }

  private memoryOf(uri: string): Memory {
    const memory = this.memories.get(uri) ?? {};
    this.memories.set(uri, memory);
    return memory;
  }

  private defaultsOf(uri: string, design: Defaults, top: string | undefined): Defaults {
    const settings = service.designIn(this.neighbours.folderOf(uri), design);
    return top === undefined ? settings : { ...settings, top: [top] };
  }

  private parse(text: TextDocument, options: ReadOptions): Document {
    const { uri } = text;
    const { assignment, limits } = this.session;
    const memory = this.memoryOf(uri);
    try {
      const document = this.briefly(uri, () => readDocument(text, options, memory, isPreview(uri)));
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
    this.memoryOf(uri).referenceFiles = document.referenceFiles;
    this.watchers.watch(watchedBy(document));
    if (this.isLive && !isPreview(uri)) this.checks.start(document);
    return document;
  }

  private configured(before: service.Settings): void {
    if (!isDeepStrictEqual(weighingOf(before), this.weighing)) return this.readAllAgain();
    if (!isDeepStrictEqual(before.editor, this.settings.editor)) this.checks.refreshHints();
    // Each is read again if its own folder's settings have changed.
    if (this.isLive) for (const uri of this.texts.keys()) this.readUnasked(uri);
  }

  /** After a change of anything but the document's own text. */
  private readAgain(uri: string): void {
    this.memoryOf(uri).referenceFiles = undefined;
    this.invalidate(uri);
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
