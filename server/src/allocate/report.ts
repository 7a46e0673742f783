// What became of each operator, and why.
import type { OperatorReport, Reason } from "../../../common/design-result";
import { areaOfCone } from "../datapath/area";
import type { Design } from "../datapath/design";
import type { Expression } from "../datapath/expression";
import { hull, type Interval, ZERO } from "../datapath/interval";
import type { Job } from "../runtime/job";
import { adviceFor } from "./advice";
import { spanOf } from "./manner";
import { Oracle, type Terms } from "./oracle";
import type { Plan } from "./plan";
import { Explainer } from "./reasons";
import { addTo, LEAST_AREA, operatorsOf, type SiteClass, SiteFinder } from "./sites";
import { type Finding, survey } from "./survey";

export interface Outcome {
  design: Design;
  expressions: Expression[];
  isInRegion(expression: Expression): boolean;
  terms: Terms;
  /** Absent if all is left exact. */
  plan?: Plan;
  /** Why the operators that a plan would have changed were not, if that is so. */
  setbacks: Map<Expression, Reason>;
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

/** In the order of the text. */
export function reportOperators(outcome: Outcome, job: Job): OperatorReport[] {
  const changed = (outcome.plan?.chosen ?? []).flatMap(([group, point]) =>
    group.classes.map((offer) => ({ offer, group, point })),
  );
  const covered = new Set(changed.flatMap(({ offer }) => offer.sites.flatMap(operatorsOf)));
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
    ...exactEntries(outcome, covered, job),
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
        Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
    );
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

function exactEntries(outcome: Outcome, covered: Set<Expression>, job: Job): Entry[] {
  const { design, expressions } = outcome;
  const finder = new SiteFinder(design, expressions, () => true);
  const offers = finder.cut("apart", ({ sites }) => sites.some(({ root }) => covered.has(root)));
  const named = offers.filter(
    ({ multiplies, curve }) => multiplies || curve.exactArea >= LEAST_NAMED_SUM,
  );
  const reasons = reasonsOf(outcome, named, job);
  const entryOf = (roots: Expression[], each: number, reason?: Reason): Entry => {
    const area = roots.length * each;
    return { roots, areaBefore: area, areaAfter: area, error: ZERO, load: 0, reason };
  };
  const entries = named.map((offer) =>
    entryOf(
      offer.sites.map(({ root }) => root),
      offer.curve.exactArea,
      reasons.get(offer),
    ),
  );
  const offered = new Set(offers.flatMap(({ sites }) => sites.flatMap(operatorsOf)));
  for (const family of finder.families.values()) {
    const [first] = family;
    if (!finder.multiplies(first) || family.some((one) => offered.has(one) || covered.has(one)))
      continue;
    const leaves = new Set(first.operands.map(({ node }) => node));
    const area = areaOfCone(design.datapath, [first.node], (node) => leaves.has(node));
    const text = "Inexact knows no cheaper circuit for this operator.";
    if (area >= 2 * LEAST_AREA)
      entries.push(entryOf(family, area, { kind: "no-gain", text, advice: [] }));
  }
  return entries;
}

function reasonsOf(outcome: Outcome, offers: SiteClass[], job: Job): Map<SiteClass, Reason> {
  const { design, terms } = outcome;
  const reasons = new Map<SiteClass, Reason>();
  for (const offer of offers) {
    const reason = plainReason(outcome, offer);
    if (reason) reasons.set(offer, reason);
  }
  const open = offers
    .filter((offer) => !reasons.has(offer))
    .sort((a, b) => Number(b.multiplies) - Number(a.multiplies));
  if (open.length === 0) return reasons;
  const oracle = new Oracle(design, open, job);
  const findings = survey(oracle, open, terms, job);
  const explainer = new Explainer(oracle.design);
  const advised = new Map<string, Reason["advice"]>();
  for (const offer of open) {
    const finding = findings.get(offer);
    if (!finding?.obstacle) {
      reasons.set(offer, unobstructed(finding, outcome));
      continue;
    }
    const { kind, text } = explainer.explain(finding.obstacle);
    const span = Math.max(2 * finding.ceiling, 2);
    if (!advised.has(text) && !job.stopped)
      advised.set(text, adviceFor(design, offer, span, terms, job));
    reasons.set(offer, { kind, text, advice: advised.get(text) ?? [] });
  }
  return reasons;
}

/** One that needs no proof. */
function plainReason({ isInRegion, setbacks }: Outcome, { sites }: SiteClass): Reason | undefined {
  const roots = sites.map(({ root }) => root);
  if (!roots.every(isInRegion))
    return { kind: "outside-region", text: "It lies outside the region.", advice: [] };
  const fixed = roots.find((root) => root.fixed !== undefined)?.fixed;
  return fixed === undefined
    ? setbacks.get(roots[0])
    : { kind: "not-editable", text: `It cannot be edited, because ${fixed}.`, advice: [] };
}

function unobstructed(finding: Finding | undefined, { plan }: Outcome): Reason {
  if (!finding)
    return { kind: "proof-ran-out", text: "The time ended before it was looked at.", advice: [] };
  const text =
    finding.ceiling === 0
      ? "With an error of even 1 here, the bound that can be proved is over the limit."
      : plan
        ? "The budget saves more area at the other operators."
        : `No circuit was found that saves area with an error that spans ${finding.ceiling}, and twice that cannot be proved to keep the limit.`;
  return { kind: "no-gain", text, advice: [] };
}
