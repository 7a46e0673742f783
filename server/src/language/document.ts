import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Range, TextEdit } from "vscode-languageserver-types";
import { URI } from "vscode-uri";
import type { BudgetStatus } from "../approximate/stated-budget";
import type { Roles } from "../arithmetic/recognition/roles";
import { formatBlif } from "../formats/blif/formatter";
import type { Circuit, Format } from "../formats/circuit";
import { formatOfPath } from "../formats/formats";
import { type Module, Role } from "../formats/module";
import { offsetAt, positionAt, type Source, type Span } from "../formats/source";
import { read, type ReadOptions, type ReadResult } from "../load/read";
import type { RtlFile } from "../load/rtl-file";
import type { Analysis } from "../weights/analysis";
import type { Weights } from "../weights/weights";
import { type ReferenceFiles, referenceFilesOf } from "./dependencies";
import { type TopChoice, withTopNotes } from "./top";
import { namesReference, readRtl } from "./whole-design";

/** One version of an open file, with all that is known about it. */
export interface Document extends ReadResult {
  uri: string;
  version: number;
  source: Source;
  options: ReadOptions;
  /** Grows as the worker reports. */
  analysis: Analysis;
  /** The lines at each heat level, by the tightest weights so far. */
  heatLines?: number[][];
  /** The recognised adders and stages, once the analysis is done. */
  roles?: Roles;
  /** Once the file's budget has been checked against its reference. */
  budget?: BudgetStatus;
  /** Behavioural Verilog that names a reference, if nothing shows an error in it before Yosys. */
  rtlFile?: RtlFile;
  /** How the outputs of behavioural Verilog are read, once a command has found out. */
  reading?: string;
  /** Why the analysis failed. */
  failure?: string;
  referenceFiles?: ReferenceFiles;
  topChoice?: TopChoice;
}

/** In bits. Every node gets bounds on every word, which must fit beside all other documents. */
const HEAVY_ANALYSIS = 2 ** 28;
/** What a bound takes besides its digits, in bits. */
const BOUND_OVERHEAD = 128;

/** Whether a document that was quick to read may still fill the memory once it is analysed. */
export function isHeavy({ circuit }: Document): boolean {
  if (!circuit) return false;
  const { size, words } = circuit.netlist;
  const bitsOfNode = words.reduce((sum, { bits }) => sum + bits.length + BOUND_OVERHEAD, 0);
  return size * bitsOfNode > HEAVY_ANALYSIS;
}

export function rangeOf(source: Source, { start, end }: Span): Range {
  return { start: positionAt(source, start), end: positionAt(source, end) };
}

export function spanOf(source: Source, { start, end }: Range): Span {
  return { start: offsetAt(source, start), end: offsetAt(source, end) };
}

/** The edit, of whole lines, that turns a source into this text. */
export function replacement(source: Source, text: string): TextEdit[] {
  const old = source.text;
  if (old === text) return [];
  const shortest = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === text[head]) head++;
  head = old.slice(0, head).lastIndexOf("\n") + 1;
  while (head + tail < shortest && old[old.length - 1 - tail] === text[text.length - 1 - tail])
    tail++;
  while (tail > 0 && old[old.length - 1 - tail] !== "\n") tail--;
  return [
    {
      range: rangeOf(source, { start: head, end: old.length - tail }),
      newText: text.slice(head, text.length - tail),
    },
  ];
}

/** The tightest weights so far. */
export function bestWeights({ analysis }: Document): Weights | undefined {
  return analysis.exact ?? analysis.bound;
}

/** A place in the text that names nets: several, for a vector or in a module used more than once. */
export interface Site extends Span {
  nodes: number[];
}

/** The sites, in this file, of the mentions that `wanted` picks. */
function sitesWhere(circuit: Circuit, wanted: (module: Module, row: number) => boolean): Site[] {
  const sites = new Map<number, Site>();
  const rowsOf = new Map<Module, number[]>();
  for (const { module, nets } of circuit.copies) {
    if (module.source !== circuit.source) continue;
    const { mentions } = module;
    let rows = rowsOf.get(module);
    if (!rows) {
      rowsOf.set(module, (rows = []));
      for (let row = 0; row < mentions.count; row++) if (wanted(module, row)) rows.push(row);
    }
    for (const row of rows) {
      const start = mentions.start.data[row];
      const site = sites.get(start) ?? { start, end: mentions.end.data[row], nodes: [] };
      const net = mentions.net.data[row];
      const width =
        mentions.role.data[row] === Role.Declares ? (module.vectorOf(net)?.width ?? 1) : 1;
      for (const expanded of nets.subarray(net, net + width)) {
        if (circuit.nodeOfNet[expanded] > 0) site.nodes.push(circuit.nodeOfNet[expanded]);
      }
      if (site.nodes.length > 0) sites.set(start, site);
    }
  }
  return [...sites.values()];
}

/** Where gates are driven within a span. */
export function gateSites(circuit: Circuit, within: Span): Site[] {
  return sitesWhere(circuit, ({ mentions }, row) => {
    const end = mentions.end.data[row];
    const isGate = mentions.role.data[row] === Role.Drives && mentions.statement.data[row] >= 0;
    return isGate && end >= within.start && end <= within.end;
  });
}

/** The net named at an offset, or else the first gate of the statement there. */
export function siteAt(circuit: Circuit, offset: number): Site | undefined {
  const isNamed = ({ mentions }: Module, row: number): boolean =>
    mentions.start.data[row] <= offset && offset <= mentions.end.data[row];
  const isDrivenHere = (
    { mentions, statementStarts, statementEnds }: Module,
    row: number,
  ): boolean => {
    const statement = mentions.statement.data[row];
    if (statement < 0 || mentions.role.data[row] !== Role.Drives) return false;
    return statementStarts.data[statement] <= offset && offset <= statementEnds.data[statement];
  };
  const named = sitesWhere(circuit, isNamed).at(-1);
  if (named) return named;
  const driven = sitesWhere(circuit, isDrivenHere).at(0);
  return driven && { start: offset, end: offset, nodes: driven.nodes };
}

const FORMATS: Record<string, Format> = {
  blif: "blif",
  verilog: "verilog",
  systemverilog: "verilog",
};

/** By the language, or else by the file's ending. */
export function formatFor(uri: string, languageId: string): Format | undefined {
  return FORMATS[languageId] ?? formatOfPath(URI.parse(uri).fsPath);
}

/** What is kept of a document from one version to the next. */
export interface Memory {
  top?: TopChoice;
  referenceFiles?: ReferenceFiles;
}

/** Reads one version of a file, and its reference. One that is only to be coloured is not read. */
export function readDocument(
  text: TextDocument,
  options: ReadOptions,
  memory: Memory,
  isOnlyColoured: boolean,
): Document {
  const { uri, version } = text;
  const source = { path: URI.parse(uri).fsPath, text: text.getText() };
  const document = { uri, version, source, options, analysis: {} };
  if (isOnlyColoured) return { ...document, diagnostics: [], dependencies: [] };
  const result = read(source, options);
  if (result.behavioural && namesReference(source)) {
    const { file: rtlFile, ...found } = readRtl(source, options);
    const errors = found.diagnostics.filter(({ severity }) => severity === "error");
    const diagnostics = withTopNotes({ ...found, diagnostics: errors }, source, memory.top);
    return { ...result, ...found, ...document, diagnostics, rtlFile, topChoice: memory.top };
  }
  const referenceFiles =
    result.circuit?.reference && referenceFilesOf(result.circuit, options, memory.referenceFiles);
  return {
    ...result,
    ...document,
    diagnostics: withTopNotes(result, source, memory.top),
    dependencies: [...result.dependencies, ...(referenceFiles?.paths ?? [])],
    referenceFiles,
    topChoice: memory.top,
  };
}

/** Undefined for Verilog, which has formatters of its own. */
export function formatting({ source, options }: Document): TextEdit[] | undefined {
  return options.format === "blif" ? replacement(source, formatBlif(source.text)) : undefined;
}
