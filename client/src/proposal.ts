import * as vscode from "vscode";
import type { FileChange, Provenance } from "../../common/basis";
import type { DesignResult } from "../../common/design-result";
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
  design?: DesignResult;
}

export function originOf(server: Server, { uri, languageId, original, basis }: Proposal): Origin {
  return { uri: server.uriOf(uri), languageId, original, basis };
}

/** The same, with what it takes to write a result that is RTL. */
export function wholeOriginOf(server: Server, proposal: Proposal): Origin {
  const { accepted, design, directives } = proposal;
  return { ...originOf(server, proposal), accepted, design, directives };
}

/** The proposal's own document first, whether or not that changes. */
export function filesOf({ uri, original, text, changes }: Proposal): FileChange[] {
  const own = { uri: uri.toString(), original, text: changes ? original : text };
  const isOwn = (change: FileChange): boolean =>
    vscode.Uri.parse(change.uri).toString() === own.uri;
  return [changes?.find(isOwn) ?? own, ...(changes ?? []).filter((change) => !isOwn(change))];
}
