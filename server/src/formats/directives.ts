// `inexact:` comments, and the flags of the same names.
import { closest, quote } from "../runtime/errors";
import { texts } from "../runtime/option-kinds";
import { reportingFaults } from "./design";
import { type Diagnostics, ReadFault } from "./diagnostics";
import type { Place } from "./source";

/** Each is an option too, which takes the place of the file's own directives of its name. */
export const DIRECTIVES = {
  word: texts({ help: "Declares an output word, lowest bit first: `sum signed = s[0] s[1] ovf`." }),
  keep: texts({ help: "Outputs that must stay exact.", flag: { argument: "outputs" } }),
  probability: texts({ help: "How likely inputs are to be 1: `a[7]=0.1 b[*]=0.3`." }),
  library: texts({ help: "A Liberty or genlib cell library.", flag: { argument: "file" } }),
  reference: texts({
    help: "The circuit that errors are measured against.",
    flag: { argument: "file" },
  }),
  budget: texts({ help: "Limits on the error: `wce=100 er=0.3`.", flag: { argument: "limits" } }),
  top: texts({ help: "The top module or model.", flag: { argument: "name" } }),
};
export type DirectiveName = keyof typeof DIRECTIVES;
export const DIRECTIVE_NAMES = Object.keys(DIRECTIVES) as DirectiveName[];

/** Flags by name. Each value is the text that would follow the directive's name. */
export type DirectiveFlags = Partial<Record<DirectiveName, string[]>>;

export interface Argument extends Place {
  text: string;
}

export interface Directive {
  /** All of its arguments. */
  place: Place;
  arguments: Argument[];
}

export type Directives = Record<DirectiveName, Directive[]>;

function split(place: Place): Argument[] {
  const text = place.source.text.slice(place.start, place.end);
  // A second comment mark after a space starts a remark.
  const body = text.slice(0, /\s(#|\/\/)/.exec(text)?.index);
  return [...body.matchAll(/=|[^\s=,]+/g)].map((match) => {
    const start = place.start + match.index;
    return { source: place.source, start, end: start + match[0].length, text: match[0] };
  });
}

function directiveOf(parts: Argument[], otherwise: Place): Directive {
  const { source, start, end } = otherwise;
  const place = { source, start: parts[0]?.start ?? start, end: parts.at(-1)?.end ?? end };
  return { place, arguments: parts };
}

function flagDirective(flag: string, text: string): Directive {
  const place = { source: { path: flag, text }, start: 0, end: text.length };
  return directiveOf(split(place), place);
}

export function badDirective(place: Place, message: string, suggestion?: string): ReadFault {
  return new ReadFault("bad-directive", place, message, suggestion);
}

/** Sorts directives by name. A flag takes the place of every directive of its name. */
export function collectDirectives(
  comments: Place[],
  flags: DirectiveFlags,
  diagnostics: Diagnostics,
): Directives {
  const directives = {} as Directives;
  for (const name of DIRECTIVE_NAMES) {
    directives[name] = (flags[name] ?? []).map((text) => flagDirective(`--${name}`, text));
  }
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
      if (!flags[name]?.length) directives[name].push(directiveOf(rest, head));
    });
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
