import type { Circuit } from "../circuit";
import { type GuardedMacro, guardLines, macroGuardLines } from "./parameter-guard";

/** The lines that a rewritten top still needs, to stop a tool that reads it in another way than we did. */
export function missingGuards(circuit: Circuit): string[] {
  const { top, source } = circuit;
  const parameters = top.parameters
    .filter(({ isRead, isGuarded }) => isRead && !isGuarded)
    .map(({ name, value, dependsOnType }) => ({ name, value, isTypeFixed: dependsOnType?.() }));
  const body = source.text.slice(top.extent.start, top.extent.end);
  return [...guardLines(parameters), ...macroGuardLines(macrosOf(circuit), body)];
}

/** The macros that the design depends on, as far as they stand the same at the top's end. */
function macrosOf({ top, copies }: Circuit): GuardedMacro[] {
  const found = new Map<string, GuardedMacro>();
  for (const { macroUses, macros } of new Set(copies.map(({ module }) => module))) {
    for (const [name, { isTested, value }] of macroUses) {
      const [there, here] = [macros.get(name), top.macros.get(name)];
      if (isTested && !there === !here) found.set(name, { name, isDefined: here !== undefined });
      if (value !== undefined && (!here || here.body === there?.body))
        found.set(`${name}=`, { name, value });
    }
  }
  return [...found.values()];
}
