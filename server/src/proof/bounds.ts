import { exhaustiveCost, LONGEST_SIMULATION, proveNever } from "../engines/prove";
import type { Bounds } from "../metrics/limits";
import type { Miter } from "../metrics/miter";
import { outputRange } from "../netlist/words";
import type { Literal, Xag } from "../netlist/xag";
import type { Job } from "../runtime/job";
import { breaksBounds } from "./bound-logic";
import { boundByPolynomials } from "./by-polynomials";
import type { Claim, Outcome } from "./claim";

/** Decides whether, on every input, these bounds hold and the `kept` outputs are right. */
export function proveBounds(
  claim: Claim,
  miter: Miter,
  bounds: Bounds,
  kept: number[],
  job: Job,
): Outcome {
  const { graph } = miter;
  const { distance, ...others } = bounds;
  const bad = breaksBounds(miter, bounds, kept);
  const isHard =
    distance !== undefined &&
    distance < outputRange(miter.words) &&
    exhaustiveCost(graph, [bad]) > LONGEST_SIMULATION;
  const algebra = isHard ? boundByPolynomials(claim, miter, job) : undefined;
  if (!isHard || !algebra || algebra.most > distance) return neverTrue(graph, bad, job);
  const rest = neverTrue(graph, breaksBounds(miter, others, kept), job);
  return rest.verdict === "holds" ? { ...rest, evidence: [algebra, ...rest.evidence] } : rest;
}

function neverTrue(graph: Xag, bad: Literal, job: Job): Outcome {
  const answer = proveNever(graph, bad, job);
  if (answer.status === "unknown") return { verdict: "undecided" };
  return answer.status === "refuted"
    ? { verdict: "broken", counterexample: answer.pattern }
    : { verdict: "holds", evidence: [{ method: answer.method, graph: graph.data(), bad }] };
}
