import * as vscode from "vscode";
import { TESTBENCH } from "../../common/protocol/netlists";
import { activeNetlist } from "./editors";
import { saveAs } from "./files";
import type { Server } from "./server";

export async function exportTestbench(server: Server, given?: unknown): Promise<void> {
  const { document } = activeNetlist();
  const text = await server.requestWithProgress("Writing the testbench", TESTBENCH, {
    uri: server.uriOf(document),
  });
  const isTarget = given instanceof vscode.Uri && given.toString() !== document.uri.toString();
  const target = await saveAs(server, document.uri, "_tb.v", text, isTarget ? given : undefined);
  if (target) await vscode.window.showTextDocument(target);
}
