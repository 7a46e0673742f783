import * as vscode from "vscode";
import { DESCRIBE } from "../../common/protocol/approximation";
import { COUNTEREXAMPLE, TESTBENCH } from "../../common/protocol/netlists";
import { activeNetlist } from "./editors";
import { saveAs, showSaved } from "./files";
import type { Server } from "./server";
import type { Services } from "./services";
import { fileName } from "./views/documents";

export async function exportTestbench(server: Server, given?: unknown): Promise<void> {
  const { document } = activeNetlist();
  const uri = server.uriOf(document);
  const write = (target?: vscode.Uri): Promise<string> =>
    server.requestWithProgress("Writing the testbench", TESTBENCH, {
      uri,
      target: target && server.uriOf(target),
    });
  const { reference } = await server.requestWithProgress("Reading the circuit", DESCRIBE, { uri });
  // The server says what is missing, before a name is asked for in vain.
  if (!reference) await write();
  const isTarget = given instanceof vscode.Uri && given.toString() !== document.uri.toString();
  const chosen = isTarget ? given : undefined;
  const naming = { near: document.uri, suffix: "_tb", endings: [".v", ".sv"], chosen };
  const target = await saveAs(server, naming, write);
  if (target) await vscode.window.showTextDocument(target);
}

export async function showInputSequence({ server, reports }: Services): Promise<void> {
  const { document } = activeNetlist();
  const { text } = await server.request(COUNTEREXAMPLE, { uri: server.uriOf(document) });
  await reports.show(`Inputs that break ${fileName(document.uri)}`, text);
}

export async function saveWaveforms(server: Server, given?: unknown): Promise<void> {
  const { document } = activeNetlist();
  const { vcd } = await server.request(COUNTEREXAMPLE, { uri: server.uriOf(document) });
  const chosen = given instanceof vscode.Uri ? given : undefined;
  const naming = { near: document.uri, suffix: "-counterexample", endings: [".vcd"], chosen };
  const target = await saveAs(server, naming, () => Promise.resolve(vcd));
  if (target) showSaved(target);
}
