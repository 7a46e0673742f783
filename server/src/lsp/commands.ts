// The requests behind the extension's commands.
import { URI } from "vscode-uri";
import { DECODE, GATES, SIMPLIFY, TESTBENCH } from "../../../common/protocol/netlists";
import { testbenchTask } from "../export/testbench";
import { decodeNetlist } from "../load/open";
import { soundCircuit } from "../load/read";
import { simplifyTask } from "../rewrite/simplify";
import { InputError } from "../runtime/errors";
import { runInWorker } from "../runtime/workers";
import type { Requests } from "./requests";

export function serveCommands(requests: Requests): void {
  const { workspace } = requests;
  requests.serve(
    DECODE,
    ({ uri, base64 }) =>
      decodeNetlist(URI.parse(uri).fsPath, Buffer.from(base64, "base64")).source.text,
  );

  requests.serveDocument(
    GATES,
    async (document, _, job) => (await workspace.gatesOf(document, job)).source.text,
  );

  requests.serveDocument(SIMPLIFY, (document, _, job) => {
    if (document.behavioural)
      throw new InputError(
        "This is behavioural Verilog. Use 'Show Gate Netlist' to see its gates.",
      );
    return runInWorker(
      simplifyTask,
      { source: soundCircuit(document).source, read: document.options },
      job,
      "terminate",
    );
  });

  requests.serveDocument(TESTBENCH, async (document, _, job) => {
    const { source } = await workspace.gatesOf(document, job);
    return runInWorker(testbenchTask, { source, options: document.options }, job);
  });
}
