// The other files that a document may read. They are those of its own file system: a document that
// is not on the disk never reads a file that happens to have the same path there.
import path from "node:path";
import type { TextDocuments, WorkspaceFolder } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI, Utils } from "vscode-uri";
import { READ_FILE } from "../../../common/protocol/files";
import { DISK, fileSystemOf, isInside, pathOf, uriOf } from "../language/uris";
import * as service from "../service";
import type { Session } from "./session";
import { withinTime } from "./time-limit";

/** Of one folder. Each is a request, which may cross a network. */
const MOST_FETCHED = 200;
/** A few bytes of AIGER can stand for a huge circuit. */
const DECODING_MS = 2000;
const VERILOG = /\.(s?v|vg)$/i;

interface Fetch {
  done: Promise<void>;
  isDone: boolean;
  /** Undefined for a folder, or a file that cannot be read. */
  text?: string;
}

export class Neighbours {
  folders: WorkspaceFolder[];
  /** What the client was asked to read, by URI. */
  private readonly fetched = new Map<string, Fetch>();

  constructor(
    private readonly session: Session,
    private readonly texts: TextDocuments<TextDocument>,
  ) {
    const { workspaceFolders, rootUri } = session.params;
    this.folders = workspaceFolders ?? (rootUri ? [{ uri: rootUri, name: "" }] : []);
  }

  /** For the document `own`, or for what it reads on the file system of another URI. */
  access(own: string, near = own): service.FileAccess {
    const isNear = (uri: string): boolean =>
      uri !== own && !uri.startsWith("untitled:") && fileSystemOf(uri) === fileSystemOf(near);
    const open: Record<string, string> = {};
    for (const [uri, { text }] of this.fetched)
      if (text !== undefined && isNear(uri)) open[pathOf(uri)] = text;
    for (const text of this.texts.all())
      if (isNear(text.uri)) open[pathOf(text.uri)] = text.getText();
    const folders = this.folders.filter(({ uri }) => isNear(uri)).map(({ uri }) => pathOf(uri));
    return {
      open,
      roots: this.session.options.isTrusted === false ? folders : undefined,
      isOnDisk: fileSystemOf(near) === DISK,
      hasNoFolder: !path.isAbsolute(URI.parse(near).fsPath),
      folders,
    };
  }

  /** The same once the client has read all that `used` asks for, which may then ask for more. */
  async accessAt(
    own: string,
    near: string,
    used: (access: service.FileAccess) => string[],
  ): Promise<service.FileAccess> {
    for (;;) {
      const access = this.access(own, near);
      const fetching = access.isOnDisk ? undefined : this.fetch(near, used(access));
      if (!fetching) return access;
      await fetching;
    }
  }

  /** The folder that a document's settings count from: its own in the workspace, or else the first. */
  folderOf(uri: string): string {
    const file = pathOf(uri);
    const near = this.folders.filter((one) => fileSystemOf(one.uri) === fileSystemOf(uri));
    const folders = near.map((one) => pathOf(one.uri));
    const holding = folders.filter((folder) => isInside(file, folder));
    return holding.sort((a, b) => b.length - a.length)[0] ?? folders[0] ?? path.dirname(file);
  }

  /**
   * Has the client read those of these files and folders that only it can. Undefined if there are
   * none left, so that a reading which used them is complete.
   */
  fetch(own: string, files: string[]): Promise<unknown> | undefined {
    const { readsFiles } = this.session.options;
    // A query may name the file again, as Git's does, and another path would then give the same text.
    if (!readsFiles || fileSystemOf(own) === DISK || URI.parse(own).query) return undefined;
    const waiting = files
      .map((file) => this.fetchOf(uriOf(file, own)))
      .filter(({ isDone }) => !isDone);
    return waiting.length > 0 ? Promise.all(waiting.map(({ done }) => done)) : undefined;
  }

  /** Drops what was fetched of a file, or of a folder, that may have changed. */
  forget(uri: string): void {
    const changed = URI.parse(uri);
    const [name, folder] = [changed.toString(), Utils.dirname(changed).toString()];
    for (const known of this.fetched.keys())
      if (known === name || known === folder || known.startsWith(`${name}/`))
        this.fetched.delete(known);
  }

  /** Drops what no open document can use, since nothing watches it any more. */
  tidy(): void {
    const used = new Set(this.texts.keys().map(fileSystemOf));
    for (const known of this.fetched.keys())
      if (!used.has(fileSystemOf(known))) this.fetched.delete(known);
  }

  private fetchOf(uri: string): Fetch {
    const known = this.fetched.get(uri);
    if (known) return known;
    const done = this.read(uri)
      .catch(() => undefined)
      .then((text) => void Object.assign(fetch, { text, isDone: true }));
    const fetch: Fetch = { done, isDone: false };
    this.fetched.set(uri, fetch);
    return fetch;
  }

  /** A folder stands for the Verilog in it, where modules are looked for. */
  private async read(uri: string): Promise<string | undefined> {
    const answer = await this.session.connection.sendRequest(READ_FILE, { uri });
    if (answer && "base64" in answer) {
      const bytes = Buffer.from(answer.base64, "base64");
      return withinTime(DECODING_MS, () => service.decodeNetlist(pathOf(uri), bytes).source.text);
    }
    const names = (answer?.files ?? []).filter((name) => VERILOG.test(name)).slice(0, MOST_FETCHED);
    await Promise.all(
      names.map((name) => this.fetchOf(Utils.joinPath(URI.parse(uri), name).toString()).done),
    );
    return undefined;
  }
}
