// The requests behind the extension's commands.
import { URI } from "vscode-uri";
import { DECODE, GATES, SIMPLIFY, TESTBENCH } from "../../../common/protocol/netlists";
import { InputError } from "../runtime/errors";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

export function serveCommands(requests: Requests): void {
  const { workspace } = requests;
  requests.serve(
    DECODE,
    ({ uri, base64 }) =>
      service.decodeNetlist(URI.parse(uri).fsPath, Buffer.from(base64, "base64")).source.text,
  );

  requests.serveDocument(
    GATES,
    async (document, _, job) => (await workspace.open(document, job)).circuit.source.text,
  );

  requests.serveDocument(SIMPLIFY, async (document, _, job) => {
    if (document.behavioural)
      throw new InputError(
        "This is behavioural Verilog. Use 'Show Gate Netlist' to see its gates.",
      );
    return service.simplify(await workspace.open(document, job), callerOf(job));
  });

  requests.serveDocument(TESTBENCH, async (document, _, job) =>
    service.testbench(await workspace.open(document, job), {}, callerOf(job)),
  );
}
