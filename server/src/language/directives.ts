// What the editor knows of `inexact:` comments: their help, and the files that they name.
import path from "node:path";
import type { Hover, Position } from "vscode-languageserver-types";
import type { Format } from "../formats/circuit";
import {
  type Argument,
  DIRECTIVE_NAMES,
  type DirectiveName,
  DIRECTIVES,
  type FLAG_NAMES,
  PATH_NAMES,
  spellArgument,
  wholeText,
} from "../formats/directives";
import { resolveNamed } from "../formats/files";
import { applyEdits, offsetAt, type Source } from "../formats/source";
import { directivesIn } from "../load/context";
import { formatOf } from "../load/read";
import { type Document, rangeOf } from "./document";

/** Those that have no flag, whose help would serve. */
const OTHERS: Record<Exclude<DirectiveName, (typeof FLAG_NAMES)[number]>, { help: string }> = {
  trace: { help: "A CSV file of input vectors. The budget's means are taken on these alone." },
  "trace-radix": { help: "The radix of the trace's numbers: `decimal` or `hex`." },
  "reference-with": { help: "A directive that holds for the reference alone: `define FAST`." },
};

export function helpOf(name: DirectiveName): string {
  return { ...DIRECTIVES, ...OTHERS }[name].help;
}

/** How far from the cursor a directive's start and the end of its name can be. */
const REACH = 60;

/** On the name of a directive. */
export function directiveHover({ source }: Document, position: Position): Hover | undefined {
  const offset = offsetAt(source, position);
  const from = Math.max(offset - REACH, 0);
  const near = source.text.slice(from, offset + REACH);
  for (const match of near.matchAll(/(?:#|\/\/)[ \t]*inexact[ \t]*:[ \t]*([\w-]+)/g)) {
    const name = DIRECTIVE_NAMES.find((known) => known === match[1]);
    const end = from + match.index + match[0].length;
    const span = { start: end - match[1].length, end };
    if (!name || offset < span.start || offset > end) continue;
    const value = `**inexact: ${name}**\n\n${helpOf(name)}`;
    return { contents: { kind: "markdown", value }, range: rangeOf(source, span) };
  }
  return undefined;
}

/** The paths that a text's own directives of these names give. */
export function namedPaths(
  source: Source,
  format: Format = formatOf(source),
  names = PATH_NAMES,
): Argument[] {
  const directives = directivesIn(source, format);
  return names.flatMap((name) => directives[name].map(wholeText));
}

/** The text for a buffer that has no folder for its paths to count from. */
export function withWholePaths(source: Source, format: Format): string {
  const whole = (name: Argument): string =>
    path.resolve(resolveNamed(name.text, name)).replaceAll(path.sep, "/");
  const edits = namedPaths(source, format).map((one) => ({
    ...one,
    text: spellArgument(whole(one)),
  }));
  return applyEdits(source.text, edits);
}
