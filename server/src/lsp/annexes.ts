// The documents that are too heavy for the server's own thread. Each has an annex, which gets all
// the client's news and the requests about its document, so that it loses no feature.
import {
  type CancellationToken,
  DiagnosticSeverity,
  DidChangeConfigurationNotification,
  DidOpenTextDocumentNotification,
  LSPErrorCodes,
  Range,
  ResponseError,
  type WorkspaceFolder,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { PREVIEW_SCHEME, STATUS } from "../../../common/protocol/session";
import { Annex, AnnexEnded } from "./annex";
import type { Session } from "./session";
import { WATCH, type Watchers, type WatchParams } from "./watchers";

/** An annex that is still at an earlier version after this long starts afresh with the latest. */
const STUCK_MS = 3000;
/** A cancelled command is given up if its annex stays busy for this long. */
const UNCANCELLABLE_MS = 10_000;

interface Entry {
  annex?: Annex;
  /** False once an annex has failed. The next edit tries again. */
  isLive: boolean;
  /** How many commands are running, which a fresh start would lose. */
  commands: number;
}

/** What a new annex must be told to catch up. */
export interface Past {
  texts(): TextDocument[];
  /** The settings that the client last sent. */
  settings(): unknown;
  folders(): WorkspaceFolder[];
}

export class Annexes {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly session: Session,
    private readonly watchers: Watchers,
    private readonly past: Past,
  ) {
    process.on("exit", () => this.entries.forEach(({ annex }) => annex?.stop()));
  }

  has(uri: string): boolean {
    return this.entries.has(uri);
  }

  /** Moves an open document to an annex, where it stays until it is closed. */
  adopt(uri: string): void {
    if (this.has(uri)) return;
    const entry: Entry = { isLive: true, commands: 0 };
    this.entries.set(uri, entry);
    this.start(uri, entry);
  }

  /** Its annex stays until the commands that closing cancels have given their results. */
  release(uri: string): void {
    const entry = this.entries.get(uri);
    this.entries.delete(uri);
    if (entry?.commands === 0) entry.annex?.stop();
  }

  /** Passes on a notification of the client's. */
  tell(method: string, params: unknown): void {
    for (const { annex } of this.entries.values()) annex?.tell(method, params);
  }

  /** To be called before an edit is passed on, since the edit may be what makes the file readable. */
  async willChange(uri: string): Promise<void> {
    const entry = this.entries.get(uri);
    if (!entry) return;
    const { annex } = entry;
    const isWorn = await (annex && entry.isLive ? annex.isStuck(STUCK_MS) : true);
    if (!isWorn || entry.annex !== annex || entry.commands > 0 || !this.holds(uri, entry)) return;
    annex?.stop();
    entry.isLive = true;
    this.start(uri, entry);
  }

  /** The answer of a language feature, or null if there is none to be had. */
  async feature(
    uri: string,
    method: string,
    params: unknown,
    token: CancellationToken,
  ): Promise<unknown> {
    const entry = this.entries.get(uri);
    if (!entry?.annex || !entry.isLive) return null;
    return entry.annex
      .request(method, params, token)
      .catch((error: unknown) => (error instanceof AnnexEnded ? null : Promise.reject(error)));
  }

  /** A command is tried even where the live features have failed, and then without their limits. */
  async command(
    uri: string,
    method: string,
    params: unknown,
    token: CancellationToken,
  ): Promise<unknown> {
    const entry = this.entries.get(uri);
    if (!entry) throw new ResponseError(LSPErrorCodes.RequestFailed, "The file was closed.");
    const annex = entry.annex ?? this.start(uri, entry);
    const wasLive = entry.isLive;
    entry.commands++;
    try {
      return await Promise.race([annex.request(method, params, token), givingUp(annex, token)]);
    } catch (error) {
      if (!(error instanceof AnnexEnded)) throw error;
      const advice = wasLive ? " Try again, which lifts the limits." : "";
      const message = `Inexact cannot work on this file: ${error.message}.${advice}`;
      throw new ResponseError(LSPErrorCodes.RequestFailed, message);
    } finally {
      entry.commands--;
      const isUnwanted = !this.holds(uri, entry) || (!wasLive && token.isCancellationRequested);
      if (isUnwanted && entry.commands === 0) {
        entry.annex?.stop();
        entry.annex = undefined;
      }
    }
  }

  private holds(uri: string, entry: Entry): boolean {
    return this.entries.get(uri) === entry;
  }

  private start(uri: string, entry: Entry): Annex {
    const { session, past } = this;
    const { isLive } = entry;
    const annex = (entry.annex = new Annex(
      { ...session, params: { ...session.params, workspaceFolders: past.folders() } },
      { uri, isLive },
      {
        onNotification: (method, params) => {
          if (!this.holds(uri, entry)) return;
          if (method === WATCH.method) this.watchers.watch(params as WatchParams);
          else void session.connection.sendNotification(method, params);
        },
        onEnd: (cause) => {
          Object.assign(entry, { annex: undefined, isLive: false });
          if (isLive && this.holds(uri, entry)) this.publishOff(uri, cause);
        },
      },
    ));
    annex.tell(DidChangeConfigurationNotification.method, { settings: past.settings() });
    // Its own document comes last, so that it is read once, with all the others known.
    const texts = past.texts().toSorted((a, b) => Number(a.uri === uri) - Number(b.uri === uri));
    for (const text of texts) {
      const { languageId, version } = text;
      const textDocument = { uri: text.uri, languageId, version, text: text.getText() };
      annex.tell(DidOpenTextDocumentNotification.method, { textDocument });
    }
    const version = this.versionOf(uri);
    if (isLive && version !== undefined)
      void session.connection.sendNotification(STATUS, { uri, version, state: "analysing" });
    return annex;
  }

  /** Undefined for a document that gets no status and no diagnostics. */
  private versionOf(uri: string): number | undefined {
    if (uri.startsWith(`${PREVIEW_SCHEME}:`)) return undefined;
    return this.past.texts().find((text) => text.uri === uri)?.version;
  }

  private publishOff(uri: string, cause: AnnexEnded): void {
    const { connection } = this.session;
    const version = this.versionOf(uri);
    if (version === undefined) return;
    const message = `Inexact's live features are off for this file until it is edited, because ${cause.message}. A command will still try to read it.`;
    const diagnostic = {
      range: Range.create(0, 0, 0, 0),
      message,
      severity: DiagnosticSeverity.Warning,
      code: "limit-exceeded",
      source: "inexact",
    };
    void connection.sendDiagnostics({ uri, version, diagnostics: [diagnostic] });
    void connection.sendNotification(STATUS, { uri, version, state: "failed", detail: message });
  }
}

/** Rejects if a request is cancelled while its annex is too busy to hear of that. */
function givingUp(annex: Annex, token: CancellationToken): Promise<never> {
  return new Promise((_, reject) =>
    token.onCancellationRequested(async () => {
      if (await annex.isStuck(UNCANCELLABLE_MS))
        reject(new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled."));
    }),
  );
}
