// Replacements as edits of the user's files.
import type { ChangedFile } from "../../../../common/design-result";
import type { Replacement } from "../../allocate/operator";
import type { Design } from "../../datapath/design";
import { applyEdits, lineEnding, type Span, type TextEdit } from "../../formats/source";
import { notedApproximate } from "../../formats/with-directives";
import type { DesignText, Home } from "../../load/datapath/text/design-text";
import { Calls } from "./calls";
import { END_OF_WAIVING, Functions, linesOf, Names, waiving } from "./functions";
import { selectorsOf } from "./selectors";
import { variantsOf } from "./variants";

/** The comments that a file starts with, up to the first empty line between them. */
const HEADER =
  /^\ufeff?(?:\s*(?:\/\/[^\r\n]*|\/\*[^]*?\*\/)(?:[ \t]*(?:\r\n?|\n)?[ \t]*(?:\/\/[^\r\n]*|\/\*[^]*?\*\/))*)?/;

/**
 * Each site becomes a call of a generated function. The top's file comes first, and states `notes`
 * as comments. Without replacements, no file changes.
 */
export function rewriteDesign(
  { design, text }: { design: Design; text: DesignText },
  replacements: Replacement[],
  notes: string[] = [],
): ChangedFile[] {
  if (replacements.length === 0) return [];
  const { sources } = text;
  const names = new Names(text.names);
  const variants = variantsOf(text, design.datapath, replacements);
  const { selectors, insertions } = selectorsOf(text, variants, names);
  const functions = new Functions(text, names);
  const edits = sources.map((): TextEdit[] => []);
  const insert = (file: number, at: number, added: string): unknown =>
    edits[file].push({ start: at, end: at, text: added });
  for (const { file, at, text: added } of insertions) insert(file, at, added);
  const calls = sources.map((source, file) => {
    const own = new Calls(text, file, variants, selectors, functions);
    const replaced = own.edits();
    return [...replaced, ...waivers(source.text, own.unfit, replaced)];
  });
  const homes = new Map<string, Home>();
  for (const generated of functions.all) {
    const { file, at, indent } = generated.home;
    const step = indent.includes("\t") ? "\t" : "  ";
    const lines = linesOf(generated).map((line) => indent + line.replaceAll("\t", step));
    insert(file, at, `\n\n${lines.join("\n")}`);
    homes.set(`${file} ${at}`, generated.home);
  }
  for (const { file, at } of homes.values()) {
    const isFollowedByBlank = /^(\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/.test(
      sources[file].text.slice(at, at + 200),
    );
    if (!isFollowedByBlank) insert(file, at, "\n");
  }
  calls[0].unshift(...noteEdits(sources[0].text, notes));
  return sources.flatMap((source, file) => {
    const own = [...calls[file], ...edits[file]];
    return own.length > 0 || file === 0 ? [changed(source.path, source.text, own)] : [];
  });
}

function changed(path: string, old: string, edits: TextEdit[]): ChangedFile {
  const newline = lineEnding(old);
  const ordered = edits
    .map((edit) => ({ ...edit, text: edit.text.replace(/\r\n?|\n/g, newline) }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const body = applyEdits(old, ordered);
  const text = notedApproximate(body, "verilog");
  if (text !== body)
    ordered.push({ start: old.length, end: old.length, text: text.slice(body.length) });
  return { path, text, edits: ordered };
}

function noteEdits(text: string, notes: string[]): TextEdit[] {
  const had = new Set(text.split(/[\r\n]+/).map((line) => line.trim()));
  const lines = [
    ...new Set(notes.map((note) => `// ${note.replace(/\s*[\r\n]\s*/g, " ")}`)),
  ].filter((line) => !had.has(line));
  if (lines.length === 0) return [];
  const at = HEADER.exec(text)?.[0].length ?? 0;
  const added = lines.join("\n");
  const before = /^\ufeff?$/.test(text.slice(0, at)) ? "" : "\n";
  const after = before && /^[ \t]*[\r\n]/.test(text.slice(at)) ? "" : "\n";
  return [{ start: at, end: at, text: before + added + after }];
}

/** Comments around statements that keep Verilator from warning of the widths in them. */
function waivers(text: string, statements: Span[], replaced: TextEdit[]): TextEdit[] {
  const isFree = (at: number): boolean =>
    !replaced.some(({ start, end }) => start < at && at < end);
  const distinct = new Map(statements.map((statement) => [statement.start, statement]));
  return [...distinct.values()].flatMap(({ start, end }) => {
    const first = Math.max(text.lastIndexOf("\n", start), text.lastIndexOf("\r", start)) + 1;
    const head = text.slice(first, start);
    const tail = /^[^\r\n]*/.exec(text.slice(end))?.[0] ?? "";
    const last = end + tail.length;
    const indent = /^[ \t]*/.exec(head)?.[0] ?? "";
    const hasOwnLines = !/\*\/|\/\*/.test(head + tail) && isFree(first) && isFree(last);
    const [from, to] = hasOwnLines ? [first, last] : [start, end];
    const opening = waiving(["WIDTH"]);
    return [
      { start: from, end: from, text: hasOwnLines ? `${indent}${opening}\n` : `${opening} ` },
      { start: to, end: to, text: `${hasOwnLines ? `\n${indent}` : " "}${END_OF_WAIVING}` },
    ];
  });
}
