// What the editor's selections and cursors choose of a whole design.
import path from "node:path";
import type { Span } from "../formats/source";
import type { LoadedDesign } from "../load/datapath/load";
import type { RtlFile } from "../load/rtl-file";
import { regionOfDesign } from "../rewrite/rtl/region";
import { InputError } from "../runtime/errors";

type Region = { names?: string[]; spans?: Span[] };

const MODULE = /\/\/[^\r\n]*|\/\*[^]*?\*\/|\bmodule\s+(?:automatic\s+|static\s+)?([\w$]+)/g;

/**
 * If each selection lies within the name of a signal or an instance, the region is those. Otherwise
 * it is the selected operators. Throws an `InputError` if it has none.
 */
export function regionAt(file: RtlFile, loaded: LoadedDesign, selections: Span[]): Region {
  const holds = (region: Region): boolean => {
    try {
      return Boolean(regionOfDesign(loaded, region));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const named = selections.map(
    (span) =>
      namesAt(file, loaded, span)
        .map((names) => names.filter((name) => holds({ names: [name] })))
        .find((names) => names.length > 0) ?? [],
  );
  if (named.every((names) => names.length > 0)) return { names: named.flat() };
  if (holds({ spans: selections })) return { spans: selections };
  throw new InputError(
    "There is no operator here. Select expressions, or put the cursor on an instance or on a signal that arithmetic drives.",
  );
}

/** The paths that the name at a span may have: in its module's own scope, or else in a block of it. */
function namesAt({ circuit }: RtlFile, { expressions }: LoadedDesign, span: Span): string[][] {
  const { text } = circuit.source;
  let { start, end } = span;
  while (/[\w$]/.test(text[start - 1] ?? "")) start--;
  while (/[\w$]/.test(text[end] ?? "")) end++;
  const name = text.slice(start, end);
  if (!/^[A-Za-z_][\w$]*$/.test(name)) return [];
  const modules = [...text.matchAll(MODULE)].filter((match) => match[1]);
  const module = modules.findLast(({ index }) => index <= start);
  if (!module) return [];
  if (module[1] === circuit.top.name) return [[name], [`*.${name}`]];
  const moduleEnd = modules.find(({ index }) => index > start)?.index ?? text.length;
  const own = path.resolve(circuit.source.path);
  const instances = expressions
    .filter(({ extent }) => module.index <= extent.start && extent.end <= moduleEnd)
    .filter(({ extent }) => path.resolve(extent.path) === own)
    .map(({ instance }) => instance);
  const scopes = [...new Set(instances)];
  return [...[".", ".*."].map((dots) => scopes.map((one) => one + dots + name)), [`*.${name}`]];
}
