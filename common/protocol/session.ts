// What the extension and the server agree on at the start, and what the server tells unasked.
import { NotificationType, RequestType } from "vscode-languageserver-protocol";
import type { Status } from "../status";
import type { SweepProgress } from "../sweep";

/** Documents of this scheme are the two sides of a diff: they are coloured and nothing more. */
export const PREVIEW_SCHEME = "inexact-preview";

export interface InitializationOptions {
  /** Languages that another extension has a grammar for. */
  colouredLanguages?: string[];
  /** In an untrusted workspace, no file outside its folders is read. */
  isTrusted?: boolean;
  /** Whether the client answers `READ_FILE`, and `ASK_TOP`. */
  readsFiles?: boolean;
  asksTop?: boolean;
  limits?: Partial<Limits>;
}

/** What one open file may cost. */
export interface Limits {
  /** How long a reading or a feature may hold up the server. Past it, the file gets a process of its own. */
  briefMs: number;
  /** The same in that process. Past it, or past its memory, the file's live features are off. */
  longMs: number;
  megabytes: number;
}

/** Names an open document. With a `version`, a request fails if the text has changed since. */
export interface DocumentParams {
  uri: string;
  version?: number;
}

export const STATUS = new NotificationType<Status>("inexact/status");

export interface Progress {
  /** As the request named its run. */
  run: number;
  message: string;
  /** Set in a sweep, whose message is empty. */
  sweep?: SweepProgress;
}

export const PROGRESS = new NotificationType<Progress>("inexact/progress");

/** How far Yosys has come with a behavioural document. */
export const READING = new NotificationType<{ uri: string; stage: string }>("inexact/reading");

/** From the server: which of a document's modules is the top. Null if the user does not say. */
export const ASK_TOP = new RequestType<{ uri: string; tops: string[] }, string | null, void>(
  "inexact/askTop",
);

/** Asks that now if it is open, as a command on a document does, for a view that is to follow it. */
export const SETTLE_TOP = new RequestType<DocumentParams, null, void>("inexact/settleTop");
