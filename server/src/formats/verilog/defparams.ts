import type { Module } from "../module";
import type { Place } from "../source";
import { spansMeeting, wordsIn } from "./conditionals";
import {
  Behavioural,
  type Connection,
  type Defparams,
  type Item,
  type ModuleSyntax,
} from "./syntax";

interface Setting {
  line: Item & Defparams;
  parameter: Connection;
}

/** Finds paths that start at a module's own name, as in `defparam top.u1.W = 8;`. */
export function defparamsFromOutside(modules: ModuleSyntax[]): Map<string, Place> {
  const found = new Map<string, Place>();
  if (modules.length < 2 || !modules[0].source.text.includes("defparam")) return found;
  const names = new Set(modules.map(({ name }) => name.name));
  for (const { source, name, end, file } of modules) {
    const body = source.text.slice(name.end, end);
    if (!body.includes("defparam")) continue;
    const words = wordsIn(body, name.end);
    const instances = new Set(
      words.filter((_, at) => words[at + 1]?.text === "(").map(({ text }) => text),
    );
    let isSetting = false;
    words.forEach(({ text, start }, at) => {
      isSetting = text === "defparam" || (isSetting && text !== ";");
      const startsPath = isSetting && words[at + 1]?.text === "." && words[at - 1]?.text !== ".";
      if (!startsPath || !names.has(text) || instances.has(text) || text === name.name) return;
      const place = { source, start, end: start + text.length };
      if (spansMeeting(file.skipped, place).length === 0) found.set(text, place);
    });
  }
  return found;
}

/** Turns a module's `defparam` lines into parameter values of its instances. */
export class DefparamTable {
  private readonly byInstance = new Map<string, Setting[]>();

  /** Throws `Behavioural` if a line sets something that is no instance of this module. */
  constructor({ items, source }: ModuleSyntax) {
    const lines = items.filter((item) => item.kind === "defparam");
    if (lines.length === 0) return;
    for (const item of items) {
      if (item.kind !== "instances" || item.isPrimitive) continue;
      for (const { name } of item.instances) if (name) this.byInstance.set(name.name, []);
    }
    const isDamaged = items.some((item) => item.kind === "broken");
    for (const line of lines) {
      for (const { instance, parameter } of line.settings) {
        const settings = this.byInstance.get(instance.name);
        if (!settings && !isDamaged)
          throw new Behavioural({ source, ...instance }, "a 'defparam' through the hierarchy");
        settings?.push({ line, parameter });
      }
    }
  }

  /** The item with its instances' values in place. Ties their lines to its statement. */
  apply(item: Item, module: Module, statement: number): Item[] {
    if (item.kind !== "instances" || this.byInstance.size === 0) return [item];
    const settings = item.instances.map(({ name }) => this.byInstance.get(name?.name ?? "") ?? []);
    const lines = [...new Set(settings.flat().map(({ line }) => line))];
    if (lines.length === 0) return [item];
    const names = new Set(item.instances.map(({ name }) => name?.name));
    const isOwn = (line: Setting["line"]): boolean =>
      !line.generated && line.settings.every(({ instance }) => names.has(instance.name));
    if (lines.every(isOwn)) module.attachments.set(statement, lines);
    else module.fixedStatements.add(statement);
    return item.instances.map((instance, at) => ({
      ...item,
      instances: [instance],
      parameters: [...item.parameters, ...settings[at].map(({ parameter }) => parameter)],
    }));
  }
}
