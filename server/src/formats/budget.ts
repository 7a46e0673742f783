import { type GivenLimits, type Limit, parseLimit, wordNamed } from "../metrics/limits";
import { LIMIT_NAMES, type LimitName } from "../metrics/metrics";
import { closest, quote } from "../runtime/errors";
import { type Argument, assignments, badDirective, type Directive } from "./directives";

/** A limit, and where it is stated. */
export interface StatedLimit extends Limit {
  place: Argument;
}

/** One limit of a directive. `place` runs from its name to its value, and has the value's text. */
interface Item {
  metric: LimitName;
  word?: Argument;
  value: Argument;
  place: Argument;
}

/** Takes the `wce` or `wce=` off each `wce y=100`. `words` are the names that had one. */
function withoutHeads(directive: Directive): { plain: Directive; words: Set<Argument> } {
  const [parts, kept, words] = [directive.arguments, [] as Argument[], new Set<Argument>()];
  for (let at = 0; at < parts.length; at += 3) {
    const word = at + (parts[at + 1]?.text === "=" ? 2 : 1);
    if (parts[at].text.toLowerCase() === "wce" && parts[word + 1]?.text === "=")
      words.add(parts[(at = word)]);
    kept.push(...parts.slice(at, at + 3));
  }
  return { plain: { ...directive, arguments: kept }, words };
}

function itemsOf(directives: Directive[]): Item[] {
  const items: Item[] = [];
  for (const { plain, words } of directives.map(withoutHeads)) {
    for (const [name, value] of assignments(plain, "wce=100")) {
      const word = words.has(name) ? name : undefined;
      const metric = word ? "wce" : LIMIT_NAMES.find((known) => known === name.text.toLowerCase());
      if (!metric) {
        const near = closest(name.text, LIMIT_NAMES);
        const advice = near ? "" : ` To limit a word, write 'wce ${name.text}=${value.text}'.`;
        const message = `${quote(name.text)} is not one of ${LIMIT_NAMES.join(", ")}.${advice}`;
        throw badDirective(name, message, near);
      }
      if (items.some((item) => item.metric === metric && item.word?.text === word?.text))
        throw badDirective(name, `${word ? quote(word.text) : metric} already has a limit.`);
      items.push({ metric, word, value, place: { ...value, start: name.start } });
    }
  }
  return items;
}

/** Runs a step that reads one argument, and puts its error there. */
function readingAt<Value>(place: Argument, step: () => Value): Value {
  try {
    return step();
  } catch (error) {
    throw badDirective(place, (error as Error).message);
  }
}

/** Reads `budget wce=100 er=0.3`. It leaves out the limits on single words, which `wordLimitIn` finds. */
export function readBudget(directives: Directive[], range: bigint): StatedLimit[] {
  return itemsOf(directives)
    .filter(({ word }) => !word)
    .map(({ metric, value, place }) => ({
      metric,
      most: readingAt(value, () => parseLimit(metric, value.text, range)),
      place,
    }));
}

/** Where a budget limits a single word, if it does. */
export function wordLimitIn(directives: Directive[]): Argument | undefined {
  return itemsOf(directives).find(({ word }) => word)?.place;
}

/** The budget of a whole design with these words, and where it starts. */
export function readDesignBudget(
  directives: Directive[],
  words: string[],
): { limits: GivenLimits; place?: Argument } {
  const [items, limits] = [itemsOf(directives), {} as GivenLimits];
  for (const { metric, word, value } of items) {
    if (word) readingAt(word, () => wordNamed(word.text, words));
    readingAt(value, () => parseLimit(metric, value.text, 1n));
    const part = word ? `${word.text}=${value.text}` : value.text;
    limits[metric] = limits[metric] === undefined ? part : `${limits[metric]} ${part}`;
  }
  return { limits, place: items[0]?.place };
}
