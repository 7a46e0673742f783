import type * as vscode from "vscode";
import type { Provenance } from "../../common/basis";
import type { Origin } from "../../common/protocol/files";
import type { Server } from "./server";

/** A new text for a document, waiting for the user's decision. */
export interface Proposal extends Provenance {
  uri: vscode.Uri;
  languageId: string;
  /** The text that it was made from, and may replace. */
  original: string;
  /** The texts of other results of the same original, which it may replace too. */
  rivals?: string[];
  text: string;
  title: string;
  summary: string;
  reading: string;
  /** The reference that the document names already, and the comments that state the budget. */
  reference?: string;
  directives: string[];
}

export function originOf(server: Server, { uri, languageId, original, basis }: Proposal): Origin {
  return { uri: server.uriOf(uri), languageId, original, basis };
}
