import type { Format } from "./circuit";
import { TEXT_FORMATS } from "./formats";
import { lineEnding } from "./source";

/** The text with these `inexact:` comments at its top, in place of any earlier ones of their names. */
export function withDirectives(text: string, format: Format, directives: string[]): string {
  const mark = TEXT_FORMATS[format].comment;
  const names = directives.map((directive) => directive.split(" ")[1]).join("|");
  const rest = text.replace(
    new RegExp(`^[ \\t]*${mark}[ \\t]*inexact[ \\t]*:[ \\t]*(${names})\\b.*(\\r\\n?|\\n)?`, "gm"),
    "",
  );
  return directives.map((directive) => `${mark} ${directive}${lineEnding(text)}`).join("") + rest;
}
