// What became of each operator, and why.
import type { OperatorReport, Reason } from "../../../common/design-result";
import { areaOfCone } from "../datapath/area";
import type { Design } from "../datapath/design";
import type { Expression } from "../datapath/expression";
import { hull, type Interval, ZERO } from "../datapath/interval";
import type { Job } from "../runtime/job";
import { adviceFor } from "./advice";
import { spanOf } from "./manner";
import type { Terms } from "./oracle";
import type { Plan } from "./plan";
import { Explainer } from "./reasons";
import { addTo, areaOf, LEAST_AREA, operatorsOf, type SiteClass, SiteFinder } from "./sites";
import type { Finding, Surveyor } from "./survey";

export interface Outcome {
  terms: Terms;
  /** Absent if all is left exact. */
  plan?: Plan;
  /** Why the operators that a plan would have changed were not, if that is so. */
  setbacks: Map<Expression, Reason>;
  /** Whether the planning ran out of time, and whether an effort set that time. */
  isLate: boolean;
  isCounted: boolean;
}

interface Changes extends Outcome {
  /** By key: how many classes of an expression have an operator. */
  changed: Map<string, number>;
}

/** Evaluations of one expression that were treated alike. */
interface Entry {
  roots: Expression[];
  areaBefore: number;
  areaAfter: number;
  error: Interval;
  load: number;
  reason?: Reason;
}

/** In µm². Smaller sums are counters and the like, which nobody asks about. */
const LEAST_NAMED_SUM = 80;

const UNKNOWN = {
  kind: "no-gain",
  text: "Inexact knows no cheaper circuit for this operator.",
} as const;
const UNEVEN = {
  kind: "not-editable",
  text: "It cannot be edited, because it is evaluated in ways that no one function serves, and that nothing in its text tells apart.",
} as const;

export class Reporter {
  private readonly finder: SiteFinder;
  private readonly explainers = new Map<Design, Explainer>();
  /** By the obstacle's sentence. */
  private readonly advised = new Map<string, Reason>();

  constructor(
    private readonly design: Design,
    expressions: Expression[],
    private readonly isInRegion: (expression: Expression) => boolean,
    private readonly surveyor: Surveyor,
  ) {
    this.finder = new SiteFinder(design, expressions);
  }

  /** In the order of the text. */
  report(outcome: Outcome, job: Job): OperatorReport[] {
    const changed = (outcome.plan?.chosen ?? []).flatMap(([group, point]) =>
      group.classes.map((offer) => ({ offer, group, point })),
    );
    const covered = new Set(changed.flatMap(({ offer }) => offer.sites.flatMap(operatorsOf)));
    const counts = new Map<string, number>();
    for (const { offer } of changed)
      for (const { key } of operatorsOf(offer.sites[0]))
        counts.set(key, (counts.get(key) ?? 0) + 1);
    const entries = [
      ...changed.map(({ offer: { sites, curve }, group, point }): Entry => {
        const { area, lemma } = point.operator();
        return {
          roots: sites.map(({ root }) => root),
          areaBefore: sites.length * curve.exactArea,
          areaAfter: sites.length * area,
          error: lemma.error,
          load: (spanOf(lemma.error) * group.weight * sites.length) / group.count,
        };
      }),
      ...this.exactEntries({ ...outcome, changed: counts }, covered, job),
    ];
    const load = sum(entries, (entry) => entry.load) || 1;
    const alike = new Map<string, Entry[]>();
    for (const entry of entries) {
      const { path, start, end } = entry.roots[0].extent;
      addTo(alike, `${path} ${start} ${end} ${entry.reason?.kind}`, entry);
    }
    return [...alike.values()]
      .map((parts) => reportOf(parts, load))
      .sort(
        (a, b) =>
          Number(a.file > b.file) - Number(a.file < b.file) ||
          a.line - b.line ||
          a.column - b.column,
      );
  }

  private exactEntries(outcome: Changes, covered: Set<Expression>, job: Job): Entry[] {
    const { design, finder, surveyor } = this;
    const offers = finder.cut("apart", ({ sites }) => sites.some(({ root }) => covered.has(root)));
    const named = offers
      .filter(({ multiplies, curve }) => multiplies || curve.exactArea >= LEAST_NAMED_SUM)
      .sort((a, b) => areaOf([b]) - areaOf([a]));
    const open = named.filter((offer) => !this.plainReason(outcome, offer));
    surveyor.survey(open, outcome.terms, job.share(0.6));
    const entryOf = (roots: Expression[], each: number, reason: Reason): Entry => {
      const area = roots.length * each;
      return { roots, areaBefore: area, areaAfter: area, error: ZERO, load: 0, reason };
    };
    const entries = named.map((offer) =>
      entryOf(
        offer.sites.map(({ root }) => root),
        offer.curve.exactArea,
        this.plainReason(outcome, offer) ?? this.probedReason(outcome, offer, job),
      ),
    );
    const offered = new Set(offers.flatMap(({ sites }) => sites.flatMap(operatorsOf)));
    for (const family of finder.families.values()) {
      const [first] = family;
      if (family.some((one) => offered.has(one) || covered.has(one))) continue;
      const isUneven = finder.isUneven(family);
      if (!isUneven && !finder.multiplies(first)) continue;
      const leaves = new Set(first.operands.map(({ node }) => node));
      const area = areaOfCone(design.datapath, [first.node], (node) => leaves.has(node));
      if (area >= 2 * LEAST_AREA)
        entries.push(entryOf(family, area, { ...(isUneven ? UNEVEN : UNKNOWN), advice: [] }));
    }
    return entries;
  }

  /** One that needs no proof. */
  private plainReason(outcome: Changes, { sites }: SiteClass): Reason | undefined {
    const roots = sites.map(({ root }) => root);
    if (!roots.every(this.isInRegion))
      return { kind: "outside-region", text: "It lies outside the region.", advice: [] };
    const [{ key, mostConstants = Infinity }] = roots;
    const fixed =
      (outcome.changed.get(key) ?? 0) >= mostConstants
        ? `one expression here can have a function for at most ${mostConstants} of its constants`
        : roots.find((root) => root.fixed !== undefined)?.fixed;
    if (fixed === undefined) return outcome.setbacks.get(roots[0]);
    return { kind: "not-editable", text: `It cannot be edited, because ${fixed}.`, advice: [] };
  }

  private probedReason(outcome: Outcome, offer: SiteClass, job: Job): Reason {
    const { design, surveyor, explainers, advised } = this;
    const finding = surveyor.findingOf(offer, outcome.terms);
    if (!finding?.obstacle) return unobstructed(finding, outcome);
    const explainer = explainers.get(finding.design) ?? new Explainer(finding.design);
    explainers.set(finding.design, explainer);
    const plain = explainer.explain(finding.obstacle);
    if (!advised.has(plain.text) && !job.stopped) {
      const span = Math.max(2 * finding.ceiling, 2);
      const { advice, wrapping } = adviceFor(design, offer, span, outcome.terms, job.share(0.5));
      // Logic that would be harmless but for a word's ends is not the true cause.
      const isMisread =
        wrapping !== undefined && ["steers", "ran-out"].includes(finding.obstacle.kind);
      const cause = isMisread
        ? explainer.explain({ kind: "wraps", node: 0, word: wrapping })
        : plain;
      advised.set(plain.text, { ...cause, advice });
    }
    return advised.get(plain.text) ?? { ...plain, advice: [] };
  }
}

function sum<One>(all: One[], of: (one: One) => number): number {
  return all.reduce((total, one) => total + of(one), 0);
}

function reportOf(parts: Entry[], load: number): OperatorReport {
  const roots = parts.flatMap((part) => part.roots);
  const [{ extent, text }] = roots;
  const { low, high } = parts.map(({ error }) => error).reduce(hull);
  const rounded = (area: number): number => Math.round(area * 100) / 100;
  return {
    file: extent.path,
    line: extent.line,
    column: extent.column,
    text,
    instances: [...new Set(roots.map(({ instance }) => instance))],
    count: roots.length,
    areaBefore: rounded(sum(parts, ({ areaBefore }) => areaBefore)),
    areaAfter: rounded(sum(parts, ({ areaAfter }) => areaAfter)),
    error: { low: String(low), high: String(high) },
    share: sum(parts, (part) => part.load) / load,
    reason: parts[0].reason,
  };
}

function unobstructed(finding: Finding | undefined, { plan, isLate, isCounted }: Outcome): Reason {
  if (!finding || (isLate && finding.ceiling > 0)) {
    const step = finding
      ? "a cheaper circuit was chosen for it"
      : "its error was followed to the outputs";
    const way = isCounted ? "Give a --time in place of --effort" : "Give more --time";
    return { kind: "proof-ran-out", text: `The time ended before ${step}. ${way}.`, advice: [] };
  }
  const text =
    finding.ceiling === 0
      ? "With an error of even 1 here, the bound that can be proved is over the limit."
      : plan
        ? "The budget saves more area at the other operators."
        : `No circuit was found that saves area with an error that spans ${finding.ceiling}, and twice that cannot be proved to keep the limit.`;
  return { kind: "no-gain", text, advice: [] };
}
