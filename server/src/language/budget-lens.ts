import type { CodeLens } from "vscode-languageserver-types";
import type { Place } from "../formats/source";
import { directivesIn } from "../load/context";
import { hasErrors } from "../load/read";
import { type Document, rangeOf } from "./document";

const ICONS = { holds: "✓", broken: "✗", undecided: "?" };

/** What a broken budget of a whole design offers besides. */
const EVIDENCE = [
  { title: "Show Input Sequence", command: "inexact.showInputSequence" },
  { title: "Save Waveforms…", command: "inexact.saveWaveforms" },
];

/** The current figures against the budget, above the directive that states it. */
export function budgetLens(document: Document): CodeLens[] {
  const { source, budget } = document;
  const place = placeOfBudget(document);
  if (place?.source.path !== source.path) return [];
  const unchecked = document.tops
    ? "the top is chosen"
    : hasErrors(document) && "the file has no errors";
  const waiting = unchecked ? `The budget is checked once ${unchecked}` : "Checking the budget…";
  const scope = document.circuit?.netlist.boxes.length ? " · one cycle at a time" : "";
  const title = budget ? `${ICONS[budget.verdict]} ${budget.summary}${scope}` : waiting;
  const commands = [{ title, command: "inexact.compare" }, ...(budget?.vcd ? EVIDENCE : [])];
  return commands.map((command) => ({ range: rangeOf(source, place), command }));
}

function placeOfBudget({ circuit, behavioural, source }: Document): Place | undefined {
  if (!behavioural) return circuit?.reference && (circuit.budget[0]?.place ?? circuit.reference);
  const { reference, budget } = directivesIn(source, "verilog");
  return reference[0] && (budget[0] ?? reference[0]).place;
}
