import path from "node:path";
import type { Circuit } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import { describePlace, Diagnostics, ReadFault } from "../formats/diagnostics";
import {
  ADDING,
  type Argument,
  badDirective,
  DESIGN_NAMES,
  type DesignName,
  directiveOf,
  type DirectiveFlags,
  type Directives,
  PATH_NAMES,
  wholeText,
} from "../formats/directives";
import { Files, resolveNamed } from "../formats/files";
import { isSameFile } from "../formats/save";
import type { Source } from "../formats/source";
import { pairing } from "../metrics/miter";
import type { Netlist } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { type Loaded, loadNamed, openLoaded } from "./open";
import { partnerOptions, requireFit, type Stating } from "./partner";
import { read, type ReadOptions, type ReadResult } from "./read";

/** The `reference-with NAME ARGUMENT` directives. Throws a `ReadFault` at one that is malformed. */
export function referenceSettings(directives: Directives): [DesignName, Argument][] {
  return directives["reference-with"].map(({ arguments: [head, ...rest], place }) => {
    const name = DESIGN_NAMES.find((known) => known === head.text);
    if (name && rest.length > 0) return [name, wholeText(directiveOf(rest, place))];
    throw badDirective(place, `Expected one of ${DESIGN_NAMES.join(", ")}, and then its argument.`);
  });
}

/** The flags with those before them that a file states for its own reference. */
export function withStatedFlags(
  directives: Directives,
  flags: DirectiveFlags = {},
): DirectiveFlags {
  const stated: DirectiveFlags = {};
  if (directives.reference[0]?.origin !== "file") return flags;
  for (const [name, argument] of referenceSettings(directives)) {
    const text = PATH_NAMES.includes(name) ? resolveNamed(argument.text, argument) : argument.text;
    (stated[name] ??= []).push(text);
  }
  const merged = DESIGN_NAMES.map((name) => {
    const replaces = flags[name]?.length && !ADDING.includes(name);
    return [name, [...(replaces ? [] : (stated[name] ?? [])), ...(flags[name] ?? [])]];
  });
  return { ...flags, ...Object.fromEntries(merged) };
}

/** The text of a circuit's reference, and how to read it. Throws a `ReadFault` if there is no such file. */
export function locateReference(
  circuit: Stating,
  reference: Argument,
  options: ReadOptions,
): [Loaded, ReadOptions] {
  const { path: file } = new Files(options.access).named(reference.text, reference);
  const own = partnerOptions(circuit, options);
  const loaded = loadNamed(file, options.access);
  return [
    loaded,
    { ...own, format: loaded.format, flags: withStatedFlags(circuit.directives, own.flags) },
  ];
}

/** The reference as far as it can be read without Yosys. Undefined if there is none to read. */
export function readReference(circuit: Stating, options: ReadOptions): ReadResult | undefined {
  const { reference } = circuit;
  try {
    const located =
      reference &&
      reportingFaults(new Diagnostics(), () => locateReference(circuit, reference, options));
    return located && read(located[0].source, located[1]);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * The circuit that the `reference` directive names. Throws a `ReadFault` there if it is unfit.
 * `notices` takes what was assumed in reading and pairing it.
 */
export async function loadReference(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
  notices: string[] = [],
): Promise<Netlist | undefined> {
  const { reference, source, netlist, setup } = circuit;
  if (!reference) return undefined;
  try {
    const [loaded, reading] = locateReference(circuit, reference, options);
    refuseItself(loaded.source, source, options);
    const exact = await openLoaded(loaded, reading, job);
    requireFit(setup.passedOver, exact.passedOver);
    notices.push(...exact.passedOver.values());
    pairing(netlist, exact.circuit.netlist, notices);
    return exact.circuit.netlist;
  } catch (error) {
    throw referenceFault(error, reference);
  }
}

export function refuseItself(reference: Source, source: Source, options: ReadOptions): void {
  const isLocal = options.access?.isOnDisk !== false;
  if (
    path.resolve(reference.path) === path.resolve(source.path) ||
    (isLocal && isSameFile(reference.path, source.path))
  )
    throw new InputError("It is this very file.");
}

/** An error in reading a reference, as a fault of the directive that names it. */
export function referenceFault(error: unknown, reference: Argument): unknown {
  if (!(error instanceof InputError)) return error;
  const message = `The reference cannot be used. ${error.message.split("\n")[0]}`;
  return new ReadFault("bad-reference", reference, message);
}

/** A fault as a command tells it: an `InputError` with its place. */
export function placed(error: unknown): unknown {
  return error instanceof ReadFault
    ? new InputError(`${describePlace(error.place)} ${error.message}`)
    : error;
}

/** Like `loadReference`, for a command: a fault is an `InputError` with its place. */
export function requireReference(
  ...asked: Parameters<typeof loadReference>
): Promise<Netlist | undefined> {
  return loadReference(...asked).catch((error: unknown) => {
    throw placed(error);
  });
}
