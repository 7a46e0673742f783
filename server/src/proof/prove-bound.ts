import { exhaustiveCost, LONGEST_SIMULATION, proveNever, type Verdict } from "../engines/prove";
import { violation } from "../metrics/distance";
import { worstByAlgebra } from "../metrics/measure/by-algebra";
import type { Miter } from "../metrics/miter";
import { outputRange } from "../netlist/words";
import type { Job } from "../runtime/job";

/**
 * Decides whether, on every input, the distance is at most `bound`, at most `mostFlips` bits are
 * wrong, and the kept outputs are right.
 */
export function proveBound(
  miter: Miter,
  bound: bigint,
  mostFlips: bigint | undefined,
  job: Job,
): Verdict {
  const { graph, words } = miter;
  const range = outputRange(words);
  const bad = violation(graph, words, miter, bound, mostFlips);
  const isHard = bound < range && exhaustiveCost(graph, [bad]) > LONGEST_SIMULATION;
  const found = isHard ? worstByAlgebra(miter, job) : undefined;
  if (!found || found.most > bound) return proveNever(graph, bad, job);
  const rest = proveNever(graph, violation(graph, words, miter, range, mostFlips), job);
  return rest.status === "proved" ? { status: "proved", method: "algebra" } : rest;
}
