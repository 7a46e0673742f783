import path from "node:path";
import { readBudget } from "../formats/budget";
import { checkModules } from "../formats/check-module";
import type { Circuit, Format } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import { describePlace, type Diagnostic, ReadFault } from "../formats/diagnostics";
import { soleText } from "../formats/directives";
import { type Input, resolveNamed } from "../formats/files";
import { flatten } from "../formats/flatten";
import { refuseForeign } from "../formats/foreign";
import { formatOfPath, TEXT_FORMATS } from "../formats/formats";
import { LIMITS } from "../formats/limits";
import type { Module } from "../formats/module";
import { readPorts } from "../formats/port-directive";
import type { Place, Source } from "../formats/source";
import { Behavioural } from "../formats/verilog/syntax";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { contextOf, type DesignContext, type ReadOptions } from "./context";
import { readProbabilities, readWords } from "./ports";
import { warnOfUnused } from "./word-clauses";

export type { ReadOptions };

export interface ReadResult {
  diagnostics: Diagnostic[];
  /** Present even with errors, for the editor. It may be computed on only without them. */
  circuit?: Circuit;
  /** Where the text stops being a netlist, if it is behavioural Verilog. */
  behavioural?: { place: Place; construct: string };
  /** The paths where a change could change the result, among them files that were looked for in vain. */
  dependencies: string[];
  /** The other files that are part of the design. */
  inputs?: Input[];
  /** The modules that could each be the top, if the circuit's is a guess. Nothing may be computed on it then. */
  tops?: string[];
  /** The flags that named what this circuit lacks, and so must fit its partner. */
  passedOver?: Map<string, string>;
}

export function formatOf(source: Source): Format {
  return formatOfPath(source.path) ?? (/^\s*module\s/m.test(source.text) ? "verilog" : "blif");
}

/** Reads a netlist. It never throws on the user's text. */
export function read(source: Source, options: ReadOptions = {}): ReadResult {
  const format = options.format ?? formatOf(source);
  const context = contextOf(source, format, options);
  const { diagnostics } = context;
  try {
    const circuit = reportingFaults(diagnostics, () => assemble(source, format, options, context));
    const inOrder = diagnostics.list.sort(
      (a, b) => Number(b.source === source) - Number(a.source === source) || a.start - b.start,
    );
    return { diagnostics: inOrder, circuit, ...findingsOf(context) };
  } catch (error) {
    if (!(error instanceof Behavioural)) throw error;
    const { place, construct } = error;
    return { diagnostics: [], behavioural: { place, construct }, ...findingsOf(context) };
  }
}

/** What a reading has learnt of the design so far. */
export function findingsOf({ files, setup }: DesignContext): Omit<ReadResult, "diagnostics"> {
  const { tops, passedOver } = setup;
  return { dependencies: [...files.used], inputs: files.inputs, tops, passedOver };
}

export function hasErrors(result: ReadResult): boolean {
  return result.diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

/** The circuit of a reading without errors. Otherwise throws an `InputError` that lists them. */
export function soundCircuit(result: ReadResult): Circuit {
  if (result.behavioural) {
    const { place, construct } = result.behavioural;
    throw new InputError(
      `${describePlace(place)} ${construct} is behavioural Verilog. Synthesise it to gates first.`,
    );
  }
  const isGuess = result.tops && result.circuit;
  const errors = result.diagnostics.filter(
    ({ severity, code }) => severity === "error" || (isGuess && code === "ambiguous-top"),
  );
  if (result.circuit && errors.length === 0) return result.circuit;
  throw errorOf(errors);
}

export class ListedErrors extends InputError {
  constructor(
    message: string,
    readonly diagnostics: Diagnostic[],
  ) {
    super(message);
  }
}

/** An error that lists the first of these. */
export function errorOf(errors: Diagnostic[]): InputError {
  const lines = errors.slice(0, 10).map((error) => `${describePlace(error)} ${error.message}`);
  if (errors.length > 10) lines.push(`… and ${errors.length - 10} more errors.`);
  return new ListedErrors(lines.join("\n"), errors);
}

function assemble(
  source: Source,
  format: Format,
  options: ReadOptions,
  context: DesignContext,
): Circuit | undefined {
  const { diagnostics, directives, setup } = context;
  refuseNonText(source);
  refuseForeign(source);
  const { modules, top, sources = [] } = TEXT_FORMATS[format].read(source, context);
  if (!top) {
    if (diagnostics.errorCount > 0) return undefined;
    const message = `The file has no ${TEXT_FORMATS[format].unit}.`;
    throw new ReadFault("empty-file", { source, start: 0, end: 0 }, message);
  }
  checkModules(modules, top, diagnostics);
  const flattened = flatten(top, diagnostics);
  // Loops show only after flattening, and a module that the top does not use can have one too.
  for (const other of unusedLeaves(modules, top).slice(0, 8)) flatten(other, diagnostics);
  const { netlist } = flattened;
  netlist.ports =
    reportingFaults(diagnostics, () => readPorts(netlist.ports, directives.ports)) ?? netlist.ports;
  netlist.words = readWords(netlist, directives, options, diagnostics);
  warnOfUnused(directives, (name) => netlist.outputNames.includes(name), diagnostics);
  netlist.probabilities = reportingFaults(diagnostics, () =>
    readProbabilities(netlist, directives),
  );
  const reference = reportingFaults(diagnostics, () => soleText(directives.reference));
  if (reference) context.files.used.add(path.resolve(resolveNamed(reference.text, reference)));
  const budget =
    reportingFaults(diagnostics, () => readBudget(directives.budget, outputRange(netlist.words))) ??
    [];
  return {
    ...flattened,
    source,
    format,
    modules,
    directives,
    reference,
    budget,
    cells: context.cells,
    setup,
    sources,
  };
}

export function refuseNonText(source: Source): void {
  const zero = source.text.indexOf("\0");
  if (zero >= 0) {
    const message = "This is a binary file, not the text of a netlist.";
    throw new ReadFault("binary-file", { source, start: zero, end: zero + 1 }, message);
  }
  if (source.text.length > LIMITS.fileBytes) {
    const message = `The file is larger than the limit of ${LIMITS.fileBytes >> 20} MB.`;
    throw new ReadFault("limit-exceeded", { source, start: 0, end: 0 }, message);
  }
}

/** The modules beside the top that have no instances, and that nothing instantiates. */
function unusedLeaves(modules: Module[], top: Module): Module[] {
  const used = new Set(modules.flatMap(({ instances }) => instances.map((one) => one.module)));
  return modules.filter(
    (one) =>
      one !== top && one.source === top.source && !used.has(one) && one.instances.length === 0,
  );
}
