// A file of several modules, any of which could be the top.
import type { Diagnostic } from "../formats/diagnostics";
import type { Source, Span } from "../formats/source";
import { directivesIn } from "../load/context";
import type { ReadResult } from "../load/read";
import { listBriefly } from "../netlist/words";
import { quote } from "../runtime/errors";

/** The user's answer to the question which module is the top. It holds while the file is open. */
export interface TopChoice {
  name: string;
  among: string[];
}

const KEEP = "the comment 'inexact: top NAME'";

/** A reading's diagnostics in the editor's words, with a note of the top that the user picked. */
export function withTopNotes(
  { diagnostics, tops }: ReadResult,
  source: Source,
  choice: TopChoice | undefined,
): Diagnostic[] {
  const worded = diagnostics.map((one) => {
    if (one.code !== "ambiguous-top") return one;
    const message = tops
      ? `Several modules could be the top: ${listBriefly(tops)}. A command will ask which. To settle it, add ${KEEP}.`
      : one.message.replace("--top, or the comment", "the comment");
    return { ...one, message };
  });
  const place = choice && !tops && placeOfModule(source, choice.name);
  if (!choice || !place || directivesIn(source, "verilog").top.length > 0) return worded;
  const message = `${quote(choice.name)} is the top until this file is closed. To settle it, add ${KEEP}.`;
  return [...worded, { code: "ambiguous-top", severity: "information", message, source, ...place }];
}

/** By its text, since behavioural Verilog is not parsed. */
function placeOfModule({ text }: Source, name: string): Span | undefined {
  for (const { index, 0: whole, 1: found } of text.matchAll(/\bmodule\s+\\?([^\s(;#]+)/g))
    if (found === name)
      return { start: index + whole.length - name.length, end: index + whole.length };
  return undefined;
}
