import { boundsOf, meansOf } from "../metrics/limits";
import { keptOutputs } from "../netlist/words";
import type { Job } from "../runtime/job";
import { proveBounds } from "./bounds";
import { type Claim, type Evidence, miterOf, type Outcome, type Proof } from "./claim";
import { evaluateClaim } from "./evaluation";
import { ruleOnEach } from "./rulings";

/** The longest that proving a mean is tried for, before it is estimated. */
const MEAN_MS = 20_000;

/**
 * Decides a claim. A limit on a worst case only ever holds by proof. One on a mean may hold by an
 * estimate whose whole interval is within it, and its evidence then says so.
 */
export function prove(claim: Claim, job: Job): Promise<Proof> {
  return decide(claim, job).then((outcome) => ({ claim, ...outcome }));
}

async function decide(claim: Claim, job: Job): Promise<Outcome> {
  const evaluated = evaluateClaim(claim);
  if (evaluated.verdict !== "holds") return evaluated;
  const miter = miterOf(claim);
  const bounds = boundsOf(claim.limits, miter.words);
  const proved = proveBounds(
    claim,
    miter,
    bounds,
    keptOutputs(miter.words, miter.exact.length),
    job,
  );
  if (proved.verdict !== "holds") return proved;
  const means = { ...claim, limits: meansOf(claim.limits) };
  const rulings =
    means.limits.length > 0
      ? await ruleOnEach(means, miter, { ceiling: bounds.distance }, job.within(MEAN_MS))
      : [];
  for (const { verdict } of rulings) if (verdict !== "holds") return { verdict };
  const measured = rulings.map(({ metric, figure }): Evidence => ({
    method: "measurement",
    metric,
    figure,
  }));
  return { verdict: "holds", evidence: [...proved.evidence, ...evaluated.evidence, ...measured] };
}
