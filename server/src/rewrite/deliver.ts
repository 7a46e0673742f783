// A result on its way to a file. It may lie in another folder than its source, or be in another format.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Format } from "../formats/circuit";
import { DESIGN_NAMES, type DirectiveFlags, spellArgument } from "../formats/directives";
import { encode, type Encoding } from "../formats/encoding";
import { resolveNamed } from "../formats/files";
import { outputFormatOf } from "../formats/formats";
import type { Source } from "../formats/source";
import { withDirectives } from "../formats/with-directives";
import { directivesIn } from "../load/context";
import type { Opened } from "../load/open";
import { hasDesignSettings, type Stating } from "../load/partner";
import { hasErrors, read, type ReadOptions, type ReadResult, soundCircuit } from "../load/read";
import { InputError } from "../runtime/errors";
import { flatBytes, flatText } from "./flat-copy";
import { designLines, libraryLines, pathFrom, referenceFlagLines, withPathsFrom } from "./record";

/** A new text for a circuit's file. Its paths count from that file. */
export interface Result extends Source {
  /** How the circuit was read. */
  options: ReadOptions & { format: Format };
}

export interface Destination {
  /** The result's own path, if it takes its source's place. */
  file: string;
  /**
   * The comments that state a budget, and the reference if it is to be named anew. Their paths count
   * from the result's source.
   */
  budget?: { directives: string[]; reference?: string };
  /** Whether a result that needs modules or includes from other files is flattened. */
  standsAlone?: boolean;
}

export function resultOf({ circuit, options }: Opened, text = circuit.source.text): Result {
  return { path: circuit.source.path, text, options: { ...options, format: circuit.format } };
}

/** The file that a circuit's errors count from: the one that it names, or else its own. */
export function referenceFileOf({ reference, source }: Stating): string {
  return reference ? resolveNamed(reference.text, reference) : source.path;
}

/**
 * A file states the budget if that is asked for. One that states a budget already must state the
 * one that it now keeps.
 */
export function budgetToState(
  circuit: Stating,
  directives: string[],
  isAsked = false,
): Destination["budget"] {
  if (!isAsked && circuit.reference?.source !== circuit.source) return undefined;
  const reference = pathFrom(path.dirname(circuit.source.path), referenceFileOf(circuit));
  return { directives, reference };
}

/**
 * The result as it must stand at its destination, in its own format. It is read back there with no
 * flags, and gains as many directives as it needs to be the same circuit. If none do, it is flat.
 */
export function deliveredText(given: Result, destination: Destination): string {
  const { options } = given;
  const { format } = options;
  const { file, budget, standsAlone } = destination;
  const result = { ...given, text: withBudget(given, budget) };
  const moved = (text: string): string =>
    withPathsFrom(path.dirname(file), { ...result, text }, format);
  if (!mayReadOtherwise(result, destination)) return moved(result.text);
  const here = read(given, options);
  if (!here.circuit || hasErrors(here)) return moved(result.text);
  const { circuit } = here;
  const libraries = budget || circuit.netlist.cells ? libraryLines(circuit) : [];
  const isPart = circuit.sources.length + circuit.setup.foundIn.size > 0;
  function* texts(): Generator<string> {
    if (standsAlone && isPart) return;
    yield withDirectives(result.text, format, libraries);
    const replaced = DESIGN_NAMES.filter((name) => name !== "library");
    for (const lines of designLines(circuit))
      yield withDirectives(result.text, format, [...lines, ...libraryLines(circuit)], replaced);
  }
  for (const text of texts()) {
    const there = { path: file, text: moved(text) };
    if (isSameReading(here, read(there, withoutDesignFlags(options)))) return there.text;
  }
  return moved(flatText(circuit.netlist, result, format));
}

/** The same as bytes. In another format the netlist is written flat, without its comments. */
export function deliveredBytes(
  result: Result,
  destination: Destination,
  encoding: Encoding,
): Buffer {
  const format = outputFormatOf(destination.file) ?? result.options.format;
  if (format !== result.options.format)
    return flatBytes(soundCircuit(read(result, result.options)).netlist, result, format);
  const text = deliveredText(result, destination);
  const bytes = encode(text, encoding);
  if (encoding !== "latin1" || bytes.toString("latin1") === text) return bytes;
  throw new InputError(
    `${result.path} is saved in a legacy code page, which cannot hold a path that the result must name. Save it as UTF-8.`,
  );
}

function withBudget(result: Result, budget: Destination["budget"]): string {
  const { options } = result;
  const { format } = options;
  let { text } = result;
  if (budget) {
    const { reference, directives } = budget;
    const named = reference ? [`inexact: reference ${spellArgument(reference)}`] : [];
    // What was said of another reference, or of the trace of an earlier budget, no longer holds.
    const dropped = [
      "trace",
      "trace-radix",
      ...(options.flags?.reference ? ["reference-with"] : []),
    ];
    text = withDirectives(text, format, [...named, ...directives], dropped);
  }
  return withDirectives(text, format, referenceFlagLines({ ...result, text }, format, options));
}

/** False where it is plain that the text means the same there, which saves reading it twice more. */
function mayReadOtherwise(result: Result, { file, standsAlone }: Destination): boolean {
  const { options } = result;
  if (hasDesignSettings(options)) return true;
  if (options.format === "blif") return /^\s*\.search\b/m.test(result.text);
  const { files, source } = directivesIn(result, options.format);
  if (standsAlone || options.access?.folders || files.length + source.length > 0) return true;
  const [from, to] = [result.path, file].map((one) => path.resolve(one));
  return from !== to && (path.dirname(from) !== path.dirname(to) || fs.existsSync(to));
}

export function withoutDesignFlags(options: ReadOptions): ReadOptions {
  const flags: DirectiveFlags = { ...options.flags };
  for (const name of DESIGN_NAMES) delete flags[name];
  const { format, oneWord, signed, access } = options;
  return { format, oneWord, signed, flags, access: { ...access, folders: [] } };
}

/** The same gates, from no file that the first reading did not use. */
function isSameReading(first: ReadResult, second: ReadResult): boolean {
  const known = new Set(first.inputs?.map((input) => input.path));
  return (
    !hasErrors(second) &&
    !second.tops &&
    (second.inputs ?? []).every((input) => known.has(input.path)) &&
    isDeepStrictEqual(first.circuit?.netlist, second.circuit?.netlist)
  );
}
