// The requests behind the extension's commands.
import { URI } from "vscode-uri";
import { sequenceLines } from "../../../common/figures";
import {
  COUNTEREXAMPLE,
  DECODE,
  GATES,
  SIMPLIFY,
  TESTBENCH,
} from "../../../common/protocol/netlists";
import { SETTLE_TOP } from "../../../common/protocol/session";
import { basisOf, refuseInput } from "../language/dependencies";
import { withWholePaths } from "../language/directives";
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

  requests.serveDocument(SETTLE_TOP, () => null);

  requests.serveDocument(GATES, async (document, _, job) => {
    const { source, format } = (await workspace.open(document, job)).circuit;
    // The text goes to an untitled buffer, which reads only the disk.
    return document.uri.startsWith("file:") ? withWholePaths(source, format) : source.text;
  });

  requests.serveDocument(SIMPLIFY, async (document, _, job) => {
    if (document.behavioural)
      throw new InputError(
        "This is behavioural Verilog. Use 'Show Gate Netlist' to see its gates.",
      );
    return service.simplify(await workspace.open(document, job), callerOf(job));
  });

  requests.serveDocument(TESTBENCH, async (document, { target }, job) => {
    const { subject, loaded } = await workspace.read(document, job);
    if (target !== undefined)
      refuseInput(target, document.uri, basisOf(document, subject, loaded?.inputs));
    return service.testbench(subject, {}, callerOf(job));
  });

  requests.serveDocument(COUNTEREXAMPLE, ({ budget }) => {
    const { counterexample, vcd } = budget ?? {};
    if (!counterexample || vcd === undefined)
      throw new InputError("No input sequence is known that breaks the budget of this file.");
    const lines = sequenceLines(counterexample).map((line) =>
      line.replace("--json has them", "the waveforms have them"),
    );
    return { text: [counterexample.message, "", ...lines, ""].join("\n"), vcd };
  });
}
