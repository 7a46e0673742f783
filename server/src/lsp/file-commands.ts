// The requests that put a result in its place.
import { DELIVER, SAVE } from "../../../common/protocol/files";
import { save } from "../formats/save";
import { withDirectives } from "../formats/with-directives";
import type { Requests } from "./requests";

export function serveFileCommands(requests: Requests): void {
  requests.serve(DELIVER, ({ languageId, text, budget }) => {
    if (!budget) return text;
    const directives = [`inexact: reference ${budget.reference}`, ...budget.directives];
    return withDirectives(text, languageId === "blif", directives);
  });

  requests.serve(SAVE, ({ path: file, base64 }) => {
    save(file, Buffer.from(base64, "base64"));
    return null;
  });
}
