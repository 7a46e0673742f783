import path from "node:path";
import { VERIFY_MULTIPLIER } from "../../../common/protocol/netlists";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

export function serveMultiplierCommands(requests: Requests): void {
  const { workspace } = requests;
  requests.serveDocument(VERIFY_MULTIPLIER, async (document, _, job) => {
    const opened = await workspace.open(document, job);
    const result = await service.verify(opened, workspace.settings.verify, callerOf(job));
    const lines = service.verificationLines(result);
    if (result.verdict === "unknown")
      lines.push("The setting inexact.compare.seconds allows more time.");
    if (result.candidates.length > 0)
      lines.push("", "The nearest templates:", ...service.candidateLines(result.candidates));
    return [path.basename(document.source.path), "", ...lines, ""].join("\n");
  });
}
