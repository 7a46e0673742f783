// The requests that put a result in its place.
import { URI } from "vscode-uri";
import { DELIVER, SAVE } from "../../../common/protocol/files";
import * as service from "../service";
import type { Requests } from "./requests";

export function serveFileCommands(requests: Requests): void {
  requests.serve(DELIVER, ({ uri, languageId, text, target, budget }) => {
    const [from, to] = [URI.parse(uri), URI.parse(target)];
    const access = requests.workspace.neighbours.access(uri);
    const result = {
      path: from.fsPath,
      text,
      options: { format: languageId === "blif" ? "blif" : "verilog", access },
    } as const;
    // A text that has no folder, or goes to another file system, has no paths that could be corrected.
    const file = from.scheme === to.scheme ? to.fsPath : from.fsPath;
    return service.deliveredText(result, { file, budget });
  });

  requests.serve(SAVE, ({ path: file, base64 }) => {
    service.save(file, Buffer.from(base64, "base64"));
    return null;
  });
}
