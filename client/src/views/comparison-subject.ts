// What the visual diff and the error report show, and the ways to come by it.
import crypto from "node:crypto";
import type * as vscode from "vscode";
import type { Comparison, ErrorReport } from "../../../common/comparison";
import type { Proposal } from "../previews";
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

/** A proposal's errors count from its reference, if it has one, as they did in its proof. */
export function subjectOfProposal(
  proposal: Proposal,
  preview: vscode.Uri,
  kind: ComparisonKind,
): ComparisonSubject {
  const { uri, languageId, text, original, title } = proposal;
  const reference = kind === "report" ? proposal.reference : undefined;
  const exact = reference ? undefined : { text: original };
  const against = proposal.reference ? `; shown against ${reference ?? "its earlier text"}` : "";
  return {
    comparison: { id: crypto.randomUUID(), uri: uri.toString(), languageId, text, exact },
    heading: `${fileName(uri)}: ${title}${against}`,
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
