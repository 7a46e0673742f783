import type { Circuit } from "../circuit";
import { linesByStatement, newNetNames, type Patch, removeOrphans, TextEditor } from "../patch";
import { applyEdits } from "../source";
import { namesLines } from "./writer";

export function patchBlif(circuit: Circuit, patch: Patch): string {
  const { top, source } = circuit;
  const names = [...top.netNames, ...newNetNames(circuit, patch)];
  const keyword = /^[ \t]*\.gate\s/m.test(source.text) ? ".gate" : ".subckt";
  const lines = linesByStatement(patch.gates, ({ net, table, a, b, cell }) =>
    cell
      ? [[keyword, cell.name, ...cell.pins.map(([pin, one]) => `${pin}=${names[one]}`)].join(" ")]
      : namesLines(names[net], table, [names[a], names[b]]),
  );
  const editor = new TextEditor(source.text, "blif");
  for (let statement = 0; statement < top.statementCount; statement++) {
    if (!patch.kept[statement])
      editor.replace(top.statementSpan(statement), lines.get(statement) ?? []);
  }
  removeOrphans(circuit, patch, editor);
  return applyEdits(source.text, editor.edits);
}
