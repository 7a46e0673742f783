// The manual's reference tables. A page marks one with `<!-- generated: NAME -->` and `<!-- end -->`.
import { flagName } from "../../server/src/cli/flags";
import { READ_OPTIONS } from "../../server/src/load/options";
import { TRACE_OPTIONS } from "../../server/src/load/traces";
import { enginesOf, METRIC_NAMES } from "../../server/src/metrics/metrics";
import { JOB_OPTIONS } from "../../server/src/runtime/job-options";
import { omit, type OptionTable } from "../../server/src/runtime/options";
import { METHODS } from "../../server/src/search/methods";
import { SEARCH_OPTIONS } from "../../server/src/search/options";
import { OPTIONS } from "../../server/src/service/options";
import { settingSchemas } from "../../server/src/service/settings";

const code = (text: unknown): string => `\`${text}\``;

function tableOf(rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map(line).join("\n");
}

function optionsTable(table: OptionTable): string {
  const rows = Object.entries(table).map(([name, option]) => {
    const { flag, text, schema, help, usual, isRequired } = option;
    const argument = text ? ` ${(flag?.argument ?? text.argument).toUpperCase()}` : "";
    const shown = flag?.shown ?? (text && (flag?.usual ?? usual));
    const choices = schema.enum ? ` It is one of ${schema.enum.map(code).join(", ")}.` : "";
    return [
      code(flagName(name, option) + argument),
      code(name),
      isRequired ? "Required" : String(shown ?? ""),
      help + choices,
    ];
  });
  return tableOf([["Flag", "In the API", "Default", "Meaning"], ...rows]);
}

/** The options that several commands share stand once, and each command says which it has. */
function allOptions(): string {
  const groups: [string, OptionTable][] = [
    ["Reading a file", READ_OPTIONS],
    ["Searching", SEARCH_OPTIONS],
    ["Traces", TRACE_OPTIONS],
    ["Threads and seeds", JOB_OPTIONS],
  ];
  const commands = Object.entries<OptionTable>(OPTIONS).flatMap(([command, table]) => {
    const shared = groups.filter(([, group]) =>
      Object.entries(group).every(([name, option]) => table[name] === option),
    );
    const own = shared.reduce((rest, [, group]) => omit(group, rest), table);
    const links = shared.map(
      ([title]) => `[${title.toLowerCase()}](#${title.toLowerCase().replaceAll(" ", "-")})`,
    );
    if (Object.keys(own).length === 0) return [];
    return [
      `## ${command}`,
      optionsTable(own),
      ...(links.length > 0 ? [`It also has the options for ${links.join(", ")}.`] : []),
    ];
  });
  return [
    ...groups.flatMap(([title, group]) => [`## ${title}`, optionsTable(group)]),
    ...commands,
  ].join("\n\n");
}

const ENGINE_COLUMNS = ["bdd", "algebra", "tables", "sat", "counting"] as const;

const TABLES: Record<string, () => string> = {
  options: allOptions,
  settings: () =>
    tableOf([
      ["Setting", "Default", "Meaning"],
      ...[...settingSchemas()].map(([key, schema]) => [
        code(`inexact.${key}`),
        code(JSON.stringify(schema.default)),
        schema.description,
      ]),
    ]),
  methods: () =>
    tableOf([
      ["Method", "What it does", "Its own flags"],
      ...Object.entries(METHODS).map(([name, { summary, options }]) => [
        code(name),
        summary,
        Object.keys(options)
          .map((one) => code(flagName(one)))
          .join(", "),
      ]),
    ]),
  engines: () =>
    tableOf([
      ["Metric", ...ENGINE_COLUMNS.map(code)],
      ...METRIC_NAMES.map((name) => [
        code(name),
        ...ENGINE_COLUMNS.map((engine) => (enginesOf(name)[engine] === "declines" ? "" : "Yes")),
      ]),
    ]),
};

export function pageWithTables(page: string): string {
  return page.replace(
    /^(<!-- generated: (\w+) -->)$[\s\S]*?^(<!-- end -->)$/gm,
    (_, start, name: string, end) => `${start}\n\n${TABLES[name]()}\n\n${end}`,
  );
}
