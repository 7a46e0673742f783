// TypeScript for those that may not import the tables: the client, and the API's published types.
import { OWN_OPTIONS } from "../../server/src/api/options";
import { LIMIT_NAMES, METRIC_NAMES, METRICS } from "../../server/src/metrics/metrics";
import type { OptionTable } from "../../server/src/runtime/options";
import { METHODS } from "../../server/src/search/methods";
import { OBJECTIVES } from "../../server/src/search/objectives";
import { type CommandName, OPTIONS } from "../../server/src/service/options";
import { WEIGHT_METHODS } from "../../server/src/weights/weights";

const HEADER = "// Made by `npm run generate` from the tables of server/src. Do not edit.\n";

const literal = (value: unknown): string => JSON.stringify(value);

/** One text of each entry of a table. */
function column<Key extends string>(table: Record<string, Record<Key, string>>, key: Key): string {
  return literal(
    Object.fromEntries(Object.entries(table).map(([name, entry]) => [name, entry[key]])),
  );
}

export function choicesSource(): string {
  const figures = METRIC_NAMES.filter((name) => METRICS[name].kind !== "list");
  return `${HEADER}
export const METHOD_SUMMARIES = ${column(METHODS, "summary")};
export type MethodName = keyof typeof METHOD_SUMMARIES;

export const OBJECTIVE_SUMMARIES = ${column(OBJECTIVES, "summary")};
export type Objective = keyof typeof OBJECTIVE_SUMMARIES;

export const WEIGHT_TITLES = ${column(WEIGHT_METHODS, "title")};
export type WeightMethodName = keyof typeof WEIGHT_TITLES;

export const TITLES = ${literal(Object.fromEntries(figures.map((name) => [name, METRICS[name].title])))};
export type FigureName = keyof typeof TITLES;

export const BUDGET_METRICS = ${literal(LIMIT_NAMES)} as const;
export type BudgetMetric = (typeof BUDGET_METRICS)[number];
`;
}

/** Prettier does not break a comment's lines. */
function docComment(text: string): string {
  const lines = text.match(/\S.{0,88}(?=\s|$)/g) ?? [];
  return lines.length > 1
    ? `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`
    : `/** ${text} */`;
}

export function optionTypesSource(): string {
  const interfaces = (Object.keys(OPTIONS) as CommandName[]).map((command) => {
    const name = command === "weights" ? "Weight" : command[0].toUpperCase() + command.slice(1);
    const table: OptionTable = { ...OPTIONS[command], ...OWN_OPTIONS[command] };
    const members = Object.entries(table).map(([key, { help, usual, isRequired, type }]) => {
      const about = usual === undefined ? help : `${help} By default, ${literal(usual)}.`;
      return `${docComment(about)}\n${key}${isRequired ? "" : "?"}: ${type};`;
    });
    return `export interface ${name}Options {\n${members.join("\n")}\n}\n`;
  });
  return [
    `${HEADER}import type { Progress, Signal, SweepStep } from "./types";\n`,
    ...interfaces,
  ].join("\n");
}
