// `inexact:` comments, and the flags of the same names.
import { closest, InputError, quote } from "../runtime/errors";
import { texts } from "../runtime/option-kinds";
import { directiveIn, type ReadContext, reportingFaults } from "./design";
import { type Diagnostics, ReadFault } from "./diagnostics";
import type { Origin } from "./setup";
import type { Place, Source } from "./source";

/** Each is an option too. */
export const DIRECTIVES = {
  word: texts({ help: "Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`." }),
  keep: texts({ help: "Outputs that must stay exact.", flag: { argument: "outputs" } }),
  when: texts({
    help: "The cycles at which a word's error counts, in RTL: `y=valid`, or `valid` for all words.",
    flag: { argument: "condition" },
  }),
  modulo: texts({
    help: "Words of RTL whose error is the shorter way round the circle of their values.",
    flag: { argument: "words" },
  }),
  ignore: texts({ help: "Outputs of RTL that may take any value.", flag: { argument: "outputs" } }),
  assume: texts({
    help: "A Verilog expression that the inputs of RTL keep true: `gain <= 200`.",
    flag: { argument: "condition" },
  }),
  "exact-when": texts({
    help: "A Verilog expression under which every word of RTL must be exact: `mode == 0`.",
    flag: { argument: "condition" },
  }),
  headroom: texts({
    help: "How far the exact words of RTL stay from their ends: `100`, `1%` or `y=100`.",
    flag: { argument: "distance" },
  }),
  cycles: texts({
    help: "How often an accumulator adds at most, after it was cleared or loaded.",
  }),
  ports: texts({
    help: "Declares single bits of BLIF or AIGER as Verilog ports: `a[0:3] b[7:0] signed`.",
  }),
  probability: texts({ help: "How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`." }),
  library: texts({ help: "A Liberty or genlib cell library.", flag: { argument: "file" } }),
  reference: texts({
    help: "The circuit that errors are measured against.",
    flag: { argument: "file" },
  }),
  budget: texts({ help: "Limits on the error: `wce=100 er=0.3`.", flag: { argument: "limits" } }),
  top: texts({ help: "The top module or model.", flag: { argument: "name" } }),
  parameter: texts({
    help: "Sets a parameter of the top module: `WIDTH=8`.",
    flag: { short: "G", argument: "name=value" },
  }),
  define: texts({
    help: "Defines a Verilog macro: `FAST` or `WIDTH=8`.",
    flag: { short: "D", argument: "macro" },
  }),
  include: texts({
    help: "A folder to search for included files, packages and modules.",
    flag: { short: "I", argument: "folder" },
  }),
  source: texts({ help: "Another Verilog file of the design.", flag: { argument: "file" } }),
  files: texts({
    help: "A simulator's list of the design's files, with `+incdir+` and `+define+`.",
    flag: { short: "f", argument: "list" },
  }),
};
export const FLAG_NAMES = Object.keys(DIRECTIVES) as (keyof typeof DIRECTIVES)[];

/** With those that complete a stated budget, whose flags belong to the commands. */
export const DIRECTIVE_NAMES = [...FLAG_NAMES, "trace", "trace-radix", "reference-with"] as const;
export type DirectiveName = (typeof DIRECTIVE_NAMES)[number];

/** Those that only a whole design can use, and no netlist of gates. */
export const PROMISE_NAMES = [
  "when",
  "modulo",
  "ignore",
  "assume",
  "exact-when",
  "headroom",
  "cycles",
] as const satisfies DirectiveName[];

/** Those that say what the design is, rather than how its ports are read. */
export const DESIGN_NAMES = [
  "top",
  "parameter",
  "define",
  "include",
  "source",
  "files",
  "library",
] as const satisfies DirectiveName[];
export type DesignName = (typeof DESIGN_NAMES)[number];

/** Those whose argument is one path. */
export const PATH_NAMES: DirectiveName[] = [
  "library",
  "reference",
  "include",
  "source",
  "files",
  "trace",
];

/** A flag of these adds to the file's own directives. Any other takes their place. */
export const ADDING: DirectiveName[] = ["parameter", "define", "include", "source", "files"];

/** Flags by name. Each value is the text that would follow the directive's name. */
export type DirectiveFlags = Partial<Record<DirectiveName, string[]>>;

export interface Argument extends Place {
  text: string;
}

export interface Directive {
  /** All of its arguments. */
  place: Place;
  arguments: Argument[];
  origin: Origin;
}

export type Directives = Record<DirectiveName, Directive[]>;

/** Text in quotes, which is one argument, or the second comment mark that starts a remark. */
const QUOTED_OR_REMARK = /"[^"]*"|\s(#|\/\/)/g;

function split(place: Place): Argument[] {
  const text = place.source.text.slice(place.start, place.end);
  const remark = [...text.matchAll(QUOTED_OR_REMARK)].find((match) => match[1]);
  return [...text.slice(0, remark?.index).matchAll(/"[^"]*"|=|[^\s=,]+/g)].map((match) => {
    const start = place.start + match.index;
    return { source: place.source, start, end: start + match[0].length, text: match[0] };
  });
}

export function directiveOf(
  parts: Argument[],
  otherwise: Place,
  origin: Origin = "file",
): Directive {
  const { source, start, end } = otherwise;
  const place = { source, start: parts[0]?.start ?? start, end: parts.at(-1)?.end ?? end };
  return { place, arguments: parts, origin };
}

function givenDirectives(name: DirectiveName, given: DirectiveFlags, origin: Origin): Directive[] {
  // A shell has already said where a path or a value ends.
  const isWhole = PATH_NAMES.includes(name) || ADDING.includes(name);
  return (given[name] ?? []).map((text) => {
    const place = { source: { path: `--${name}`, text }, start: 0, end: text.length };
    return directiveOf(isWhole ? [{ ...place, text }] : split(place), place, origin);
  });
}

/** The places of the directives among the comments that a pattern finds. Its group is their text. */
export function directivePlaces(source: Source, comments: RegExp): Place[] {
  let last = -1;
  for (const { index } of source.text.matchAll(/inexact\s*:/gi)) last = index;
  const places: Place[] = [];
  if (last < 0) return places;
  for (const { index, 0: whole, 1: text } of source.text.matchAll(comments)) {
    if (index > last) break;
    const end = index + whole.length;
    const place = text && directiveIn({ source, start: end - text.length, end });
    if (place) places.push(place);
  }
  return places;
}

export function badDirective(place: Place, message: string, suggestion?: string): ReadFault {
  return new ReadFault("bad-directive", place, message, suggestion);
}

/** Sorts directives by name: defaults, then the file's own, then flags. */
export function collectDirectives(
  comments: Place[],
  flags: DirectiveFlags,
  diagnostics: Diagnostics,
  defaults: DirectiveFlags = {},
): Directives {
  const directives = {} as Directives;
  for (const name of DIRECTIVE_NAMES) directives[name] = [];
  for (const comment of comments) {
    reportingFaults(diagnostics, () => {
      const [head, ...rest] = split(comment);
      const name = DIRECTIVE_NAMES.find((known) => known === head?.text);
      if (!name) {
        const known = `The directives are ${DIRECTIVE_NAMES.join(", ")}.`;
        if (!head) throw badDirective(comment, `A directive is missing. ${known}`);
        const suggestion = closest(head.text, DIRECTIVE_NAMES);
        throw badDirective(head, `${quote(head.text)} is not a directive. ${known}`, suggestion);
      }
      if (rest.length === 0) throw badDirective(head, `'${name}' needs an argument.`);
      directives[name].push(directiveOf(rest, head));
    });
  }
  for (const name of DIRECTIVE_NAMES) {
    const layers = [
      givenDirectives(name, defaults, "default"),
      directives[name],
      givenDirectives(name, flags, "flag"),
    ];
    directives[name] = ADDING.includes(name)
      ? layers.flat()
      : (layers.findLast((layer) => layer.length > 0) ?? []);
  }
  return directives;
}

/** The text of a directive that is given once, such as a name or a path with spaces in it. */
export function soleText(directives: Directive[]): Argument | undefined {
  if (directives.length > 1) throw badDirective(directives[1].place, "This is already given.");
  return directives.map(wholeText)[0];
}

export function wholeText({ place }: Directive): Argument {
  const text = place.source.text.slice(place.start, place.end);
  return { ...place, text: text.replace(/^"(.*)"$/, "$1") };
}

/** Reads the cell libraries that directives name. */
export function addLibraries(named: Directive[], { cells, files, diagnostics }: ReadContext): void {
  for (const name of named.map(wholeText))
    reportingFaults(diagnostics, () => cells.addLibrary(files.named(name.text, name)));
}

/** A path or a value as a directive must spell it for `wholeText` to give it back. */
export function spellArgument(text: string, needsQuotes = false): string {
  const readsBack = (spelt: string): boolean => {
    const place = { source: { path: "", text: ` ${spelt}` }, start: 0, end: spelt.length + 1 };
    return wholeText(directiveOf(split(place), place)).text === text;
  };
  const spelt = /[\r\n\0]/.test(text)
    ? undefined
    : [text, `"${text}"`].slice(Number(needsQuotes)).find(readsBack);
  if (spelt !== undefined) return spelt;
  throw new InputError(
    `The result must name ${quote(text)} in a comment, which cannot hold a line break, or quotes beside a comment mark. Rename it.`,
  );
}

/** The `NAME=VALUE` pairs of a directive. */
export function assignments(
  { arguments: parts }: Directive,
  example: string,
): [Argument, Argument][] {
  const pairs: [Argument, Argument][] = [];
  for (let at = 0; at < parts.length; at += 3) {
    const [name, equals, value] = parts.slice(at, at + 3);
    if (equals?.text !== "=" || !value)
      throw badDirective(name, `Expected NAME=VALUE, such as ${example}.`);
    pairs.push([name, value]);
  }
  return pairs;
}
