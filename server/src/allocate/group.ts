// Sites that get one operator: they are equal, and their errors weigh alike.
import { ZERO } from "../datapath/interval";
import { demandOf, type Manner, spanOf } from "./manner";
import { type Curve, type Demand, netArea, type Point, type Prices } from "./operators/points";
import type { Terms } from "./oracle";
import type { SiteClass } from "./sites";
import type { Finding } from "./survey";

/** Errors whose weights differ by less than this factor weigh alike. */
const ALIKE = 1.3;
/** A change to the text must save this many µm² at each site, and this share of its area. */
const LEAST_SAVING = { area: 4, share: 0.03 };

/** How many halvings of the largest span give the slopes. */
const RUNGS = 16;
const NO_PRICES: Prices = { outputBit: 0, operandBits: [] };

const exactPoints = new WeakMap<Curve, Point | undefined>();

function exactPointOf(curve: Curve): Point | undefined {
  if (!exactPoints.has(curve)) exactPoints.set(curve, curve.within({ error: ZERO }));
  return exactPoints.get(curve);
}

export class Group {
  readonly classes: SiteClass[] = [];
  /** Of its sites. */
  count = 0;
  /** The load on the words for each unit of span, from all its sites. */
  weight = 0;
  manner: Manner;
  prices?: Prices;
  private readonly points = new Map<string, Point | undefined>();
  private slopes?: Slope[];

  constructor(
    readonly curve: Curve,
    readonly finding: Finding,
    private readonly terms: Terms,
  ) {
    this.manner = finding.manner;
  }

  /** With what the terms and the prices add. */
  demand(given: Demand): Demand {
    const { keepsZero, isUnbiased, isFast } = this.terms;
    return { ...given, keepsZero, isUnbiased, isFast, prices: this.prices };
  }

  /** At one site, with what goes elsewhere. */
  savingOf(point: Point | undefined): number {
    if (!point) return 0;
    const { curve, prices = NO_PRICES } = this;
    // Low bits that are 0 or unread without any error have gone already.
    const { constantBits = 0, unreadBits = point.unreadBits.map(() => 0) } =
      exactPointOf(curve) ?? {};
    const exact = { area: curve.exactArea, constantBits, unreadBits };
    return netArea(exact, prices) - netArea(point, prices);
  }

  /** Undefined if nothing that meets it saves enough. */
  within(demand: Demand): Point | undefined {
    const point = this.curve.within(this.demand(demand));
    const least = Math.max(LEAST_SAVING.area, LEAST_SAVING.share * this.curve.exactArea);
    return this.savingOf(point) >= least ? point : undefined;
  }

  /** The point for a span of error. */
  at(span: number): Point | undefined {
    const key = `${this.manner} ${Math.floor(span)}`;
    if (!this.points.has(key))
      this.points.set(key, this.within(demandOf(this.curve, this.manner, span)));
    return this.points.get(key);
  }

  /**
   * The span at which more error stops paying, if a load of 1 costs `price` µm². It is continuous
   * in the price, so that a bisection can use up a budget.
   */
  spanAt(price: number): number {
    const { most } = this;
    const slopes = (this.slopes ??= this.slopesOf());
    if (slopes.length === 0) return 0;
    const wanted = (price * this.weight) / this.count;
    const after = slopes.findIndex(({ saving }) => saving < wanted);
    // Beyond the ladder's ends, area is taken to fall with the logarithm of the error.
    if (after <= 0) {
      const { span, saving } = slopes[after === 0 ? 0 : slopes.length - 1];
      return Math.min(most, (span * saving) / wanted);
    }
    const [a, b] = [slopes[after - 1], slopes[after]];
    const part = Math.log(a.saving / wanted) / Math.log(a.saving / b.saving);
    return Math.min(most, a.span * (b.span / a.span) ** part);
  }

  /** No larger span can be of use. */
  private get most(): number {
    const { ceiling, obstacle } = this.finding;
    return Math.min(ceiling * (obstacle ? 1 : 2), 2 * spanOf(this.curve.range));
  }

  /** The edges of the ladder's convex hull, each at its middle. */
  private slopesOf(): Slope[] {
    const hull = [{ span: 0, saving: 0 }];
    const slope = (from: Slope, to: Slope): number =>
      (to.saving - from.saving) / (to.span - from.span);
    const rungs = Array.from({ length: RUNGS }, (_, rung) => this.most / 2 ** (RUNGS - 1 - rung));
    for (const span of [0, ...rungs.filter((one) => one >= 1)]) {
      const next = { span: Math.floor(span), saving: this.savingOf(this.at(span)) };
      if (next.saving <= hull[hull.length - 1].saving) continue;
      while (hull.length > 0 && next.span <= hull[hull.length - 1].span) hull.pop();
      for (let top; (top = hull.length - 1) > 0; hull.pop())
        if (slope(hull[top - 1], hull[top]) > slope(hull[top], next)) break;
      hull.push(next);
    }
    return hull
      .slice(1)
      .map((to, at) => ({ span: (hull[at].span + to.span) / 2, saving: slope(hull[at], to) }));
  }
}

interface Slope {
  span: number;
  saving: number;
}

export function groupsOf(findings: [SiteClass, Finding][], terms: Terms): Group[] {
  const byCurve = new Map<Curve, Group[]>();
  for (const [one, finding] of findings) {
    const weight = finding.weight / one.sites.length;
    const known = byCurve.get(one.curve) ?? [];
    byCurve.set(one.curve, known);
    let group = known.find(
      (other) =>
        other.manner === finding.manner &&
        (other.finding.ceiling === finding.ceiling ||
          (!other.finding.obstacle && !finding.obstacle)) &&
        other.weight / other.count <= weight * ALIKE &&
        weight <= (other.weight / other.count) * ALIKE,
    );
    if (!group) known.push((group = new Group(one.curve, finding, terms)));
    group.classes.push(one);
    group.count += one.sites.length;
    group.weight += finding.weight;
  }
  return [...byCurve.values()].flat();
}
