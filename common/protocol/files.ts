// The requests that put a result in its place.
import { RequestType } from "vscode-languageserver-protocol";

export interface DeliverParams {
  /** The document that the text was made from. It need not be open. */
  uri: string;
  languageId: string;
  text: string;
  /** The URI that the text is for: the document's own, if it is applied. */
  target: string;
  /** To be stated in the text: the reference's path from the document, and the other comments. */
  budget?: { reference: string; directives: string[] };
}

/** The text as it should stand at its target. Nothing is written. */
export const DELIVER = new RequestType<DeliverParams, string, void>("inexact/deliver");

/** Writes a file on the server's disk: all of it or none. */
export const SAVE = new RequestType<{ path: string; base64: string }, null, void>("inexact/save");

/** A file's bytes, or the names in a folder. */
export type FileContent = { base64: string } | { files: string[] };

/** From the server, for a file system that only the client can read. Null if nothing is there. */
export const READ_FILE = new RequestType<{ uri: string }, FileContent | null, void>(
  "inexact/readFile",
);
