import type { CodeLens } from "vscode-languageserver-types";
import { hasErrors } from "../load/read";
import { type Document, rangeOf } from "./document";

const ICONS = { holds: "✓", broken: "✗", undecided: "?" };

/** The current figures against the budget, above the directive that states it. */
export function budgetLens(document: Document): CodeLens[] {
  const { circuit, source, budget } = document;
  const place = circuit?.reference && (circuit.budget[0]?.place ?? circuit.reference);
  if (place?.source !== source) return [];
  const unchecked = hasErrors(document)
    ? "the file has no errors"
    : document.tops && "the top is chosen";
  const waiting = unchecked ? `The budget is checked once ${unchecked}` : "Checking the budget…";
  const title = budget ? `${ICONS[budget.verdict]} ${budget.summary}` : waiting;
  return [{ range: rangeOf(source, place), command: { title, command: "inexact.compare" } }];
}
