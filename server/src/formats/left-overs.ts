// A rewrite can take away the last instance of a module. The module stays, since other files may use it.
import type { Circuit } from "./circuit";
import type { Module } from "./module";
import type { Patch } from "./patch";

/** The modules with text that only removed instances used, and that a tool could now take for the top. */
export function leftOvers({ top }: Circuit, { kept }: Patch): Module[] {
  const reached = (roots: Module[]): Module[] => {
    const found = new Set(roots);
    for (const module of found) for (const instance of module.instances) found.add(instance.module);
    return [...found].filter((module) => !module.isCell);
  };
  const usedBy = (isKept: number): Module[] =>
    reached(top.instances.filter((one) => kept[one.statement] === isKept).map((one) => one.module));
  const stillUsed = new Set(usedBy(1).map(({ name }) => name));
  return usedBy(0).filter(({ name }) => !stillUsed.has(name));
}

/** How many levels of modules with text these reach, themselves included. */
export function heightOf(modules: Module[], known = new Map<Module, number>()): number {
  return modules.reduce((most, module) => {
    if (module.isCell) return most;
    const inner = (): Module[] => module.instances.map((one) => one.module);
    const height = known.get(module) ?? heightOf(inner(), known) + 1;
    known.set(module, height);
    return Math.max(most, height);
  }, 0);
}
