import path from "node:path";
import { readBudget } from "../formats/budget";
import { CellFinder } from "../formats/cells/cell-finder";
import { checkModules } from "../formats/check-module";
import type { Circuit, Format } from "../formats/circuit";
import { type ReadContext, reportingFaults } from "../formats/design";
import { describePlace, type Diagnostic, Diagnostics, ReadFault } from "../formats/diagnostics";
import {
  badDirective,
  collectDirectives,
  type DirectiveFlags,
  type Directives,
  soleText,
  wholeText,
} from "../formats/directives";
import { type FileAccess, Files, resolveNamed } from "../formats/files";
import { flatten } from "../formats/flatten";
import { formatOfPath, TEXT_FORMATS } from "../formats/formats";
import { LIMITS } from "../formats/limits";
import type { Module } from "../formats/module";
import type { Place, Source } from "../formats/source";
import { Behavioural } from "../formats/verilog/syntax";
import { listBriefly, outputRange } from "../netlist/words";
import { closest, InputError, quote } from "../runtime/errors";
import { readProbabilities, readWords, type WordOptions } from "./ports";

export interface ReadOptions extends WordOptions {
  /** By default, from the file's ending or else its text. */
  format?: Format;
  flags?: DirectiveFlags;
  access?: FileAccess;
}

export interface ReadResult {
  diagnostics: Diagnostic[];
  /** Present even with errors, for the editor. It may be computed on only without them. */
  circuit?: Circuit;
  /** Where the text stops being a netlist, if it is behavioural Verilog. */
  behavioural?: { place: Place; construct: string };
  /** The other files that the result depends on. */
  dependencies: string[];
}

function formatOf(source: Source): Format {
  return formatOfPath(source.path) ?? (/^\s*module\s/m.test(source.text) ? "verilog" : "blif");
}

/** Reads a netlist. It never throws on the user's text. */
export function read(source: Source, options: ReadOptions = {}): ReadResult {
  const diagnostics = new Diagnostics();
  const files = new Files(options.access);
  const context = { diagnostics, files, cells: new CellFinder() };
  try {
    const circuit = reportingFaults(diagnostics, () => assemble(source, options, context));
    const inOrder = diagnostics.list.sort(
      (a, b) => Number(b.source === source) - Number(a.source === source) || a.start - b.start,
    );
    return { diagnostics: inOrder, circuit, dependencies: [...files.used] };
  } catch (error) {
    if (!(error instanceof Behavioural)) throw error;
    const { place, construct } = error;
    return { diagnostics: [], behavioural: { place, construct }, dependencies: [...files.used] };
  }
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
  if (result.circuit && !hasErrors(result)) return result.circuit;
  const errors = result.diagnostics.filter((diagnostic) => diagnostic.severity === "error");
  const lines = errors.slice(0, 10).map((error) => `${describePlace(error)} ${error.message}`);
  if (errors.length > 10) lines.push(`… and ${errors.length - 10} more errors.`);
  throw new InputError(lines.join("\n"));
}

function assemble(source: Source, options: ReadOptions, context: ReadContext): Circuit | undefined {
  const { diagnostics } = context;
  refuseNonText(source);
  const format = options.format ?? formatOf(source);
  const parsed = TEXT_FORMATS[format].parse(source, context);
  const directives = collectDirectives(parsed.directives, options.flags ?? {}, diagnostics);
  for (const name of directives.library.map(wholeText)) {
    reportingFaults(diagnostics, () =>
      context.cells.addLibrary(context.files.named(name.text, name)),
    );
  }
  const modules = parsed.link();
  const own = modules.filter((module) => module.source === source);
  if (own.length === 0) {
    if (diagnostics.errorCount > 0) return undefined;
    const message = `The file has no ${TEXT_FORMATS[format].unit}.`;
    throw new ReadFault("empty-file", { source, start: 0, end: 0 }, message);
  }
  const roots = rootsOf(own, modules);
  const top = chooseTop(own, roots, directives, diagnostics);
  checkModules(modules, top, diagnostics);
  const flattened = flatten(top, diagnostics);
  // Loops show only after flattening, and a module that the top does not use can have one too.
  for (const root of roots.filter((other) => other !== top).slice(0, 8)) {
    if (root.instances.length === 0) flatten(root, diagnostics);
  }
  const { netlist } = flattened;
  netlist.words = readWords(netlist, directives, options, diagnostics);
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
  };
}

function refuseNonText(source: Source): void {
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

/** The file's modules that nothing instantiates. */
function rootsOf(own: Module[], all: Module[]): Module[] {
  const used = new Set(all.flatMap((module) => module.instances.map((one) => one.module.name)));
  return own.filter((module) => !used.has(module.name) && module.boxes[0]?.kind !== "blackbox");
}

function chooseTop(
  own: Module[],
  roots: Module[],
  directives: Directives,
  diagnostics: Diagnostics,
): Module {
  const named = reportingFaults(diagnostics, () => {
    const name = soleText(directives.top);
    const found = own.find((module) => module.name === name?.text);
    if (!name || found) return found;
    const suggestion = closest(
      name.text,
      own.map((module) => module.name),
    );
    throw badDirective(name, `The file does not define ${quote(name.text)}.`, suggestion);
  });
  if (named) return named;
  const hasParts = (module: Module): boolean => module.instances.some((one) => !one.module.isCell);
  const top = roots.find(hasParts) ?? roots[0] ?? own[0];
  if (roots.length > 1) {
    const others = listBriefly(roots.filter((root) => root !== top).map((root) => root.name));
    const message = `${quote(top.name)} is taken as the top, though nothing uses ${others} either. To choose, add the comment 'inexact: top NAME'.`;
    diagnostics.add("ambiguous-top", top.place, message);
  }
  return top;
}

/** The directives in a text's own comments, without reading the circuit. */
export function directivesIn(source: Source, format: Format, access?: FileAccess): Directives {
  const context = {
    diagnostics: new Diagnostics(),
    files: new Files(access),
    cells: new CellFinder(),
  };
  const parsed = reportingFaults(context.diagnostics, () =>
    TEXT_FORMATS[format].parse(source, context),
  );
  return collectDirectives(parsed?.directives ?? [], {}, context.diagnostics);
}
