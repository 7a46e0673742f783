// How to search, whatever the circuit and the budget.
import { JOB_OPTIONS } from "../runtime/job-options";
import { choice, duration, option, parseAmount } from "../runtime/option-kinds";
import type { OptionKind, OptionTable, Values } from "../runtime/options";
import { type MethodName, METHODS } from "./methods";
import { OBJECTIVES } from "./objectives";

type Intersection<Union> = (Union extends unknown ? (one: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;
type MethodOptions = Intersection<(typeof METHODS)[MethodName]["options"]>;

/** The methods that read an option.  */
function readersOf(name: string): MethodName[] {
  return (Object.keys(METHODS) as MethodName[]).filter((method) => name in METHODS[method].options);
}

/**
 * Every method's own options, each with a setting under its method's name unless it names another.
 */
function methodOptions(): MethodOptions {
  const all: OptionTable = {};
  for (const { options } of Object.values(METHODS)) {
    for (const [name, own] of Object.entries(options as OptionTable)) {
      if ((all[name] ??= own) !== own)
        throw new Error(`Two methods each have an option named ${name}. Share one, or rename one.`);
    }
  }
  const entries = Object.entries(all).map(([name, own]) => {
    const readers = readersOf(name);
    const help = `For ${readers.join(" and ")}. ${own.help}`;
    return [name, { ...own, help, setting: own.setting ?? { key: `${readers[0]}.${name}` } }];
  });
  return Object.fromEntries(entries);
}

type Margin = number | "none";

const MARGIN: OptionKind<Margin> = {
  wanted: 'a share such as 0.1, or "none"',
  accept: (input) =>
    input === "none" || (typeof input === "number" && input >= 0) ? input : undefined,
  type: 'number | "none"',
  schema: { type: ["number", "null"], minimum: 0 },
  text: {
    argument: "share",
    wanted: "a percentage such as 10%, or 'none'",
    parse(text) {
      if (text === "none") return text;
      const share = parseAmount(text);
      // A bare 10 could mean either 10% or ten times.
      return text.includes("%") || Number(share) < 1 ? share : undefined;
    },
  },
};

const MARGIN_PERCENT = 20;

/** The wall time of a search that is given neither a time nor an effort. */
export const DEFAULT_SECONDS = 10;

export const SEARCH_OPTIONS = {
  method: choice(METHODS, {
    usual: "anneal",
    help: "How an approximation searches.",
    setting: { key: "approximate.method" },
  }),
  objective: choice(OBJECTIVES, {
    usual: "area",
    help: "What an approximation minimises.",
    flag: { argument: "cost" },
    setting: { key: "approximate.objective" },
  }),
  delayMargin: option(MARGIN, {
    usual: MARGIN_PERCENT / 100,
    help: "The share by which the critical path may grow, or `none` for no limit.",
    flag: { shown: `${MARGIN_PERCENT}%` },
    setting: {
      key: "approximate.delayMargin",
      help: "By how many percent an approximation may lengthen the critical path. null sets no limit.",
      schema: { default: MARGIN_PERCENT },
      input: (percent) => (percent === null ? "none" : Number(percent) / 100),
    },
  }),
  effort: duration({
    wanted: "a positive number",
    help: "A fixed amount of work in place of the time, which gives the same result on any machine. 1 is about a second.",
    conflicts: ["seconds"],
    flag: { argument: "n" },
    setting: { key: "approximate.effort", schema: { minimum: 0, default: 0 } },
  }),
  ...methodOptions(),
};
export type SearchOptions = Partial<Values<typeof SEARCH_OPTIONS & typeof JOB_OPTIONS>>;

/** The given options that only other methods than the chosen one read. */
export function foreignOptions(given: {
  method?: MethodName;
}): { name: string; readers: MethodName[] }[] {
  const { method = SEARCH_OPTIONS.method.usual } = given;
  return Object.entries<unknown>(given)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name]) => ({ name, readers: readersOf(name) }))
    .filter(({ readers }) => readers.length > 0 && !readers.includes(method));
}
