// From a design's expressions to plans: each way to cut it, with the budget shared.
import { areaOfDesign, type DesignArea } from "../datapath/area";
import { faninOf, fanoutOf } from "../datapath/datapath";
import type { Job } from "../runtime/job";
import { groupsOf } from "./group";
import { Oracle, type Terms } from "./oracle";
import { Plan } from "./plan";
import { setPrices } from "./prices";
import { share } from "./share";
import type { SiteClass, SiteFinder, Style } from "./sites";
import { withOperators } from "./splice";
import { type Finding, survey } from "./survey";

export interface PricedPlan {
  plan: Plan;
  /** Of the whole design. */
  cost: DesignArea;
}

/** Sums join a plan with products only if they are this much of the area of all its sites. */
const LEAST_SUMS = 0.04;

export class Planner {
  private readonly findings = new Map<SiteClass, Finding>();

  /** `lasting` must outlive the plans, since their oracles work under it. */
  constructor(
    private readonly finder: SiteFinder,
    private readonly terms: Terms,
    private readonly lasting: Job,
    private readonly isRefused: (offer: SiteClass) => boolean = () => false,
  ) {}

  /** Least area first. Each has an operator, and keeps the terms. */
  plans(job: Job): PricedPlan[] {
    const cuts = (["apart", "whole"] as const).map((style) => this.tiersOf(this.cut(style, job)));
    const tried: SiteClass[][] = [];
    const plans: PricedPlan[] = [];
    for (const classes of cuts[0].flatMap((_, tier) => cuts.map((cut) => cut[tier]))) {
      if (classes.length === 0 || tried.some((other) => isSame(other, classes))) continue;
      if (job.stopped) break;
      tried.push(classes);
      const plan = this.planOf(classes, job);
      if (plan.chosen.length > 0) plans.push(priced(this.finder, plan));
    }
    return plans.sort((a, b) => a.cost.area - b.cost.area);
  }

  /** The sites that may make an error. Those that may not give way to their parts. */
  private cut(style: Style, job: Job): SiteClass[] {
    const { finder, findings } = this;
    const isBlocked = (offer: SiteClass): boolean => {
      const finding = findings.get(offer);
      return this.isRefused(offer) || (finding?.ceiling === 0 && finding.obstacle !== undefined);
    };
    for (;;) {
      const classes = finder.cut(style, isBlocked);
      const unknown = classes.filter((one) => !findings.has(one));
      if (unknown.length === 0 || job.stopped) return classes.filter((one) => findings.has(one));
      const oracle = new Oracle(finder.design, unknown, this.lasting);
      for (const entry of survey(oracle, unknown, this.terms, job)) findings.set(...entry);
    }
  }

  /**
   * A sum saves by dropping low bits, which a site before it may have cleared already, and one after
   * it may not read. No curve shows that, so plans are made without such sums as well as with them.
   */
  private tiersOf(classes: SiteClass[]): SiteClass[][] {
    const { datapath } = this.finder.design;
    const rootsOf = (some: SiteClass[]): number[] =>
      some.flatMap(({ sites }) => sites.map(({ root }) => root.node));
    const products = classes.filter(({ multiplies }) => multiplies);
    const [after, before] = [
      fanoutOf(datapath, rootsOf(classes)),
      faninOf(datapath, rootsOf(products)),
    ];
    const unfed = classes.filter(
      (one) =>
        one.multiplies || !one.sites.some(({ leaves }) => leaves.some(({ node }) => after[node])),
    );
    const first = unfed.filter(
      (one) => one.multiplies || !rootsOf([one]).some((node) => before[node]),
    );
    const areaOf = (some: SiteClass[]): number =>
      some.reduce((sum, { sites, curve }) => sum + sites.length * curve.exactArea, 0);
    const isMore = (tier: SiteClass[], last: SiteClass[]): boolean =>
      areaOf(tier) > (1 + LEAST_SUMS) * areaOf(last);
    return [first, isMore(unfed, first) ? unfed : [], isMore(classes, unfed) ? classes : []];
  }

  private planOf(classes: SiteClass[], job: Job): Plan {
    const { finder, terms } = this;
    const groups = groupsOf(
      classes.map((one) => [one, this.findings.get(one) as Finding]),
      terms,
    );
    setPrices(finder.design, groups);
    return share(new Plan(new Oracle(finder.design, classes, this.lasting), terms, groups), job);
  }
}

export function priced({ design }: SiteFinder, plan: Plan): PricedPlan {
  return { plan, cost: areaOfDesign(withOperators(design, plan.replacements)) };
}

function isSame(a: SiteClass[], b: SiteClass[]): boolean {
  const members = new Set(a);
  return a.length === b.length && b.every((one) => members.has(one));
}
