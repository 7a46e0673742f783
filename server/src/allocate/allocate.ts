// The plans for a design under a budget, with as few provisos as their area allows.
import type { Job } from "../runtime/job";
import type { Terms } from "./oracle";
import type { Plan } from "./plan";
import { Planner, type PricedPlan } from "./planner";
import type { SiteClass, SiteFinder } from "./sites";
import { withOperators } from "./splice";
import type { Surveyor } from "./survey";
import { breaksFromZero } from "./zero-start";

export interface Allocation extends Omit<Terms, "settles" | "isFast"> {
  /** Deeper plans are only given if there is no other. */
  mostDepth: number;
  /** Sites that must stay exact, though the finder offers them. */
  isRefused?: (offer: SiteClass) => boolean;
  /** Called if the time ended before all the sites had their turn. */
  onLate?: () => void;
}

/** A bound that needs no reset is worth this much more area. */
const WITHOUT_RESET = 1.03;
/** A plan of more operators is not made a second time for that. */
const MOST_REPLANNED = 16;

/** Best first. */
export function allocate(
  finder: SiteFinder,
  surveyor: Surveyor,
  { isRefused, onLate, mostDepth, ...given }: Allocation,
  job: Job,
): PricedPlan[] {
  const plansUnder = (terms: Omit<Terms, "limits">, part: number): PricedPlan[] => {
    const plansOf = (isFast: boolean): PricedPlan[] => {
      const planner = new Planner(finder, surveyor, { ...given, ...terms, isFast }, isRefused);
      const plans = planner.plans(job.share(part));
      // The stricter terms are only an alternative.
      if (planner.isLate && terms.settles) onLate?.();
      return plans;
    };
    const fits = ({ cost }: PricedPlan): boolean => cost.depth <= mostDepth;
    const small = plansOf(false);
    const all = small[0] && !fits(small[0]) ? [...small, ...plansOf(true)] : small;
    return (all.some(fits) ? all.filter(fits) : all).sort((a, b) => a.cost.area - b.cost.area);
  };
  const plans = plansUnder({ settles: true }, 0.7).map((one) => ({
    ...one,
    plan: withoutReset(one.plan),
  }));
  if (!plans[0]?.plan.terms.settles) return plans;

  const { design } = finder;
  const isSafe = ({ plan }: PricedPlan): boolean => {
    const approximate = withOperators(design, plan.replacements);
    const claim = { exact: design, approximate, limits: given.limits };
    return !breaksFromZero(claim, plan.ask().bounds.provisos, surveyor.lasting);
  };
  const isSmall = plans[0].plan.groups.length <= MOST_REPLANNED;
  const strict = isSmall ? plansUnder({ settles: false }, 0.5) : [];
  const firstSafe = (some: PricedPlan[]): PricedPlan[] => (some[0] && isSafe(some[0]) ? some : []);
  const scoreOf = ({ plan, cost }: PricedPlan): number =>
    cost.area * (plan.terms.settles ? WITHOUT_RESET : 1);
  if (strict[0] && scoreOf(strict[0]) <= scoreOf(plans[0])) return strict;
  let settling = firstSafe(plans);
  if (settling.length === 0)
    settling = firstSafe(plansUnder({ settles: true, keepsZero: true }, 1));
  return [...strict, ...settling].sort((a, b) => scoreOf(a) - scoreOf(b));
}

/** The same plan under the stricter terms, if it keeps them too. */
function withoutReset(plan: Plan): Plan {
  const strict = plan.with([], { ...plan.terms, settles: false });
  return strict.ask().keeps ? strict : plan;
}
