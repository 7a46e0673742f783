// The editor's settings: what each may hold, and the options that they stand for.
import type { DirectiveFlags } from "../formats/directives";
import { JOB_OPTIONS } from "../runtime/job-options";
import { type Given, type Option, type OptionTable, pick, type Schema } from "../runtime/options";
import { foreignOptions, SEARCH_OPTIONS } from "../search/options";
import { DESIGN_SETTINGS, designFrom } from "./design-settings";
import { EDITOR_OPTIONS, OPTIONS } from "./options";

const TABLES = { editor: EDITOR_OPTIONS, ...OPTIONS };

export type Settings = { [Command in keyof typeof TABLES]: Given<(typeof TABLES)[Command]> } & {
  design: DirectiveFlags;
};

/** Each folder of a workspace may have its own. */
const LIST_SCHEMA = { type: "array", items: { type: "string" }, default: [], scope: "resource" };

/** Every setting, by its key under `inexact.`. */
export function settingSchemas(): Map<string, Schema & { description: string }> {
  const options = Object.values<OptionTable>(TABLES).flatMap((table) => Object.values(table));
  const schemas = new Map<string, Schema & { description: string }>();
  for (const option of options) {
    const { setting, help } = option;
    if (setting)
      schemas.set(setting.key, { ...schemaOf(option), description: setting.help ?? help });
  }
  for (const [key, { help }] of Object.entries(DESIGN_SETTINGS))
    schemas.set(`design.${key}`, { ...LIST_SCHEMA, description: help });
  return schemas;
}

function schemaOf({ schema, usual, setting }: Option): Schema {
  const own = { ...schema, default: usual ?? schema.default, ...setting?.schema };
  if (own.default === null) return { ...own, type: [...new Set([own.type, "null"].flat())] };
  if (!own.enum || own.enum.includes(String(own.default))) return own;
  const enumDescriptions = own.enumDescriptions && [
    "Leaves the choice to Inexact.",
    ...own.enumDescriptions,
  ];
  return { ...own, enum: [String(own.default), ...own.enum], enumDescriptions };
}

/** Reads the `inexact` section of a client's settings. Whatever is in it, the options are valid. */
export function settingsFrom(section: unknown): Settings {
  const inputsOf = (table: OptionTable): object =>
    Object.fromEntries(
      Object.entries(table).flatMap(([name, option]) => {
        const { setting, usual } = option;
        if (!setting) return [];
        const schema = schemaOf(option);
        const raw = setting.key
          .split(".")
          .reduce((part, key) => (part as Record<string, unknown> | undefined)?.[key], section);
        const stored = nearestValid(raw, schema);
        if (usual === undefined && stored === schema.default) return [];
        return [[name, setting.input ? setting.input(stored) : stored]];
      }),
    );
  const commands = Object.entries(TABLES).map(([command, table]) => [command, inputsOf(table)]);
  const design = designFrom((section as { design?: unknown } | null | undefined)?.design);
  return { ...Object.fromEntries(commands), design } as Settings;
}

function nearestValid(raw: unknown, schema: Schema): unknown {
  const types = [schema.type].flat();
  if (typeof raw === "number" && (types.includes("number") || types.includes("integer"))) {
    const within = Math.min(Math.max(raw, schema.minimum ?? -Infinity), schema.maximum ?? Infinity);
    return types.includes("integer") ? Math.floor(within) : within;
  }
  if (!types.includes(raw === null ? "null" : typeof raw)) return schema.default;
  if (typeof raw !== "string") return raw;
  return schema.enum?.includes(raw) === false ? schema.default : raw.trim();
}

/**
 * The options of a search: the settings, with `given` in their place. The settings hold those of
 * every method, and both a time and an effort, so what does not apply is left out.
 */
export function searchOptionsFrom(
  settings: Settings["approximate"],
  given: object = {},
): Settings["approximate"] {
  const options: Settings["approximate"] = {
    ...settings,
    ...pick({ ...SEARCH_OPTIONS, ...JOB_OPTIONS }, given),
  };
  const unused = [
    options.effort ? "seconds" : "effort",
    ...foreignOptions(options).map(({ name }) => name),
  ];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !unused.includes(name)));
}
