import { quote } from "../../runtime/errors";
import { ReadFault } from "../diagnostics";
import type { Scope, Signal } from "./scope";
import type { Expression, Reference } from "./syntax";

/** Which of a signal's bits a select takes, counted from the least significant. */
export function positionsIn(
  reference: Reference,
  range: Signal["range"],
  scope: Scope,
  integer: (index: Expression) => number,
): { low: number; count: number } {
  const { name, first, second, separator } = reference;
  const fault = (message: string): ReadFault =>
    new ReadFault("bad-select", scope.placeOf(reference), `${quote(name)} ${message}.`);
  if (!range || !first) throw fault("is a single bit, so nothing can be selected from it");
  const step = range.msb >= range.lsb ? 1 : -1;
  const from = integer(first);
  const other = second ? integer(second) : from;
  const to = separator === "+:" ? from + other - 1 : separator === "-:" ? from - other + 1 : other;
  const [a, b] = [(from - range.lsb) * step, (to - range.lsb) * step];
  const declared = `is declared [${range.msb}:${range.lsb}]`;
  if (separator === ":" ? a < b : separator && other < 1)
    throw fault(`${declared}, and this runs the other way`);
  if (Math.min(a, b) < 0 || Math.max(a, b) > Math.abs(range.msb - range.lsb)) {
    throw fault(`${declared}, and this is outside it`);
  }
  return { low: Math.min(a, b), count: Math.abs(a - b) + 1 };
}
