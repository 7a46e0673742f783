import type { Circuit } from "../circuit";
import { guardLines } from "./parameter-guard";

/** The lines that a rewritten top still needs, to stop a tool that reads it in another way than we did. */
export function missingGuards({ top }: Circuit): string[] {
  const parameters = top.parameters
    .filter(({ isRead, isGuarded }) => isRead && !isGuarded)
    .map(({ name, value, dependsOnType }) => ({ name, value, isTypeFixed: dependsOnType?.() }));
  return guardLines(parameters);
}
