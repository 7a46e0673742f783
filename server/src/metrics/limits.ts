import { fraction, type Fraction, parseFraction } from "../../../common/fraction";
import { listBriefly, outputRange, type Word } from "../netlist/words";
import { closest, InputError, quote } from "../runtime/errors";
import type { WorstQuantity } from "./metric";
import { isWorstCase, LIMIT_NAMES, type LimitedMeanName, type LimitName, METRICS } from "./metrics";

/** The most that one error figure may be. */
export interface Limit<Name extends LimitName = LimitName> {
  metric: Name;
  most: Fraction;
}

/** The most that each quantity may be on any input. */
export type Bounds = Partial<Record<WorstQuantity, bigint>>;

/** Limits as the user has typed them. */
export type GivenLimits = Partial<Record<LimitName, string>>;

/** A limit's value. `range` is that of the outputs. */
export function parseLimit(metric: LimitName, text: string, range: bigint): Fraction {
  const value = parseFraction(text);
  const what = metric === "wce" ? "a worst-case error" : `a limit for ${metric}`;
  if (!value)
    throw new InputError(
      `${quote(text)} is not ${what}. Give a number such as 100, or a percentage such as 0.5%.`,
    );
  const isShare = text.includes("%");
  const { percentOf } = METRICS[metric].limit;
  if (isShare && percentOf === "nothing") throw new InputError(`${metric} cannot be a percentage.`);
  const isOfRange = isShare && percentOf === "range";
  if ((isOfRange || percentOf === "inputs") && value.numerator > value.denominator) {
    throw new InputError(
      `${quote(text)} is more than ${isOfRange ? "the whole output range" : "1, which is every input"}.`,
    );
  }
  return isOfRange ? fraction(value.numerator * range, value.denominator) : value;
}

/**
 * Splits `wce=100 er=0.3`. A lone value is a worst-case error. That of one word is `wce y=100`, or
 * `y=100` if it is among `words`.
 */
export function splitLimits(text: string, words: string[] = []): GivenLimits {
  if (!text.includes("=")) return { wce: text };
  const limits: GivenLimits = {};
  const parts = text
    .trim()
    .replace(/\s*=\s*/g, "=")
    .replace(/\s+%/g, "%")
    .replace(/(?<!\S)wce\s+/gi, "wce=")
    .split(/[,;]?\s+|[,;](?=[a-z])/i);
  const ofWords: string[] = [];
  for (const part of parts) {
    const [name, ...value] = part.split("=");
    const metric = LIMIT_NAMES.find((known) => known === name.toLowerCase());
    if (metric === "wce" && value.length > 1) ofWords.push(value.join("="));
    else if (!metric && words.includes(name)) ofWords.push(part);
    else if (!metric)
      throw new InputError(
        `${quote(name)} is not one of ${[...LIMIT_NAMES, ...words].join(", ")}.`,
      );
    else if (metric in limits) throw new InputError(`${metric} already has a limit.`);
    else limits[metric] = value.join("=");
  }
  return ofWords.length > 0
    ? { ...limits, wce: [limits.wce ?? [], ofWords].flat().join(" ") }
    : limits;
}

/** The reverse of `splitLimits`, as a `budget` directive has it. */
export function budgetText(limits: GivenLimits): string {
  const texts = Object.entries(limits).flatMap(([metric, text]) =>
    (text === undefined ? [] : worstCaseParts(text)).map(
      ({ word, value }) =>
        `${metric}${word === undefined ? "" : ` ${word}`}=${value.replace(/\s/g, "")}`,
    ),
  );
  return texts.join(" ");
}

export function limitsWords(wce: string | undefined): boolean {
  return wce?.includes("=") ?? false;
}

export const WORD_LIMITS_NEED_RTL =
  "Only behavioural Verilog that is read as a whole design can have a limit for each word. Here a bare number limits the sum over the words, and --keep keeps a word exact.";

/** The limits for a netlist, whose engines know only the sum. A word that is alone is its own sum. */
export function netlistLimits(given: GivenLimits, words: Word[]): GivenLimits {
  if (given.wce === undefined || !limitsWords(given.wce)) return given;
  const [names, parts] = [words.map(({ name }) => name), worstCaseParts(given.wce)];
  for (const { word } of parts) if (word !== undefined) wordNamed(word, names);
  if (words.length > 1 || parts.length > 1) throw new InputError(WORD_LIMITS_NEED_RTL);
  return { ...given, wce: parts[0].value };
}

/** One part of a limit on the worst case: of a word, or without one of the sum over the words. */
export interface WorstCasePart {
  word?: string;
  value: string;
}

/** Splits `y=100,z=1%` or `200 y=100`. Of two parts for one word the later counts. */
export function worstCaseParts(text: string): WorstCasePart[] {
  if (!text.includes("=")) return [{ value: text }];
  const items = text.replace(/\s*=\s*/g, "=").replace(/\s+%/g, "%");
  const parts = (items.match(/[^\s,;]+/g) ?? []).map((item): WorstCasePart => {
    const at = item.lastIndexOf("=");
    return at < 0 ? { value: item } : { word: item.slice(0, at), value: item.slice(at + 1) };
  });
  return [...new Map(parts.map((part) => [part.word, part])).values()];
}

/** The position of a word among `names`. */
export function wordNamed(word: string, names: string[]): number {
  if (names.includes(word)) return names.indexOf(word);
  const near = closest(word, names);
  const known = names.length > 0 ? `The words are ${listBriefly(names, 12)}.` : "There are none.";
  throw new InputError(
    `${quote(word)} is not an output word. ${near ? `Did you mean ${quote(near)}?` : known}`,
  );
}

/** A worst-case error from `100`, `1e6`, `0x40` or `0.5%` of the range; rounded down, so never looser. */
export function parseBound(text: string, range: bigint): bigint {
  return wholePart(parseLimit("wce", text, range));
}

/** Errors are whole numbers, so a limit on a worst case means no more than this. */
export function wholePart({ numerator, denominator }: Fraction): bigint {
  return numerator / denominator;
}

export const NO_BUDGET =
  "Give a budget, such as --wce 100, or state one in a comment: 'inexact: budget wce=100'.";

/** `stated`, with each given limit in place of the stated one for that figure. */
export function limitsOf(stated: Limit[], given: GivenLimits, range: bigint): Limit[] {
  const byMetric = new Map(stated.map(({ metric, most }) => [metric, most]));
  for (const [metric, text] of Object.entries(given) as [LimitName, string | undefined][]) {
    if (text !== undefined) byMetric.set(metric, parseLimit(metric, text, range));
  }
  if (byMetric.size === 0) throw new InputError(NO_BUDGET);
  return [...byMetric].map(([metric, most]) => ({ metric, most }));
}

/** The limits on worst cases. Without one on the distance, that is the outputs' whole range. */
export function boundsOf(limits: Limit[], words: Word[]): Bounds & { distance: bigint } {
  const bounds: Bounds = {};
  for (const { metric, most } of limits)
    if (isWorstCase(metric)) bounds[METRICS[metric].limit.quantity] = wholePart(most);
  return { distance: outputRange(words), ...bounds };
}

export function meansOf(limits: Limit[]): Limit<LimitedMeanName>[] {
  return limits.filter((limit): limit is Limit<LimitedMeanName> => !isWorstCase(limit.metric));
}

/** One of something for each metric that can be limited. */
export function forEachLimit<One>(make: (metric: LimitName) => One): Record<LimitName, One> {
  return Object.fromEntries(LIMIT_NAMES.map((metric) => [metric, make(metric)])) as Record<
    LimitName,
    One
  >;
}
