// From the worst-case error that the user typed to a limit on each word of a design.
import { type Design, isClocked } from "../../datapath/design";
import { parseBound, wordNamed, worstCaseParts } from "../../metrics/limits";
import type { WordLimits } from "./claim";

/** The largest error that each word can show. */
export function wordRanges({ words }: Design): bigint[] {
  return words.map(({ bits }) => (1n << BigInt(bits.length)) - 1n);
}

/**
 * `y=100` limits one word, and a bare number the sum over the words. A bare percentage is of each
 * word's own range if the design has registers, and else of the sum of the ranges.
 */
export function wordLimitsOf(design: Design, wce: string): WordLimits {
  const [ranges, names] = [wordRanges(design), design.words.map(({ name }) => name)];
  const limits: WordLimits = { each: ranges.map(() => undefined) };
  const parts = worstCaseParts(wce);
  const bare = parts.find(({ word }) => word === undefined)?.value;
  if (bare !== undefined) {
    const total = parseBound(
      bare,
      ranges.reduce((sum, range) => sum + range, 0n),
    );
    if (bare.includes("%") && isClocked(design))
      limits.each = ranges.map((range) => parseBound(bare, range));
    else limits.total = total;
  }
  for (const { word, value } of parts) {
    if (word === undefined) continue;
    const position = wordNamed(word, names);
    limits.each[position] = parseBound(value, ranges[position]);
  }
  return limits;
}

/** The most that the errors of all words may add up to. */
export function totalLimit({ total, each }: WordLimits): bigint {
  const sum = each.reduce<bigint>((sum, limit) => sum + (limit ?? total ?? 0n), 0n);
  return total !== undefined && total < sum ? total : sum;
}

/** The limits in whole numbers, as `wordLimitsOf` reads them. */
export function limitsText({ words }: Design, { total, each }: WordLimits): string {
  if (words.length <= 1) return String(totalLimit({ total, each }));
  const own = words.flatMap(({ name }, word) =>
    each[word] === undefined ? [] : [`${name}=${each[word]}`],
  );
  return [...(total === undefined ? [] : [String(total)]), ...own].join(" ");
}
