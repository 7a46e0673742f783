import type { Linked, ReadContext } from "../design";
import type { Module } from "../module";
import { parametersFor } from "../settings";
import type { Source } from "../source";
import { chooseTop } from "../top";
import { readBlif } from "./reader";

/** Reads a file's models, and chooses the top. In BLIF that is the first model, if nothing uses it. */
export function readBlifDesign(source: Source, context: ReadContext): Linked {
  const modules = readBlif(source, context);
  const own = modules.filter((module) => module.source === source);
  const roots = (): { units: Module[]; isFirstTheRule: boolean } => {
    const used = new Set(
      modules.flatMap(({ instances }) => instances.map((one) => one.module.name)),
    );
    const free = own.filter(({ name, boxes }) => !used.has(name) && boxes[0]?.kind !== "blackbox");
    // Some tools write the top last, and leave models before it that they no longer use.
    const likely =
      free.find(({ instances }) => instances.some((one) => !one.module.isCell)) ?? free[0];
    const units = likely ? [likely, ...free.filter((module) => module !== likely)] : [];
    return { units, isFirstTheRule: likely === own[0] };
  };
  const top = chooseTop(own, roots, context);
  if (top) parametersFor({ name: top.name, parameters: [] }, context.setup, context.diagnostics);
  return { modules, top };
}
