import { type Limit, parseLimit } from "../metrics/limits";
import { LIMIT_NAMES } from "../metrics/metrics";
import { closest, quote } from "../runtime/errors";
import { type Argument, assignments, badDirective, type Directive } from "./directives";

/** A limit, and where it is stated. */
export interface StatedLimit extends Limit {
  place: Argument;
}

/** Reads `budget wce=100 er=0.3`. */
export function readBudget(directives: Directive[], range: bigint): StatedLimit[] {
  const limits: StatedLimit[] = [];
  for (const [name, place] of directives.flatMap((directive) =>
    assignments(directive, "wce=100"),
  )) {
    const metric = LIMIT_NAMES.find((known) => known === name.text.toLowerCase());
    if (!metric) {
      const message = `${quote(name.text)} is not one of ${LIMIT_NAMES.join(", ")}.`;
      throw badDirective(name, message, closest(name.text, LIMIT_NAMES));
    }
    if (limits.some((limit) => limit.metric === metric))
      throw badDirective(name, `${metric} already has a limit.`);
    try {
      limits.push({
        metric,
        most: parseLimit(metric, place.text, range),
        place: { ...place, start: name.start },
      });
    } catch (error) {
      throw badDirective(place, (error as Error).message);
    }
  }
  return limits;
}
