// The plans for a budget, and what to try when one is not proved.
import { allocate, type Allocation } from "../../allocate/allocate";
import type { Plan } from "../../allocate/plan";
import type { PricedPlan } from "../../allocate/planner";
import type { SiteClass, SiteFinder } from "../../allocate/sites";
import { withOperators } from "../../allocate/splice";
import type { Surveyor } from "../../allocate/survey";
import type { Site } from "../../datapath/expression";
import type { Bounds, WordLimits } from "../../proof/design/claim";
import { totalLimit } from "../../proof/design/limits";
import type { Job } from "../../runtime/job";
import { type Budget, limitsLeft, scaledLimits, totalBound } from "./budget";
import type { Unproved } from "./last-check";

/** Plans, best first, and the limits that their last check is to prove. */
export interface Planned {
  limits: WordLimits;
  plans: PricedPlan[];
}

/** What the last check has found of the plans that it was given. */
export interface Checks {
  faultOf(plan: Plan): Unproved | undefined;
  /** The sites of a plan that fail by themselves. */
  culpritsOf(plan: Plan): Site[];
}

/** How often the budget is shared again without the sites at fault. */
const MOST_MENDINGS = 4;
/** How many worst-case budgets are tried for a limit on a mean. */
const MOST_TRIES = 10;
/** The search for one ends when it is known to within this factor. */
const NEAR = 1.04;
/** Two estimates of a mean differ a little, and the last one must keep the limit too. */
export const MOST_MEAN_LOAD = 0.99;
/** Where the last check's bound is larger than the plan's, the budget shrinks to match, and by this. */
const TIGHTER = 0.95;
/** A smaller share means that the bound was lost, which no tighter budget mends. */
const LEAST_SHARE = 0.25;

export class Planning {
  /** Whether some plan was made in too little time. */
  isLate = false;

  /** `spent` are the errors that the design has already. */
  constructor(
    private readonly finder: SiteFinder,
    private readonly surveyor: Surveyor,
    private readonly budget: Budget,
    private readonly spent: Bounds,
    private readonly mostDepth: number,
  ) {}

  /** A limit on a mean becomes the largest limit on the worst case that was seen to keep it. */
  first(job: Job): Planned {
    const { budget } = this;
    if (budget.means.length === 0) return this.under(budget.worst, job);
    const [least, most] = [Number(totalBound(this.spent)), Number(totalLimit(budget.worst))];
    let best: Planned = { limits: budget.within(totalBound(this.spent)), plans: [] };
    let [low, high, next] = [Math.max(least, 0.5), 2 * most, Math.max(least, Math.sqrt(most))];
    for (let tries = 0; tries < MOST_TRIES && high > low * NEAR && !job.stopped; tries++) {
      const tried = this.withTotal(next, job);
      const load = tried.plans[0] ? this.meanLoadOf(tried.plans[0].plan, job) : 0;
      if (load > MOST_MEAN_LOAD) high = next;
      else {
        low = next;
        if (!best.plans[0] || tried.plans[0]?.cost.area < best.plans[0].cost.area) best = tried;
        if (next >= most) break;
      }
      // Most means grow in step with the worst case.
      const guess = next * (MOST_MEAN_LOAD / load) ** (budget.limited.includes("mse") ? 0.5 : 1);
      const isInside = guess > low * NEAR ** 0.5 && guess < high / NEAR ** 0.5;
      next = Math.min(most, isInside ? guess : Math.sqrt(low * high));
    }
    return best;
  }

  /** With the sum of the worst cases held to `most` as well. */
  withTotal(most: number, job: Job): Planned {
    return this.under(this.budget.within(BigInt(Math.floor(most))), job);
  }

  meanLoadOf(plan: Plan, job: Job): number {
    const approximate = withOperators(this.finder.design, plan.replacements);
    const bound = totalBound(plan.ask().bounds) + totalBound(this.spent);
    return this.budget.loadOf(this.budget.figuresOf(approximate, bound, job, []));
  }

  /**
   * The plans in the order to check them. After the best come a tighter budget, the other cuts, and
   * then fewer sites. Where a text is wrong, the sites at fault go first.
   */
  *attempts({ limits, plans }: Planned, checks: Checks, job: Job): Generator<PricedPlan> {
    if (plans.length === 0) return;
    yield plans[0];
    const unproved = checks.faultOf(plans[0].plan);
    const [planned, proved] = [plans[0].plan.ask().bounds, unproved?.bounds];
    const share = proved ? Number(totalBound(planned)) / Number(totalBound(proved)) : 0;
    if (share > LEAST_SHARE)
      yield* this.under(limits, job.share(0.3), TIGHTER * Math.min(share, 1)).plans.slice(0, 1);
    const mended = this.withoutCulprits(plans[0].plan, limits, checks, job);
    if (unproved?.kind === "wrong") yield* mended;
    yield* plans.slice(1, 3);
    if (unproved?.kind === "undecided") yield* mended;
    const groups = plans[0].plan.chosen.map(([group]) => group);
    const kinds = [...new Set(groups.map(({ curve }) => curve.kind))];
    const suspects =
      groups.length <= 3
        ? groups.map((group) => [group])
        : kinds.map((kind) => groups.filter(({ curve }) => curve.kind === kind));
    for (const suspect of suspects.toReversed()) {
      const refused = new Set(suspect.flatMap(({ classes }) => classes));
      yield* this.under(limits, job.share(0.3), 1, (one) => refused.has(one)).plans.slice(0, 1);
    }
  }

  /** Each plan shares the whole budget among the sites that no check has blamed. */
  private *withoutCulprits(
    first: Plan,
    limits: WordLimits,
    checks: Checks,
    job: Job,
  ): Generator<PricedPlan> {
    const refused = new Set<string>();
    const nameOf = ({ root, leaves }: Site): string => `${root.key} ${leaves.length}`;
    const isRefused = ({ sites }: SiteClass): boolean => refused.has(nameOf(sites[0]));
    for (let [plan, round] = [first, 0]; round < MOST_MENDINGS; round++) {
      const culprits = checks.culpritsOf(plan);
      if (culprits.length === 0) return;
      for (const site of culprits) refused.add(nameOf(site));
      const next = this.under(limits, job.share(0.3), 1, isRefused).plans.at(0);
      if (!next) return;
      yield next;
      ({ plan } = next);
    }
  }

  private under(
    limits: WordLimits,
    job: Job,
    share = 1,
    isRefused?: (offer: SiteClass) => boolean,
  ): Planned {
    const { means } = this.budget;
    const allocation: Allocation = {
      limits: scaledLimits(limitsLeft(limits, this.spent), share),
      isUnbiased: means.length > 0,
      // Any error at 0 is a large relative one.
      keepsZero: means.some(({ metric }) => metric === "mred"),
      isRefused,
      onLate: () => (this.isLate = true),
      mostDepth: this.mostDepth,
    };
    return { limits, plans: allocate(this.finder, this.surveyor, allocation, job) };
  }
}
