// From a design's expressions to plans: each way to cut it, with the budget shared.
import { areaOfDesign, type DesignArea } from "../datapath/area";
import { faninOf, fanoutOf } from "../datapath/datapath";
import type { Obstacle } from "../proof/design/claim";
import type { Job } from "../runtime/job";
import { groupsOf } from "./group";
import { Oracle, type Terms } from "./oracle";
import { Plan } from "./plan";
import { setPrices } from "./prices";
import { share } from "./share";
import { areaOf, type SiteClass, type SiteFinder, type Style } from "./sites";
import { withOperators } from "./splice";
import type { Finding, Surveyor } from "./survey";

export interface PricedPlan {
  plan: Plan;
  /** Of the whole design. */
  cost: DesignArea;
}

/** Sums join a plan with products only if they are this much of the area of all its sites. */
const LEAST_SUMS = 0.04;
/** Of the time that is left, for the probes of each way to cut. */
const SURVEY_SHARE = 0.5;

export class Planner {
  /** Whether the time ended before every site was probed and every cut tried. */
  isLate = false;

  constructor(
    private readonly finder: SiteFinder,
    private readonly surveyor: Surveyor,
    private readonly terms: Terms,
    private readonly isRefused: (offer: SiteClass) => boolean = () => false,
  ) {}

  /** Least area first. Each has an operator, and keeps the terms. */
  plans(job: Job): PricedPlan[] {
    const cuts = (["apart", "whole"] as const).map((style) =>
      this.tiersOf(this.cut(style, job.share(SURVEY_SHARE))),
    );
    const tried: SiteClass[][] = [];
    const plans: PricedPlan[] = [];
    for (const classes of cuts[0].flatMap((_, tier) => cuts.map((cut) => cut[tier]))) {
      if (classes.length === 0 || tried.some((other) => isSame(other, classes))) continue;
      if (job.stopped) break;
      tried.push(classes);
      const plan = this.planOf(classes, job);
      if (plan.chosen.length > 0) plans.push(priced(this.finder, plan));
    }
    this.isLate ||= job.stopped;
    return plans.sort((a, b) => a.cost.area - b.cost.area);
  }

  private obstacleOf(offer: SiteClass): Obstacle | undefined {
    const finding = this.surveyor.findingOf(offer, this.terms);
    return finding && finding.ceiling < 2 ? finding.obstacle : undefined;
  }

  /**
   * A site that may make no error gives way to its parts. A sum that may wrap stays on offer, since
   * it can still be built smaller with no error.
   */
  private cut(style: Style, job: Job): SiteClass[] {
    const { finder, surveyor, terms } = this;
    const isBlocked = (offer: SiteClass): boolean => {
      const obstacle = this.obstacleOf(offer);
      const stays = !obstacle || (obstacle.kind === "wraps" && !offer.multiplies);
      return !stays || this.isRefused(offer);
    };
    for (;;) {
      const classes = finder.cut(style, isBlocked);
      const known = classes.filter((one) => surveyor.findingOf(one, terms));
      if (known.length === classes.length) return known;
      this.isLate ||= job.stopped;
      if (job.stopped) return known;
      surveyor.survey(classes, terms, job);
    }
  }

  /**
   * A sum saves by dropping low bits, which a site before it may have cleared already, and one after
   * it may not read. No curve shows that, so plans are made without such sums as well as with them.
   */
  private tiersOf(offers: SiteClass[]): SiteClass[][] {
    const classes = offers.filter((one) => !this.obstacleOf(one));
    const { datapath } = this.finder.design;
    const rootsOf = (some: SiteClass[]): number[] =>
      some.flatMap(({ sites }) => sites.map(({ root }) => root.node));
    const products = classes.filter(({ multiplies }) => multiplies);
    const [after, before] = [
      fanoutOf(datapath, rootsOf(classes)),
      faninOf(datapath, rootsOf(products)),
    ];
    const isFed = ({ sites }: SiteClass): boolean =>
      sites.some(({ leaves }) => leaves.some(({ node }) => after[node]));
    const unfed = classes.filter((one) => one.multiplies || !isFed(one));
    const all = offers.filter((one) => !this.obstacleOf(one) || isFed(one));
    const first = unfed.filter(
      (one) => one.multiplies || !rootsOf([one]).some((node) => before[node]),
    );
    const isMore = (tier: SiteClass[], last: SiteClass[]): boolean =>
      areaOf(tier) > (1 + LEAST_SUMS) * areaOf(last);
    return [first, isMore(unfed, first) ? unfed : [], isMore(all, unfed) ? all : []];
  }

  private planOf(classes: SiteClass[], job: Job): Plan {
    const { finder, surveyor, terms } = this;
    const groups = groupsOf(
      classes.map((one) => [one, surveyor.findingOf(one, terms) as Finding]),
      terms,
    );
    setPrices(finder.design, groups);
    return share(
      new Plan(new Oracle(finder.design, classes, surveyor.lasting), terms, groups),
      job,
    );
  }
}

export function priced({ design }: SiteFinder, plan: Plan): PricedPlan {
  return { plan, cost: areaOfDesign(withOperators(design, plan.replacements)) };
}

function isSame(a: SiteClass[], b: SiteClass[]): boolean {
  const members = new Set(a);
  return a.length === b.length && b.every((one) => members.has(one));
}
