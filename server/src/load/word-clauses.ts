// What follows the bits of a `word` directive, and the directives that only a whole design can use.
import type { Diagnostics } from "../formats/diagnostics";
import {
  type Argument,
  badDirective,
  type Directive,
  directiveOf,
  type Directives,
  PROMISE_NAMES,
} from "../formats/directives";

export interface WordClauses {
  /** The directive without its clauses. */
  plain: Directive;
  /** Whether it only names an output, whose sign and lanes are then still inferred. */
  isBare: boolean;
  modulo?: Argument;
  when?: Argument;
}

/** The text from one argument to the end of its directive. */
export function textFrom({ source, start }: Argument, { place }: Directive): Argument {
  return { source, start, end: place.end, text: source.text.slice(start, place.end) };
}

/** Splits `modulo` and `when EXPR` off a directive. After its `=`, an output may have such a name. */
export function clausesOf(directive: Directive, isPort: (name: string) => boolean): WordClauses {
  const parts = directive.arguments;
  const equals = parts.findIndex(({ text }) => text === "=");
  const find = (keyword: string): number =>
    parts.findIndex(
      ({ text }, at) => text === keyword && at > 0 && !(equals >= 0 && at > equals && isPort(text)),
    );
  const when = find("when");
  if (when >= 0 && when === parts.length - 1)
    throw badDirective(parts[when], "'when' needs a condition, as in 'word y when valid'.");
  const before = when < 0 ? parts : parts.slice(0, when);
  const modulo = before[find("modulo")];
  const rest = before.filter((part) => part !== modulo);
  return {
    plain: directiveOf(rest, directive.place, directive.origin),
    isBare: rest.length === 1 && parts.length > 1,
    modulo,
    when: when < 0 ? undefined : textFrom(parts[when + 1], directive),
  };
}

/** Warns of each directive that a reading of the gates passes over. */
export function warnOfUnused(
  directives: Directives,
  isPort: (name: string) => boolean,
  diagnostics: Diagnostics,
): void {
  const warn = (name: string, place: Directive["place"]): void =>
    diagnostics.add(
      "unused-directive",
      place,
      `'${name}' has no effect where a circuit is read as gates. It holds only where RTL is approximated or compared as a whole design.`,
    );
  for (const name of PROMISE_NAMES) for (const { place } of directives[name]) warn(name, place);
  for (const { arguments: parts } of directives.word)
    for (const part of parts.slice(1))
      if (/^(when|modulo)$/.test(part.text) && !isPort(part.text)) warn(part.text, part);
}
