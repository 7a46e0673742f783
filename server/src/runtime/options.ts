// What an option is. The same description makes a flag, a setting, a type in the API and a row in
// the manual, and checks the value from any of them. runtime/option-kinds.ts has the kinds.
import { closest, InputError, quote } from "./errors";

/** The part of JSON Schema that a setting uses. */
export interface Schema {
  type: string | string[];
  default?: unknown;
  minimum?: number;
  maximum?: number;
  enum?: string[];
  enumDescriptions?: string[];
}

/**
 * How values of one kind are written and checked. `Input` is what a caller may give for a `Value`.
 */
export interface OptionKind<Value, Input = Value> {
  /** Completes "It must be …". */
  wanted: string;
  /** The value that an input stands for, or undefined if it is not as wanted. */
  accept(input: Input): Value | undefined;
  /** `Input`, in TypeScript. */
  type: string;
  /** Its `default` is what a setting holds to leave an option without a usual value unset. */
  schema: Schema;
  /** As a flag's argument. A switch has none. */
  text?: {
    /** What the help calls the argument. */
    argument: string;
    /** Where that differs from `wanted`. */
    wanted?: string;
    /** `earlier` is the value of the same flag further left. */
    parse(text: string, earlier: Value | undefined): Input | undefined;
  };
}

/** What an option is for. */
export interface About<Value> {
  /** In whole sentences, which must suit the command line, the editor and the API alike. */
  help: string;
  /** The value where none is given. */
  usual?: Value;
  isRequired?: true;
  /** The options that cannot be given with it. */
  conflicts?: string[];
  /** What the command line has differently. */
  flag?: {
    name?: string;
    short?: string;
    argument?: string;
    isRequired?: true;
    usual?: Value;
    /** The usual value in words. */
    shown?: string;
    /** The heading in the help, for this flag and those after it. */
    heading?: string;
  };
  /** Its setting in the editor, under `inexact.`. */
  setting?: {
    key: string;
    help?: string;
    schema?: Partial<Schema>;
    /** The option's input, where the setting holds it in another form. */
    input?(stored: unknown): unknown;
  };
}

export type Option<Value = unknown, Input = Value> = OptionKind<Value, Input> & About<Value>;
export type OptionTable = Record<string, Option>;

type ValueOf<One> = One extends { accept(input: never): infer Value } ? NonNullable<Value> : never;
type InputOf<One> = One extends { accept(input: infer Input): unknown } ? Input : never;
type NamesWith<Table, Mark> = {
  [Name in keyof Table]: Table[Name] extends Mark ? Name : never;
}[keyof Table];
type Always<Table> = NamesWith<Table, { usual: unknown } | { isRequired: true }>;

/** What a caller may give for a table's options. */
export type Given<Table> = { [Name in keyof Table]?: InputOf<Table[Name]> };

/** The same once it is checked, and the usual values are filled in. */
export type Values<Table> = { [Name in Always<Table>]: ValueOf<Table[Name]> } & {
  [Name in Exclude<keyof Table, Always<Table>>]?: ValueOf<Table[Name]>;
};

type OneOrAll<Value> = Value extends (infer One)[] ? One | Value : Value;

/** The table that gives these values. One that is always there needs a usual value. */
export type TableFor<Wanted> = {
  [Name in keyof Wanted]-?: Option<NonNullable<Wanted[Name]>, OneOrAll<NonNullable<Wanted[Name]>>> &
    (undefined extends Wanted[Name] ? unknown : { usual: Wanted[Name] });
};

/** How a front end writes an option's name in a message. */
export type Spelling = (name: string, option?: Option) => string;

/** Checks what was given against a table. The values come in the table's order. */
export function checkOptions<Table extends OptionTable>(
  table: Table,
  given: Given<Table>,
  spell: Spelling = quote,
): Values<Table> {
  refuseUnknown(table, given, spell);
  const values = Object.entries(table).flatMap(([name, option]) => {
    const [input, spelt] = [given[name], spell(name, option)];
    if (input === undefined && option.isRequired) throw new InputError(`Give the option ${spelt}.`);
    if (input === undefined) return [];
    const value = option.accept(input);
    if (value === undefined) throw new InputError(`The option ${spelt} must be ${option.wanted}.`);
    const rival = option.conflicts?.find((other) => isSet(given[other], table[other]));
    if (rival && isSet(input, option))
      throw new InputError(`Give either ${spelt} or ${spell(rival, table[rival])}.`);
    return [[name, value]];
  });
  return withUsual(table, Object.fromEntries(values));
}

/** A misspelt limit must not pass unnoticed. */
export function refuseUnknown(table: OptionTable, given: object, spell: Spelling = quote): void {
  const stray = Object.keys(given).find((name) => !Object.hasOwn(table, name));
  if (stray === undefined) return;
  const near = closest(stray, Object.keys(table));
  throw new InputError(
    `There is no option ${spell(stray)}.${near ? ` Did you mean ${spell(near, table[near])}?` : ""}`,
  );
}

/** A switch in its usual position is as good as not given. */
function isSet(input: unknown, option: Option | undefined): boolean {
  return input !== undefined && (typeof input !== "boolean" || input !== (option?.usual ?? false));
}

/** Fills in the usual values of checked options. */
export function withUsual<Table extends OptionTable>(
  table: Table,
  values: Partial<Values<Table>>,
): Values<Table> {
  const usual = Object.entries(table).map(([name, option]) => [
    name,
    (values as Record<string, unknown>)[name] ?? option.usual,
  ]);
  return Object.fromEntries(usual.filter(([, value]) => value !== undefined)) as Values<Table>;
}

/** Those of the values that a table has options for. */
export function pick<Table extends OptionTable, From extends object>(
  table: Table,
  values: From,
): Pick<From, keyof Table & keyof From> {
  const known = Object.entries(values).filter(([name]) => Object.hasOwn(table, name));
  return Object.fromEntries(known) as Pick<From, keyof Table & keyof From>;
}

/** The others. */
export function omit<Table extends OptionTable, From extends object>(
  table: Table,
  values: From,
): Omit<From, keyof Table> {
  const others = Object.entries(values).filter(([name]) => !Object.hasOwn(table, name));
  return Object.fromEntries(others) as Omit<From, keyof Table>;
}
