// The client's settings, whether it sends them or waits to be asked.
import { DidChangeConfigurationNotification } from "vscode-languageserver";
import * as service from "../service";
import type { Session } from "./session";

const SECTION = "inexact";

function isSection(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export class Configuration {
  /** Those that hold for every document. */
  settings = service.settingsFrom(undefined);
  /** Resolves once the client has answered the last question about them. */
  known: Promise<void> = Promise.resolve();
  private section?: object;
  /** By the document's URI. */
  private readonly scoped = new Map<string, Promise<service.Settings | undefined>>();

  constructor(
    private readonly session: Session,
    private readonly onChange: (before: service.Settings) => void,
  ) {}

  /** As a client would send them. */
  get asSent(): object | null {
    return this.section ? { [SECTION]: this.section } : null;
  }

  start(): void {
    const { connection, client, assignment } = this.session;
    if (!assignment && client.workspace?.didChangeConfiguration?.dynamicRegistration) {
      connection.client
        .register(DidChangeConfigurationNotification.type, { section: SECTION })
        .catch(() => {});
    }
    this.changed(null);
  }

  /** A notification without our section says that something has changed, not that all is unset. */
  changed(settings: unknown): void {
    const sent = (settings as Record<string, unknown> | null | undefined)?.[SECTION];
    this.scoped.clear();
    if (isSection(sent)) {
      this.known = Promise.resolve();
      return this.take(sent);
    }
    const asked: Promise<void> = this.ask().then((section) => {
      if (this.known === asked) this.take(section ?? this.section);
    });
    this.known = asked;
  }

  /** Those of one document, since each folder of a workspace may have its own. */
  async of(uri: string): Promise<service.Settings> {
    if (!this.scoped.has(uri))
      this.scoped.set(
        uri,
        this.ask(uri).then((section) => section && service.settingsFrom(section)),
      );
    const [own] = await Promise.all([this.scoped.get(uri), this.known]);
    return own ?? this.settings;
  }

  forget(uri: string): void {
    this.scoped.delete(uri);
  }

  private take(section: object | undefined): void {
    const before = this.settings;
    this.section = section;
    this.settings = service.settingsFrom(section);
    this.onChange(before);
  }

  /** Undefined if the client cannot be asked, or has none. */
  private async ask(scopeUri?: string): Promise<object | undefined> {
    const { connection, client } = this.session;
    if (!client.workspace?.configuration) return undefined;
    const answer: unknown = await connection.workspace
      .getConfiguration({ scopeUri, section: SECTION })
      .catch(() => undefined);
    return isSection(answer) ? answer : undefined;
  }
}
