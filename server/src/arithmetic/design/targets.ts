// What can be asked for. The editor checks its input boxes with these too.
import {
  type GivenSearchLimits,
  type Kind,
  SEARCH_LIMITS,
  type SearchLimitName,
  type WidthUse,
} from "../../../../common/arithmetic/design";
import { type Fraction, parseFraction, toNumber } from "../../../../common/fraction";
import { parseLimit } from "../../metrics/limits";
import { InputError, quote } from "../../runtime/errors";

/** Bits an operand, and what a message calls the thing. */
const WIDEST: Record<WidthUse, [number, string]> = {
  adder: [512, "An adder"],
  multiplier: [256, "An exact multiplier"],
  systematic: [128, "A systematic multiplier"],
  search: [128, "An adder from the search"],
  clocked: [64, "An overclocked adder"],
};

export function checkWidth(use: WidthUse, width: number): void {
  const [most, what] = WIDEST[use];
  if (Number.isInteger(width) && width >= 1 && width <= most) return;
  const nearest = Math.min(Math.max(Math.round(width) || 1, 1), most);
  throw new InputError(`${what} has 1 to ${most} bits an operand. The nearest is ${nearest}.`);
}

/** A limit on `med` or `er`, as `approximate` reads it. */
export function parseTarget(
  metric: "med" | "er",
  text: string,
  { kind, width }: { kind: Kind; width: number },
): Fraction {
  if (/^\s*[-−]/.test(text) && parseFraction(text.trim().slice(1))) {
    throw new InputError(
      `No ${kind} has a ${metric} of ${quote(text)}. The nearest is 0, which an exact one has.`,
    );
  }
  return parseLimit(metric, text, (1n << BigInt(kind === "adder" ? width + 1 : 2 * width)) - 1n);
}

/** Infinity where there is none. */
export type SearchLimits = Record<SearchLimitName, number>;

export function searchLimitsOf(given: GivenSearchLimits, width: number): SearchLimits {
  const limit = (name: SearchLimitName): number => {
    const text = given[name];
    if (text === undefined) return Infinity;
    if (name === "med" || name === "er")
      return toNumber(parseTarget(name, text, { kind: "adder", width }));
    const value = text.includes("%") ? undefined : parseFraction(text);
    if (value) return toNumber(value);
    throw new InputError(`${quote(text)} is not a limit for ${name}. Give a number, 0 or more.`);
  };
  const limits = Object.fromEntries(SEARCH_LIMITS.map((name) => [name, limit(name)]));
  if (limits.chain < 1)
    throw new InputError("Every signal passes through a cell, so the shortest carry chain is 1.");
  return { ...limits, chain: Math.floor(limits.chain) } as SearchLimits;
}

/** Reads and checks `med=8 chain=4`. */
export function parseSearchLimits(text: string, width: number): GivenSearchLimits {
  const given: GivenSearchLimits = {};
  for (const item of text.replace(/\s*=\s*/g, "=").match(/[^\s,]+/g) ?? []) {
    const name = SEARCH_LIMITS.find((known) => item.toLowerCase().startsWith(`${known}=`));
    if (!name) {
      throw new InputError(
        `${quote(item)} is not a limit. Give NAME=NUMBER for any of ${SEARCH_LIMITS.join(", ")}.`,
      );
    }
    given[name] = item.slice(name.length + 1);
  }
  searchLimitsOf(given, width);
  return given;
}
