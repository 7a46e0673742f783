// The requests that put a result in its place.
import { RequestType, type TextEdit } from "vscode-languageserver-protocol";
import type { Basis, FileChange } from "../basis";
import type { DesignResult } from "../design-result";

/** The design that a result was made from. Its document need not be open. */
export interface Origin {
  uri: string;
  languageId: string;
  /** The document's text at the time. */
  original: string;
  basis?: Basis;
  accepted?: string[];
  /** Of a whole design's result. It is RTL if `design` has files. */
  design?: DesignResult;
  directives?: string[];
}

/** Why a result of this design no longer holds, in a sentence. Null if it does. */
export const STALE = new RequestType<Origin, string | null, void>("inexact/stale");

/** The whole design in one file, to be kept beside its document. It fails if that is stale. */
export const REFERENCE_COPY = new RequestType<Origin, { name: string; text: string }, void>(
  "inexact/referenceCopy",
);

export interface DeliverParams extends Origin {
  text: string;
  /** To be stated in the text: the comments, and the path from the document of a new reference. */
  budget?: { reference?: string; directives: string[] };
}

/** The text as it should take the place of its document. It fails if it is stale. Nothing is written. */
export const DELIVER = new RequestType<DeliverParams, string, void>("inexact/deliver");

export interface FileEdit extends FileChange {
  edits: TextEdit[];
}

/** The same for a result that is RTL, which may change several files. */
export const DELIVER_EDITS = new RequestType<DeliverParams, FileEdit[], void>(
  "inexact/deliverEdits",
);

/** Writes a copy of such a result's design into a folder, over no file. It gives the top's URI there. */
export const DELIVER_FOLDER = new RequestType<DeliverParams & { target: string }, string, void>(
  "inexact/deliverFolder",
);

/** A result for the URI `target`, as Base64, in the format of its ending. That may be no input. */
export const DELIVER_FILE = new RequestType<DeliverParams & { target: string }, string, void>(
  "inexact/deliverFile",
);

/** Writes a file on the server's disk: all of it or none. */
export const SAVE = new RequestType<{ path: string; base64: string }, null, void>("inexact/save");

/** A file's bytes, or the names in a folder. */
export type FileContent = { base64: string } | { files: string[] };

/** From the server, for a file system that only the client can read. Null if nothing is there. */
export const READ_FILE = new RequestType<{ uri: string }, FileContent | null, void>(
  "inexact/readFile",
);
