// The kinds of option. Each function takes what an option is for, and gives the whole option.
import { parseFraction, toNumber } from "../../../common/fraction";
import type { About, Option, OptionKind } from "./options";

/** An option that remembers, in its type, whether it always has a value. */
type Made<Value, Said, Input = Value> = Option<Value, Input> &
  Pick<Said, keyof Said & ("usual" | "isRequired")>;

/** Makes an option of a kind of its own. */
export function option<Value, Input, const Said extends About<NoInfer<Value>>>(
  kind: OptionKind<Value, Input>,
  about: Said,
): Made<Value, Said, Input> {
  return { ...kind, ...about };
}

export function toggle<const Said extends About<boolean>>(about: Said): Made<boolean, Said> {
  const accept = (input: boolean): boolean | undefined =>
    typeof input === "boolean" ? input : undefined;
  return option(
    {
      wanted: "true or false",
      accept,
      type: "boolean",
      schema: { type: "boolean", default: false },
    },
    about,
  );
}

interface Ends {
  least: number;
  most: number;
}

/** Without ends, its range is left to what can name the nearest value that is allowed. */
export function wholeNumber<const Said extends About<number> & Partial<Ends>>(
  about: Said,
): Made<number, Said> {
  const { least = 0, most = 999_999_999 } = about;
  return option(
    {
      wanted:
        about.most === undefined ? "a whole number" : `a whole number from ${least} to ${most}`,
      accept: (input: number) =>
        Number.isInteger(input) && input >= least && input <= most ? input : undefined,
      type: "number",
      schema: { type: "integer", minimum: least, maximum: about.most, default: null },
      text: { argument: "n", parse: (text) => (/^\d+$/.test(text) ? Number(text) : undefined) },
    },
    about,
  );
}

/** From 0 up. As a flag it may be written `0.6`, `3/5` or `60%`. */
export function amount<const Said extends About<number> & { most?: number; wanted?: string }>(
  about: Said,
): Made<number, Said> {
  const { most = Number.MAX_VALUE } = about;
  return option(
    {
      wanted: about.most === undefined ? "a number such as 2.5" : `a number from 0 to ${most}`,
      accept: (input: number) =>
        typeof input === "number" && input >= 0 && input <= most ? input : undefined,
      type: "number",
      schema: { type: "number", minimum: 0, maximum: about.most, default: null },
      text: { argument: "number", parse: parseAmount },
    },
    about,
  );
}

export function parseAmount(text: string): number | undefined {
  const value = parseFraction(text);
  return value && toNumber(value);
}

/** A length of time or of work. Its setting goes up to a day. */
export function duration<const Said extends About<number> & { wanted?: string }>(
  about: Said,
): Made<number, Said> {
  return option(
    {
      wanted: "a positive number of seconds",
      accept: (input: number) =>
        typeof input === "number" && input > 0 && input <= 1e6 ? input : undefined,
      type: "number",
      schema: { type: "number", minimum: 1, maximum: 86_400 },
      text: { argument: "seconds", parse: Number },
    },
    about,
  );
}

/** One of some names, or of the entries of a table that describe themselves. */
export function choice<const Name extends string, const Said extends About<NoInfer<Name>>>(
  choices: readonly Name[] | Record<Name, { summary: string }>,
  about: Said,
): Made<Name, Said> {
  const names = (Array.isArray(choices) ? choices : Object.keys(choices)) as Name[];
  const summaries = Array.isArray(choices)
    ? undefined
    : Object.values<{ summary: string }>(choices as Record<Name, { summary: string }>).map(
        ({ summary }) => summary,
      );
  return option(
    {
      wanted: `one of ${names.join(", ")}`,
      accept: (input: Name) => (names.includes(input) ? input : undefined),
      type: names.map((name) => JSON.stringify(name)).join(" | "),
      schema: { type: "string", enum: names, enumDescriptions: summaries, default: "auto" },
      text: { argument: "name", parse: (text) => text as Name },
    },
    about,
  );
}

/** Some of these names. A flag has commas between them. */
export function choices<const Name extends string, const Said extends About<NoInfer<Name>[]>>(
  names: readonly Name[],
  about: Said,
): Made<Name[], Said> {
  return option(
    {
      wanted: `a list, each item one of ${names.join(", ")}`,
      accept: (input: Name[]) =>
        Array.isArray(input) && input.every((one) => names.includes(one)) ? input : undefined,
      type: `(${names.map((name) => JSON.stringify(name)).join(" | ")})[]`,
      schema: { type: "array" },
      text: {
        argument: "names",
        wanted: `one or more of ${names.join(", ")}`,
        parse: (text) => [
          ...new Set(text.split(",").map((name) => name.trim().toLowerCase() as Name)),
        ],
      },
    },
    about,
  );
}

export function text<const Said extends About<string>>(about: Said): Made<string, Said> {
  return option(
    {
      wanted: "a string",
      accept: (input: string) => (typeof input === "string" ? input : undefined),
      type: "string",
      schema: { type: "string", default: "" },
      text: { argument: "text", parse: (given) => given },
    },
    about,
  );
}

/** One text or several. Its flag may be repeated. */
export function texts<const Said extends About<string[]>>(
  about: Said,
): Made<string[], Said, string | string[]> {
  return option(
    {
      wanted: "a string, or a list of strings",
      accept(input: string | string[]) {
        const list = input === "" ? [] : [input].flat();
        return list.every((one) => typeof one === "string") ? list : undefined;
      },
      type: "string | string[]",
      schema: { type: "string", default: "" },
      text: { argument: "spec", parse: (given, earlier = []) => [...earlier, given] },
    },
    about,
  );
}

export type Numeral = number | bigint | string;

export function isNumeral(input: unknown): input is Numeral {
  return ["number", "bigint", "string"].includes(typeof input);
}

/** A number that stays text, since it may pass 2^53 or be a percentage of what is not known yet. */
export function numeral<const Said extends About<string>>(
  about: Said,
): Made<string, Said, Numeral> {
  return option(
    {
      wanted: "a number, a bigint or a string",
      accept: (input: Numeral) => (isNumeral(input) ? String(input) : undefined),
      type: "number | bigint | string",
      schema: { type: "string", default: "" },
      text: { argument: "limit", parse: (given) => given },
    },
    about,
  );
}
