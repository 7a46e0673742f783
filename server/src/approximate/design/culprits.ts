// Which replacements of a plan made it fail its last check.
import type { Replacement } from "../../allocate/operator";
import { addTo } from "../../allocate/sites";
import type { Job } from "../../runtime/job";

/** Each check reads the design afresh. This many find one fault among 256 expressions. */
const MOST_CHECKS = 16;

/** The replacements of one written expression, and what the last check says against them alone. */
export interface Culprit {
  replacements: Replacement[];
  fault: string;
}

/**
 * Halves the expressions of a plan that has this `fault`, for as long as a half has one too. So it
 * finds none where only several fail together.
 */
export function culpritsOf(
  whole: Culprit,
  faultOf: (some: Replacement[]) => string | undefined,
  job: Job,
): Culprit[] {
  const byKey = new Map<string, Replacement[]>();
  for (const one of whole.replacements) addTo(byKey, one.site.root.key, one);
  const culprits: Culprit[] = [];
  const failing = [{ expressions: [...byKey.values()], fault: whole.fault }];
  let checks = 0;
  for (let next; (next = failing.pop());) {
    const { expressions } = next;
    if (expressions.length === 1) {
      culprits.push({ replacements: expressions[0], fault: next.fault });
      continue;
    }
    const middle = expressions.length >> 1;
    for (const half of [expressions.slice(0, middle), expressions.slice(middle)]) {
      const fault = checks++ < MOST_CHECKS && !job.stopped ? faultOf(half.flat()) : undefined;
      if (fault !== undefined) failing.push({ expressions: half, fault });
    }
  }
  return culprits;
}
