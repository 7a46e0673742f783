import { BUDGET_METRICS, type BudgetMetric } from "../../../common/choices";
import type { Fraction } from "../../../common/fraction";
import { parseLimit } from "../metrics/limits";
import { closest, quote } from "../runtime/errors";
import { type Argument, assignments, badDirective, type Directive } from "./directives";

/** The most that one error figure may be, and where that is said. */
export interface Limit {
  metric: BudgetMetric;
  most: Fraction;
  place: Argument;
}

/** Reads `budget wce=100 er=0.3`. */
export function readBudget(directives: Directive[], range: bigint): Limit[] {
  const limits: Limit[] = [];
  for (const [name, place] of directives.flatMap((directive) =>
    assignments(directive, "wce=100"),
  )) {
    const metric = BUDGET_METRICS.find((known) => known === name.text.toLowerCase());
    if (!metric) {
      const message = `${quote(name.text)} is not one of ${BUDGET_METRICS.join(", ")}.`;
      throw badDirective(name, message, closest(name.text, BUDGET_METRICS));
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
