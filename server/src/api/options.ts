// Callers in plain JavaScript have no compiler, and a misspelt limit must not pass unnoticed.
import { closest, InputError, quote } from "../runtime/errors";

/** Says what a value should have been, if it is not that. */
type Rule = (value: unknown) => string | undefined;

export const ofType =
  (...types: string[]): Rule =>
  (value) =>
    value !== null && types.includes(typeof value) ? undefined : `of type ${types.join(" or ")}`;

export const oneOf =
  (names: readonly string[]): Rule =>
  (value) =>
    names.includes(value as string) ? undefined : `one of ${names.join(", ")}`;

export const listOf =
  (rule: Rule): Rule =>
  (value) => {
    if (!Array.isArray(value)) return "a list";
    const wanted = value.map(rule).find(Boolean);
    return wanted && `a list, each item ${wanted}`;
  };

export const wholeIn =
  (least: number, most: number): Rule =>
  (value) =>
    Number.isInteger(value) && Number(value) >= least && Number(value) <= most
      ? undefined
      : `a whole number from ${least} to ${most}`;

export const texts: Rule = (value) => listOf(ofType("string"))([value].flat());

export const positive: Rule = (value) =>
  typeof value === "number" && value > 0 && value <= 1e6 ? undefined : "a positive number";

export const shareOrNone: Rule = (value) =>
  value === "none" || (typeof value === "number" && value >= 0)
    ? undefined
    : 'a share such as 0.1, or "none"';

export const TRACE_RULES = { trace: ofType("string"), traceRadix: oneOf(["decimal", "hex"]) };

export const JOB_RULES = {
  seconds: positive,
  jobs: wholeIn(1, 256),
  seed: wholeIn(0, 2 ** 32),
  signal: ofType("object"),
} satisfies Record<string, Rule>;

export function checkOptions<Options extends object>(
  options: Options,
  rules: Record<keyof Options, Rule>,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const near = closest(name, Object.keys(rules));
      const advice = near ? ` Did you mean ${quote(near)}?` : "";
      throw new InputError(`There is no option ${quote(name)}.${advice}`);
    }
    const wanted = value !== undefined && rules[name as keyof Options](value);
    if (wanted) throw new InputError(`The option ${quote(name)} must be ${wanted}.`);
  }
}
