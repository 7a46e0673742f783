// What the visual diff and the error report show, and the ways to come by it.
import crypto from "node:crypto";
import type * as vscode from "vscode";
import { withAccepted } from "../../../common/accepted";
import type { Comparison, ErrorReport } from "../../../common/comparison";
import { filesOf, type Proposal } from "../proposal";
import type { Server } from "../server";
import { fileName } from "./documents";

export interface ComparisonSubject {
  comparison: Comparison;
  heading: string;
  /** The URI of the waiting proposal that is the approximate circuit. */
  preview?: string;
  /** Kept once it is made, since it may take long. */
  report?: ErrorReport;
}

export type ComparisonKind = "diff" | "report";

/** Every view of a proposal shows it against the circuit that it was proved against. */
export function subjectOfProposal(proposal: Proposal, preview: vscode.Uri): ComparisonSubject {
  const { uri, languageId, original, accepted, title, reference, basis } = proposal;
  const exact = reference ? undefined : { text: withAccepted(original, accepted) };
  const [{ text }, ...changed] = filesOf(proposal);
  const others = changed.map((file) => ({ uri: file.uri, text: file.text }));
  const id = crypto.randomUUID();
  return {
    comparison: { id, uri: uri.toString(), languageId, text, others, exact, basis },
    heading: `${fileName(uri)}: ${title}${reference ? `, against ${reference}` : ""}`,
    preview: preview.toString(),
  };
}

/** The document as it is now, against a file or else its reference. */
export function comparisonOf(
  server: Server,
  document: vscode.TextDocument,
  exact?: vscode.Uri,
): Comparison {
  return {
    id: crypto.randomUUID(),
    uri: server.uriOf(document),
    languageId: document.languageId,
    text: document.getText(),
    exact: exact && { uri: exact.toString() },
  };
}
