import type { Format } from "./circuit";
import { TEXT_FORMATS } from "./formats";
import { applyEdits, lineEnding, type TextEdit } from "./source";

/**
 * The text with these `inexact:` comments at its top, in place of any earlier ones of their names,
 * or of the names in `dropped`.
 */
export function withDirectives(
  text: string,
  format: Format,
  directives: string[],
  dropped: readonly string[] = [],
): string {
  const { comment: mark, directives: placesIn } = TEXT_FORMATS[format];
  const names = new Set([...dropped, ...directives.map((directive) => directive.split(" ")[1])]);
  const removals = placesIn({ path: "", text }).flatMap(({ start, end }): TextEdit[] => {
    if (!names.has(/^\s*(\S*)/.exec(text.slice(start, end))?.[1] ?? "")) return [];
    let from = text.lastIndexOf(mark, start - 1);
    while (/[ \t]/.test(text[from - 1] ?? "")) from--;
    const isAlone = from === 0 || /[\r\n]/.test(text[from - 1]);
    const breakLength = isAlone
      ? (/^(\r\n?|\n)/.exec(text.slice(end, end + 2))?.[0].length ?? 0)
      : 0;
    return [{ start: from, end: end + breakLength, text: "" }];
  });
  const lines = directives.map((directive) => `${mark} ${directive}${lineEnding(text)}`);
  return lines.join("") + applyEdits(text, removals);
}

/**
 * The same with the comments at the end of the text, so that a licence header stays first and every
 * line keeps its number. A note that the text is approximate stays last.
 */
export function withLastDirectives(
  text: string,
  directives: string[],
  dropped: readonly string[] = [],
): string {
  const names = [...dropped, ...directives.map((directive) => directive.split(" ")[1])];
  const [rest, newline] = [withDirectives(text, "verilog", [], names), lineEnding(text)];
  if (directives.length === 0) return rest;
  const whole = /[\r\n]$/.test(rest) ? rest : rest + newline;
  const note = `// ${NOTE}${newline}`;
  const [body, last] = whole.endsWith(note) ? [whole.slice(0, -note.length), note] : [whole, ""];
  return body + directives.map((directive) => `// ${directive}${newline}`).join("") + last;
}

const NOTE = "This circuit is approximate.";
const NOTED = /^[ \t]*(?:#|\/\/) This circuit is approximate\./m;

/** Whether a text is a result, so that its errors would add to those of a second approximation. */
export function isNotedApproximate(text: string): boolean {
  return NOTED.test(text);
}

export function withoutNote(text: string): string {
  return text.replace(new RegExp(`${NOTED.source}(\\r\\n?|\\n)?`, "gm"), "");
}

/** The text with a last line that says that it is approximate. */
export function notedApproximate(text: string, format: Format): string {
  if (isNotedApproximate(text)) return text;
  const newline = lineEnding(text);
  const body = /[\r\n]$/.test(text) ? text : text + newline;
  return `${body}${TEXT_FORMATS[format].comment} ${NOTE}${newline}`;
}
