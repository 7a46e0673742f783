// The directives under which a result is read the same way without flags, and from another folder.
import path from "node:path";
import type { Circuit, Format } from "../formats/circuit";
import {
  type Argument,
  DESIGN_NAMES,
  type DirectiveName,
  PATH_NAMES,
  spellArgument,
  wholeText,
} from "../formats/directives";
import { resolveNamed } from "../formats/files";
import { applyEdits, type Source } from "../formats/source";
import { directivesIn, type ReadOptions } from "../load/context";
import { designFlags, type Stating } from "../load/partner";
import { referenceSettings, withStatedFlags } from "../load/reference";
import { InputError, quote } from "../runtime/errors";

/** A file's path as a file in `folder` names it. */
export function pathFrom(folder: string, file: string): string {
  const relative = path.relative(folder, file).replaceAll(path.sep, "/");
  if (!relative.includes("\\")) return relative || ".";
  throw new InputError(
    `The result must name ${quote(file)}, in which a backslash would be read as a slash. Rename it.`,
  );
}

/** The comment for one directive of `source`. A path is given as it is opened. */
export function directiveLine(source: Source, name: DirectiveName, argument: string): string {
  const text = PATH_NAMES.includes(name) ? pathFrom(path.dirname(source.path), argument) : argument;
  // Several macros or parameters may share a line, so a value with a space needs quotes.
  const isSetting = (name === "define" || name === "parameter") && /[\s,]/.test(text);
  return `inexact: ${name} ${spellArgument(text, isSetting)}`;
}

/** The text, naming each file and folder as a file in `folder` must. */
export function withPathsFrom(folder: string, source: Source, format: Format): string {
  if (path.resolve(folder) === path.resolve(path.dirname(source.path))) return source.text;
  const directives = directivesIn(source, format);
  const paths: Argument[] = [
    ...PATH_NAMES.flatMap((name) => directives[name].map(wholeText)),
    ...referenceSettings(directives).flatMap(([name, one]) =>
      PATH_NAMES.includes(name) ? [one] : [],
    ),
  ];
  const edits = paths
    .filter((name) => !path.isAbsolute(name.text))
    .map((name) => ({
      ...name,
      text: spellArgument(pathFrom(folder, resolveNamed(name.text, name))),
    }));
  return applyEdits(source.text, edits);
}

/** The flags held for the reference too, so a text that names one must say them. */
export function referenceFlagLines(source: Source, format: Format, options: ReadOptions): string[] {
  const [directives, given] = [directivesIn(source, format), designFlags(options)];
  if (directives.reference.length === 0 || Object.keys(given).length === 0) return [];
  const flags = withStatedFlags(directives, given);
  const lines = DESIGN_NAMES.flatMap((name) =>
    (flags[name] ?? []).map((text) =>
      directiveLine(source, name, text).replace(" ", " reference-with "),
    ),
  );
  // Of two that are equal the later counts.
  return [...new Set(lines.reverse())].reverse();
}

/** None if the file's own directives name its libraries. */
export function libraryLines({
  source,
  directives: { library },
}: Pick<Circuit, "source" | "directives">): string[] {
  return library
    .filter(({ origin }) => origin !== "file")
    .map(wholeText)
    .map((name) => directiveLine(source, "library", resolveNamed(name.text, name)));
}

/**
 * Ways to say in full what a design is, in place of its flags, its file lists and its neighbours.
 * A `source` is compiled before the main file, and a module in an `include` folder after it, which
 * matters where they share macros.
 */
export function* designLines(
  circuit: Stating & Pick<Circuit, "setup" | "sources">,
): Generator<string[]> {
  const { source, setup, top, sources, directives } = circuit;
  const linesOf = (name: DirectiveName, texts: string[]): string[] => [
    ...new Set(texts.map((text) => directiveLine(source, name, text))),
  ];
  const settings = (name: "define" | "parameter"): string[] =>
    linesOf(
      name,
      [...setup[`${name}s`].values()].map((one) => `${one.name}=${one.value}`),
    );
  const isListed = (file: string): boolean => setup.sources.some((one) => one.path === file);
  for (const named of [sources, sources.filter(isListed)]) {
    const folders = sources
      .filter((file) => !named.includes(file))
      .map((file) => path.dirname(file));
    yield [
      ...linesOf("top", directives.top.length > 0 || setup.partnerTop ? [top.name] : []),
      ...settings("parameter"),
      ...settings("define"),
      ...linesOf("include", [...setup.includeFolders, ...setup.foundIn, ...folders]),
      ...linesOf("source", named),
    ];
  }
}
