// A file's `ifdef groups and `define lines as they are written, whichever branches were taken.
import { firstIndex } from "../../runtime/bisect";
import type { Source, Span } from "../source";

/** From an `ifdef or `ifndef to its `endif. */
export interface Conditional extends Span {
  /** The macros that it and its `elsif lines test. */
  tested: string[];
  hasAlternative: boolean;
  outer?: Conditional;
}

export interface Conditionals {
  /** In the order of their starts. */
  groups: Conditional[];
  definitions: Map<string, { body: string; inside?: Conditional }[]>;
  /** The names that more than one `module` has. */
  repeatedModules: Set<string>;
}

export interface Word {
  text: string;
  start: number;
}

const UNREAD = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\[^])*"/.source;
const DIRECTIVE = new RegExp(
  `${UNREAD}|\\\\\\S+|\`(?:(ifn?def|elsif)\\s+([\\w$]+)|(else|endif)\\b|define\\s+([\\w$]+)((?:\\\\\\r?\\n|.)*))|\\bmodule\\s+\\\\?([^\\s(;#]+)`,
  "g",
);
/** Lines and pairs that hold no logic, or else one word or symbol. */
const WORD = new RegExp(
  `${UNREAD}|\`(?:define|timescale)\\b(?:\\\\\\r?\\n|.)*|\`(?:(?:ifn?def|elsif|undef|default_nettype)\\s+[\\w$]+|(?:else|endif|(?:end)?celldefine)\\b)|(\\\\\\S+|[\`']?[\\w$]+|\\S)`,
  "g",
);

const cache = new WeakMap<Source, Conditionals>();

export function conditionalsOf(source: Source): Conditionals {
  let found = cache.get(source);
  if (found) return found;
  cache.set(source, (found = { groups: [], definitions: new Map(), repeatedModules: new Set() }));
  if (!/`(if|define)/.test(source.text)) return found;
  const modules = new Set<string>();
  let open: Conditional | undefined;
  for (const match of source.text.matchAll(DIRECTIVE)) {
    const [whole, test, tested, other, name, body, module] = match;
    if (module) {
      (modules.has(module) ? found.repeatedModules : modules).add(module);
    } else if (name) {
      const earlier = found.definitions.get(name) ?? [];
      found.definitions.set(name, earlier);
      earlier.push({ body, inside: open });
    } else if (test?.startsWith("if")) {
      const span = { start: match.index, end: source.text.length };
      found.groups.push((open = { ...span, tested: [tested], hasAlternative: false, outer: open }));
    } else if (open && other === "endif") {
      open.end = match.index + whole.length;
      open = open.outer;
    } else if (open && (test || other)) {
      open.hasAlternative = true;
      if (test) open.tested.push(tested);
    }
  }
  return found;
}

/** A group and those around it. */
export function chainOf(group: Conditional | undefined): Conditional[] {
  const chain: Conditional[] = [];
  for (let one = group; one; one = one.outer) chain.push(one);
  return chain;
}

/** The groups that start within a span, and those that hold its start. */
export function groupsAt(
  { groups }: Conditionals,
  { start, end }: Span,
): { inner: Conditional[]; around: Conditional[] } {
  const from = (offset: number): number =>
    firstIndex(groups.length, (at) => groups[at].start >= offset);
  const around = chainOf(groups[from(start) - 1]).filter((group) => group.end > start);
  return { inner: groups.slice(from(start), from(end)), around };
}

/** The names, macros and symbols in a text that starts at `offset`. An escaped name loses its backslash. */
export function wordsIn(text: string, offset = 0): Word[] {
  return [...text.matchAll(WORD)].flatMap(({ 1: word, index }) =>
    word ? { text: word.replace(/^\\(?=.)/, ""), start: offset + index } : [],
  );
}

/** The words in the parentheses that open at `first`, if any do. */
export function argumentsAt(words: Word[], first: number): string[] {
  let [end, depth] = [first, 0];
  do depth += Number(words[end]?.text === "(") - Number(words[end]?.text === ")");
  while (depth > 0 && ++end < words.length);
  return words.slice(first, end).map(({ text }) => text);
}

/** Those of some spans, which are in order and apart, that meet another. */
export function spansMeeting<One extends Span>(spans: One[], { start, end }: Span): One[] {
  const first = firstIndex(spans.length, (at) => spans[at].end > start);
  return spans.slice(
    first,
    firstIndex(spans.length, (at) => spans[at].start >= end),
  );
}
