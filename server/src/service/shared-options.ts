// Options that several commands have, each with a default or a purpose of its own.
import { checkWritable, isSameFile } from "../formats/save";
import { limitsWords } from "../metrics/limits";
import { InputError } from "../runtime/errors";
import { duration, isNumeral, type Numeral, text, toggle } from "../runtime/option-kinds";
import type { Option } from "../runtime/options";
import { DEFAULT_SECONDS } from "../search/options";
import { type Caller, spell } from "./caller";

const TIME = { help: "The wall time, in seconds.", flag: { name: "time" } };

/** The time of a search. */
export const SEARCH_TIME = duration({
  ...TIME,
  usual: DEFAULT_SECONDS,
  setting: {
    key: "approximate.seconds",
    help: "How long an approximation searches, in seconds. Longer runs find smaller circuits.",
  },
});

/** The time of a comparison or a proof. The editor has one setting for all of them. */
export function proofTime(usual: number): Option<number> & { usual: number } {
  const help =
    "The longest that a comparison, a check of the budget or the proof of a multiplier may take, in seconds. What is not proved by then is estimated or unknown.";
  return duration({
    ...TIME,
    usual,
    setting: { key: "compare.seconds", help, schema: { default: 30 } },
  });
}

type WorstCase = Numeral | Numeral[] | Record<string, Numeral>;

/** A limit on the sum over the words, or on some of them by name. Its flag may be repeated. */
export function worstCaseLimit(help: string): Option<string, WorstCase> {
  return {
    help,
    wanted: "a number, a bigint or a string, or a list or an object of those",
    accept(input) {
      if (isNumeral(input)) return String(input);
      if (typeof input !== "object" || input === null) return undefined;
      const entries = Object.entries(input);
      if (entries.length === 0 || !entries.every(([, one]) => isNumeral(one))) return undefined;
      const parts = entries.map(([word, one]) => (Array.isArray(input) ? one : `${word}=${one}`));
      return parts.join(",");
    },
    type: "number | bigint | string | (number | bigint | string)[] | Record<string, number | bigint | string>",
    schema: { type: "string", default: "" },
    text: {
      argument: "limit",
      parse: (given, earlier) =>
        earlier !== undefined && limitsWords(earlier + given) ? `${earlier},${given}` : given,
    },
  };
}

/** The command line must be given a file. Other callers may take the result as it is returned. */
export function outputTo(help: string): { output: Option<string>; force: Option<boolean> } {
  return {
    output: text({ help, flag: { short: "o", argument: "file", isRequired: true } }),
    force: toggle({ help: "Allows the output to replace an input file." }),
  };
}

/** Fails now, rather than after a long job, if a file cannot be written or is an input or a part of one. */
export function checkOutput(
  { output, force }: { output?: string; force?: boolean },
  inputs: string[],
  caller: Caller,
  parts: string[] = [],
): void {
  if (output === undefined) return;
  checkWritable(output);
  if (/\.gz$/i.test(output))
    throw new InputError(`Files are not written packed. Give ${output} another ending.`);
  const isAmong = (files: string[]): boolean => files.some((file) => isSameFile(file, output));
  if (force || !isAmong([...inputs, ...parts])) return;
  const what = isAmong(inputs) ? "the input file" : "an input file, since the design uses it";
  throw new InputError(
    `${output} is ${what}. Give another name, or ${spell(caller, "force")} to replace it.`,
  );
}
