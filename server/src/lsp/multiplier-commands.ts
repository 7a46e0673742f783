import path from "node:path";
import { VERIFY_MULTIPLIER } from "../../../common/protocol/netlists";
import { candidateLines, verificationLines } from "../arithmetic/recognition/report";
import { verifyTask } from "../arithmetic/recognition/tasks";
import { Job } from "../runtime/job";
import { runInWorker } from "../runtime/workers";
import type { Requests } from "./requests";

export function serveMultiplierCommands(requests: Requests): void {
  const { workspace } = requests;
  requests.serveDocument(VERIFY_MULTIPLIER, async (document, _, outer) => {
    const { netlist } = await workspace.gatesOf(document, outer);
    const deadline = Date.now() + workspace.settings.compareSeconds * 1000;
    const job = new Job<string>(() => outer.cancelled).until(deadline);
    const result = await runInWorker(verifyTask, { netlist, seed: 1 }, job);
    outer.throwIfCancelled();
    const lines = verificationLines(result);
    if (result.verdict === "unknown")
      lines.push("The setting inexact.compare.seconds allows more time.");
    if (result.candidates.length > 0)
      lines.push("", "The nearest templates:", ...candidateLines(result.candidates));
    return [path.basename(document.source.path), "", ...lines, ""].join("\n");
  });
}
