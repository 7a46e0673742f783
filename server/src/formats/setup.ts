// What directives, flags, settings and file lists say a design is.
import { closest, quote } from "../runtime/errors";
import { reportingFaults } from "./design";
import type { Diagnostics, ReadFault } from "./diagnostics";
import {
  type Argument,
  badDirective,
  type Directive,
  type Directives,
  soleText,
  wholeText,
} from "./directives";
import { type Files, resolveNamed } from "./files";
import type { Place } from "./source";
import { readFileList } from "./verilog/file-list";

/** A macro or a parameter of the top, with its value as Verilog text. */
export interface Setting {
  name: string;
  value: string;
  place: Place;
  origin: Directive["origin"];
}

export interface NamedFile {
  path: string;
  place: Place;
}

export interface Setup {
  top?: Argument;
  /** A top that was meant for another circuit, or for many. It holds here if this file has it. */
  partnerTop?: { name: string; isNamed: boolean };
  /** Whether flags hold for another circuit too, so that one may name what this circuit lacks. */
  isPaired: boolean;
  defines: Map<string, Setting>;
  parameters: Map<string, Setting>;
  includeFolders: string[];
  /** In the order that they are compiled. */
  sources: NamedFile[];
  /** A file list's `-v` files and `-y` folders, which only give the modules that are missing. */
  libraryFiles: string[];
  libraryFolders: string[];
  /** Reading fills these in: the flags that named what this circuit lacks, and why each did not fit. */
  passedOver: Map<string, string>;
  /** The folders in which included files were found. */
  foundIn: Set<string>;
  /** The modules that could each be the top, if the one that was taken is a guess. */
  tops?: string[];
}

export function emptySetup(): Setup {
  return {
    isPaired: false,
    defines: new Map(),
    parameters: new Map(),
    includeFolders: [],
    sources: [],
    libraryFiles: [],
    libraryFolders: [],
    passedOver: new Map(),
    foundIn: new Set(),
  };
}

/** File lists come first, so that a directive or a flag can change what they say. */
export function setupOf(directives: Directives, files: Files, diagnostics: Diagnostics): Setup {
  const setup = emptySetup();
  const each = (list: Directive[], take: (directive: Directive) => void): void =>
    list.forEach((directive) => reportingFaults(diagnostics, () => take(directive)));
  const pathOf = (directive: Directive): string =>
    resolveNamed(wholeText(directive).text, directive.place);
  for (const origin of ["default", "file", "flag"]) {
    const from = (list: Directive[]): Directive[] => list.filter((one) => one.origin === origin);
    each(from(directives.files), (one) => readFileList(one, setup, files, diagnostics));
    each(from(directives.define), (one) => addSettings(setup, "defines", one));
    each(from(directives.parameter), (one) => addSettings(setup, "parameters", one));
  }
  setup.includeFolders.unshift(...directives.include.map(pathOf));
  setup.sources.push(...directives.source.map((one) => ({ path: pathOf(one), place: one.place })));
  const top = reportingFaults(diagnostics, () => soleText(directives.top));
  if (top && directives.top[0].origin === "default")
    setup.partnerTop = { name: top.text, isNamed: true };
  else setup.top = top;
  return setup;
}

const SETTING = /^([A-Za-z_][\w$]*)\s*(?:=\s*(.*))?$/;

/** A comment may give several at once, if no value has a space in it. */
function addSettings(setup: Setup, kind: "defines" | "parameters", directive: Directive): void {
  const { place, origin } = directive;
  const whole = wholeText(directive);
  const items = place.source.text.slice(place.start, place.end).split(/,?\s+/);
  const isList = origin === "file" && items.every((item) => SETTING.test(item));
  for (const text of isList ? items : [whole.text])
    addSetting(setup, kind, { ...whole, text }, origin);
}

export function addSetting(
  setup: Setup,
  kind: "defines" | "parameters",
  given: Argument,
  origin: Directive["origin"],
): void {
  const [, name, value] = SETTING.exec(given.text) ?? [];
  if (!name || (kind === "parameters" && !value)) {
    const wanted = kind === "defines" ? "NAME or NAME=VALUE" : "NAME=VALUE";
    throw badDirective(given, `Expected ${wanted}, such as WIDTH=8.`);
  }
  setup[kind].set(name, { name, value: value ?? "1", place: given, origin });
}

/** The settings for parameters that the top has. One that it lacks is an error, unless it may be meant for another file. */
export function parametersFor(
  top: { name: string; parameters: string[] },
  setup: Setup,
  diagnostics: Diagnostics,
): Setting[] {
  for (const { name, place, origin } of [...setup.parameters.values()]) {
    if (top.parameters.includes(name)) continue;
    setup.parameters.delete(name);
    if (origin === "default") continue;
    const message = `${quote(top.name)} has no parameter ${quote(name)} that can be set.`;
    const fault = badDirective(place, message, closest(name, top.parameters));
    passOver(`parameter ${name}`, fault, origin === "flag", setup, diagnostics);
  }
  return [...setup.parameters.values()];
}

/** Reports what does not fit this circuit, or only notes it if it may fit the other of a pair. */
export function passOver(
  flag: string,
  { code, place, message, suggestion }: ReadFault,
  isFlag: boolean,
  setup: Setup,
  diagnostics: Diagnostics,
): void {
  if (isFlag && setup.isPaired) setup.passedOver.set(flag, message);
  else diagnostics.add(code, place, message, suggestion);
}
