import type { Status } from "../../../common/status";
import { hasErrors } from "../load/read";
import { circuitDepth, gateCount } from "../netlist/gates";
import { describeWords } from "../netlist/words";
import { describeLibraryCost } from "../weights/library-cost";
import { bestWeights, type Document } from "./document";

/** How far a document's analysis has come, or why it failed. */
export type AnalysisOutcome = "partial" | "done" | Error;

export function statusOf(document: Document, outcome: AnalysisOutcome): Status {
  const { uri, version, circuit, analysis } = document;
  const status: Status = { uri, version, state: document.behavioural ? "behavioural" : "errors" };
  if (document.reading) status.reading = document.reading;
  if (circuit && !hasErrors(document)) {
    const { netlist } = circuit;
    const weights = bestWeights(document);
    status.state = outcome instanceof Error ? "failed" : outcome === "done" ? "ready" : "analysing";
    status.detail = outcome instanceof Error ? outcome.message : weights?.method;
    status.cost = analysis.cost ??= { gates: gateCount(netlist), depth: circuitDepth(netlist) };
    status.reading = describeWords(netlist.words, netlist.outputNames);
    status.library = analysis.libraryCost && describeLibraryCost(analysis.libraryCost);
    status.heat = document.heatLines;
  }
  return status;
}
