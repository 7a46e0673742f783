// A result on its way to a file. It may lie in another folder than its source, or be in another format.
import path from "node:path";
import type { Circuit, Format } from "../formats/circuit";
import { wholeText } from "../formats/directives";
import { encode, type Encoding } from "../formats/encoding";
import { resolveNamed } from "../formats/files";
import { type OutputFormat, outputFormatOf, write } from "../formats/formats";
import { applyEdits, type Source } from "../formats/source";
import { withDirectives } from "../formats/with-directives";
import { decodeNetlist, type Opened } from "../load/open";
import { directivesIn } from "../load/context";
import { hasErrors, read, type ReadOptions, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { assertEquivalent } from "../proof/equivalence";

/** A new text for a circuit's file. Its paths count from that file. */
export interface Result extends Source {
  /** How the circuit was read. */
  options: ReadOptions & { format: Format };
}

export interface Destination {
  /** The result's own path, if it takes its source's place. */
  file: string;
  /**
   * The comments that state a budget, and the reference if it is to be named anew, as a path from
   * the result's source.
   */
  budget?: { directives: string[]; reference?: string };
  /** Whether a result that needs modules or includes from other files is flattened. */
  standsAlone?: boolean;
}

export function resultOf({ circuit, options }: Opened, text = circuit.source.text): Result {
  return { path: circuit.source.path, text, options: { ...options, format: circuit.format } };
}

/** The file that a circuit's errors count from: the one that it names, or else its own. */
export function referenceFileOf({ reference, source }: Circuit): string {
  return reference ? resolveNamed(reference.text, reference) : source.path;
}

/**
 * A file states the budget if that is asked for. One that states a budget already must state the
 * one that it now keeps.
 */
export function budgetToState(
  circuit: Circuit,
  directives: string[],
  isAsked = false,
): Destination["budget"] {
  const states = isAsked || circuit.reference?.source === circuit.source;
  const reference = pathFrom(path.dirname(circuit.source.path), referenceFileOf(circuit));
  return states ? { directives, reference } : undefined;
}

/** The result as it must stand at its destination, in its own format. */
export function deliveredText(result: Result, { file, budget, standsAlone }: Destination): string {
  const { format } = result.options;
  const folder = path.dirname(file);
  let text = withPathsFrom(folder, result);
  if (standsAlone && needsNeighbours({ ...result, path: file, text }))
    text = provedBytes(netlistIn(result), file, format, result.options, "Flattening").toString();
  if (!budget) return text;
  const reference =
    budget.reference && resolveNamed(budget.reference, { source: result, start: 0, end: 0 });
  const named = reference ? [`inexact: reference ${pathFrom(folder, reference)}`] : [];
  return withDirectives(text, format, [...named, ...budget.directives]);
}

/** The same as bytes. In another format the netlist is written flat, without its comments. */
export function deliveredBytes(
  result: Result,
  destination: Destination,
  encoding: Encoding,
): Buffer {
  const format = outputFormatOf(destination.file) ?? result.options.format;
  return format === result.options.format
    ? encode(deliveredText(result, destination), encoding)
    : provedBytes(netlistIn(result), destination.file, format, {}, "Converting");
}

/** The text, naming its libraries and its reference as a file in `folder` must. */
function withPathsFrom(folder: string, result: Result): string {
  const { format } = result.options;
  if (path.resolve(folder) === path.resolve(path.dirname(result.path))) return result.text;
  const { library, reference } = directivesIn(result, format);
  const edits = [...library, ...reference]
    .map(wholeText)
    .filter((name) => !path.isAbsolute(name.text))
    .map((name) => ({ ...name, text: pathFrom(folder, resolveNamed(name.text, name)) }));
  return applyEdits(result.text, edits);
}

function pathFrom(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

/** Other results in its folder may define the modules that it lacks, and differently. */
function needsNeighbours(result: Result): boolean {
  const there = read(result, result.options);
  return (
    hasErrors(there) ||
    !there.circuit ||
    there.dependencies.includes(path.resolve(path.dirname(result.path)))
  );
}

function netlistIn(result: Result): Netlist {
  return soundCircuit(read(result, result.options)).netlist;
}

/** A netlist as the bytes of `file`, which are read back and proved to have the same function. */
function provedBytes(
  netlist: Netlist,
  file: string,
  format: OutputFormat,
  options: ReadOptions,
  step: string,
): Buffer {
  const bytes = write(netlist, format);
  const back = decodeNetlist(file, bytes);
  assertEquivalent(
    netlist,
    soundCircuit(read(back.source, { format: back.format, ...options })).netlist,
    step,
  );
  return bytes;
}
