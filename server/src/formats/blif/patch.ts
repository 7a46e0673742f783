import type { Circuit } from "../circuit";
import { leftOvers } from "../left-overs";
import { linesByStatement, newNetNames, type Patch, TextEditor } from "../patch";
import { applyEdits, lineEnding, type TextEdit } from "../source";
import { supplyChooser } from "../supplies";
import { namesLines } from "./writer";

export function patchBlif(circuit: Circuit, patch: Patch): string {
  const { top, source } = circuit;
  const names = [...top.netNames, ...newNetNames(circuit, patch)];
  const keyword = /^[ \t]*\.gate\s/m.test(source.text) ? ".gate" : ".subckt";
  const suppliesOf = supplyChooser(circuit);
  const lines = linesByStatement(patch.gates, ({ net, table, a, b, cell, near }) => {
    if (!cell) return namesLines(names[net], table, [names[a], names[b]]);
    const pins = cell.pins.map(([pin, one]) => `${pin}=${names[one]}`);
    const supplies = suppliesOf(cell.name, near).map(({ pin, text }) => `${pin}=${text}`);
    return [[keyword, cell.name, ...pins, ...supplies].join(" ")];
  });
  const editor = new TextEditor(source.text, "blif");
  for (let statement = 0; statement < top.statementCount; statement++) {
    if (!patch.kept[statement])
      editor.replace(top.statementSpan(statement), lines.get(statement) ?? []);
  }
  return applyEdits(source.text, [...editor.edits, ...movedBehindTop(circuit, patch)]);
}

/** ABC takes the first model that nothing uses for the top, so no left-over may stand before it. */
function movedBehindTop(circuit: Circuit, patch: Patch): TextEdit[] {
  const { top, source } = circuit;
  const early = leftOvers(circuit, patch)
    .filter((module) => module.source === source && module.extent.start < top.extent.start)
    .map(({ extent }) => extent)
    .sort((a, b) => a.start - b.start);
  const gap = lineEnding(source.text).repeat(2);
  const text = early.map(({ start, end }) => gap + source.text.slice(start, end)).join("");
  const isClosed = source.text.endsWith(".end", top.extent.end);
  const closing = isClosed || text === "" ? "" : `${lineEnding(source.text)}.end`;
  return [
    ...early.map(({ start, end }) => {
      const blanks = /^\s*/.exec(source.text.slice(end, top.extent.start))?.[0] ?? "";
      return { start, end: end + blanks.length, text: "" };
    }),
    { start: top.extent.end, end: top.extent.end, text: closing + text },
  ];
}
