import * as vscode from "vscode";
import { DESCRIBE } from "../../common/protocol/approximation";
import { TESTBENCH } from "../../common/protocol/netlists";
import { activeNetlist } from "./editors";
import { saveAs } from "./files";
import type { Server } from "./server";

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
