// From a table of options to flags, and from the flags that were given back to options.
import { type Command, InvalidArgumentError, Option as Flag } from "commander";
import { InputError } from "../runtime/errors";
import type { Given, Option, OptionTable } from "../runtime/options";

/** `keepGoing` as `--keep-going`. */
export function flagName(name: string, option?: Option): string {
  return `--${option?.flag?.name ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/**
 * Adds a flag for each option. After parsing, the returned function gives the options that were
 * set.
 */
export function addFlags<Table extends OptionTable>(
  command: Command,
  table: Table,
): () => Given<Table> {
  const flags = new Map(
    Object.entries(table).map(([name, option]) => [name, flagFor(name, option)]),
  );
  for (const [name, flag] of flags) {
    const { conflicts = [], flag: { heading } = {} } = table[name];
    flag.conflicts(conflicts.flatMap((other) => flags.get(other)?.attributeName() ?? []));
    if (heading) command.optionsGroup(heading);
    command.addOption(flag);
  }
  return () => {
    const given = [...flags].map(([name, flag]) => {
      const isGiven = command.getOptionValueSource(flag.attributeName()) === "cli";
      return [
        name,
        isGiven ? command.getOptionValue(flag.attributeName()) : table[name].flag?.usual,
      ];
    });
    return Object.fromEntries(given.filter(([, value]) => value !== undefined));
  };
}

function flagFor(name: string, option: Option): Flag {
  const { text, schema, flag: own = {} } = option;
  const words = [
    own.short && `-${own.short},`,
    flagName(name, option),
    text && `<${own.argument ?? text.argument}>`,
  ];
  const help = option.help.replaceAll("`", "'") + (own.shown ? ` (default: ${own.shown})` : "");
  const flag = new Flag(words.filter(Boolean).join(" "), help).makeOptionMandatory(
    Boolean(option.isRequired ?? own.isRequired),
  );
  const usual = own.usual ?? option.usual;
  if (text && usual !== undefined && !own.shown) flag.default(usual);
  if (schema.enum) return flag.choices(schema.enum);
  if (!text) return flag;
  return flag.argParser((argument, earlier) => {
    try {
      const input = text.parse(argument, earlier);
      const value = input === undefined ? undefined : option.accept(input);
      if (value !== undefined) return value;
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
    throw new InvalidArgumentError(`Give ${text.wanted ?? option.wanted}.`);
  });
}
