// Has the client watch every file that a reading can depend on, as far as the client is able to.
import path from "node:path";
import {
  DidChangeWatchedFilesNotification,
  type Disposable,
  type FileSystemWatcher,
  NotificationType,
} from "vscode-languageserver";
import { URI, Utils } from "vscode-uri";
import type { Document } from "../language/document";
import { isInside, pathOf, uriOf } from "../language/uris";
import type { Session } from "./session";

/** Anywhere in the workspace, a file of these kinds may give a reading what it has lacked. */
const ENDINGS = "blif eblif aig aag v vg sv vh svh f lib genlib lib.gz hex mem".split(" ");
/** For one document, so that no file can use up the system's watchers. */
const MOST_FOLDERS = 64;

/** The URIs of the files that a document's reading used, or looked for. */
export interface WatchParams {
  uri: string;
  used: string[];
}

/** From an annex to the server that started it, which keeps the watchers of both. */
export const WATCH = new NotificationType<WatchParams>("inexact/watch");

export class Watchers {
  private isStarted = false;
  /** By the document's URI. */
  private readonly wanted = new Map<string, string[]>();
  /** By the folder's URI. */
  private readonly registered = new Map<string, Promise<Disposable | undefined>>();

  constructor(private readonly session: Session) {}

  /** The protocol allows no registration before the client is initialised. */
  start(): void {
    const { client, assignment } = this.session;
    if (assignment || !client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    this.isStarted = true;
    void this.register({ globPattern: `**/*.{${ENDINGS.join()}}` });
    this.update();
  }

  /** A used file may have any ending and lie outside the workspace, so its folder is watched. */
  watch({ uri, used }: WatchParams): void {
    const { connection, assignment } = this.session;
    if (assignment) return void connection.sendNotification(WATCH, { uri, used });
    const folders = used.map((one) => Utils.dirname(URI.parse(one)).toString());
    if (folders.length === 0) this.wanted.delete(uri);
    else this.wanted.set(uri, [...new Set(folders)].slice(0, MOST_FOLDERS));
    this.update();
  }

  private update(): void {
    if (!this.isStarted) return;
    const folders = new Set([...this.wanted.values()].flat());
    for (const [folder, registration] of this.registered) {
      if (folders.has(folder)) continue;
      this.registered.delete(folder);
      void registration.then((done) => done?.dispose());
    }
    for (const folder of folders)
      if (!this.registered.has(folder))
        this.registered.set(folder, this.register(this.watcherOf(folder)));
  }

  private watcherOf(baseUri: string): FileSystemWatcher {
    if (this.session.client.workspace?.didChangeWatchedFiles?.relativePatternSupport)
      return { globPattern: { baseUri, pattern: "*" } };
    const folder = URI.parse(baseUri).fsPath.replaceAll("\\", "/");
    return { globPattern: `${folder.replace(/[*?[{}]/g, "[$&]")}/*` };
  }

  /** A client that refuses only loses the news of changes on the disk. */
  private register(watcher: FileSystemWatcher): Promise<Disposable | undefined> {
    return this.session.connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers: [watcher] })
      .catch(() => undefined);
  }
}

/** The files whose folders a document needs watched, since the watcher of kinds would miss them. */
export function watchedBy({ uri, dependencies, inputs = [], options }: Document): WatchParams {
  const folders = options.access?.folders ?? [];
  const isOutside = (file: string): boolean =>
    !folders.some((folder) => file === folder || isInside(file, folder));
  // What has no ending and was not read is a folder that was searched.
  const isOdd = (file: string): boolean =>
    path.extname(file) !== "" && !ENDINGS.some((ending) => file.endsWith(`.${ending}`));
  const files = [
    ...inputs.map((input) => input.path),
    ...dependencies.filter((file) => isOutside(file) || isOdd(file)),
  ];
  const own = path.dirname(pathOf(uri));
  return { uri, used: files.map((file) => (file === own ? uri : uriOf(file, uri))) };
}
