// Numbers whose range is checked later, by what can name the nearest that is allowed.
import { InvalidArgumentError } from "commander";
import { parseFraction, toNumber } from "../../../common/fraction";

export function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

/** Reads `0.6`, `3/5` or `60%`, from 0 to `most`. */
export function numberOf(what: string, most = Number.MAX_VALUE): (text: string) => number {
  return (text) => {
    const value = parseFraction(text);
    if (value && toNumber(value) <= most) return toNumber(value);
    throw new InvalidArgumentError(`Give ${what}.`);
  };
}
