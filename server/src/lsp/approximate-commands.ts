// The requests behind "Approximate Circuit" and the trade-off explorer.
import type { ApproximateProgress, Approximation } from "../../../common/approximation";
import { ADDS_UP, briefSummary, costChange, headline } from "../../../common/approximation-text";
import type { Provenance } from "../../../common/basis";
import {
  APPROXIMATE,
  type ApproximateParams,
  DESCRIBE,
  type GivenSearchOptions,
  SWEEP,
} from "../../../common/protocol/approximation";
import { PROGRESS } from "../../../common/protocol/session";
import type { SweepProgress } from "../../../common/sweep";
import { basisOf } from "../language/dependencies";
import { designSummary } from "../language/design-summary";
import { type Document, spanOf } from "../language/document";
import { designLimits, netlistLimits, type StatedLimits } from "../language/stated-limits";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import * as service from "../service";
import { editsOf } from "./design-changes";
import type { Elaborated } from "./elaborations";
import { callerOf, type Requests } from "./requests";

type Limits = ReturnType<typeof service.splitLimits>;

const ONE_CYCLE =
  "The bound holds for one cycle at a time: what registers take in stays exact, and what they give is free.";

/** A document, read for an approximation. */
interface Prepared extends Elaborated {
  /** Whether the result is to be a netlist, and whether the design is read as one. */
  form: { flatten: boolean; oneCycle: boolean };
  words: string[];
  stated: StatedLimits;
  addsUp: boolean;
  /** A bound that was asked for one cycle at a time must not pass for one over all cycles. */
  caveats: string[];
}

export function serveApproximation(requests: Requests): void {
  const { connection, workspace } = requests;

  async function prepare(
    document: Document,
    { accepted, search = {} }: { accepted?: string[]; search?: GivenSearchOptions },
    job: Job,
  ): Promise<Prepared> {
    const wanted = (name: keyof Prepared["form"]): boolean =>
      Boolean(document.behavioural && (search[name] ?? workspace.settings.editor[name]));
    const form = { flatten: wanted("flatten"), oneCycle: wanted("oneCycle") };
    const read = await workspace.read(document, job, { accepted, oneCycle: form.oneCycle });
    const { subject, loaded } = read;
    const addsUp = service.isApproximate(subject) && !subject.circuit.reference;
    if (loaded) {
      const words = loaded.design.words.map(({ name }) => name);
      const stated = designLimits(subject.circuit, loaded.design);
      return { ...read, form, addsUp, words, stated, caveats: [] };
    }
    const { circuit } = await service.openGates(subject, callerOf(job));
    const caveats = form.oneCycle && circuit.netlist.boxes.length > 0 ? [ONE_CYCLE] : [];
    return { ...read, form, addsUp, words: [], stated: netlistLimits(circuit), caveats };
  }

  requests.serveDocument(DESCRIBE, async (document, params, job) => {
    const { budget, selections } = params;
    const prepared = await prepare(document, params, job);
    const { subject, loaded, words, stated, addsUp } = prepared;
    // A selection that holds nothing is refused before a budget is asked for.
    regionOf(document, prepared, { selections });
    const caller = callerOf(job);
    const described = loaded ? subject : await service.openGates(subject, caller);
    const description = await service.describeSubject(described, budget, caller);
    const warnings = [
      addsUp && ADDS_UP,
      description.meaning && stated.looserWarning(service.splitLimits(budget ?? "", words)),
    ];
    return {
      ...description,
      warning: warnings.filter(Boolean).join(" ") || undefined,
      doubts: loaded && service.doubtsOf(loaded.design),
    };
  });

  requests.serveDocument(APPROXIMATE, async (document, params, job) => {
    const { accepted = [] } = params;
    const prepared = await prepare(document, params, job);
    const { subject, form, words } = prepared;
    const { approximate: settings } = workspace.settings;
    const report = ({ stage, areaBefore, area, areaUnit }: ApproximateProgress): void => {
      const change = costChange(areaBefore, area, areaUnit);
      const message =
        stage === "proving" ? `Checking the result, ${change}` : `Best area so far ${change}`;
      void connection.sendNotification(PROGRESS, { run: params.run, message });
    };
    const { names, spans } = regionOf(document, prepared, params);
    const limits = {
      wce: params.wce,
      ...(params.budget !== undefined && service.splitLimits(params.budget, words)),
    };
    const options = service.searchOptionsFrom(
      { ...settings, seconds: params.seconds ?? settings.seconds },
      params.search,
    );
    const provenanceOf = provenanceFor(document, prepared, accepted);
    const found = await service.approximate(
      subject,
      { ...options, ...form, region: names },
      callerOf(job, report),
      { limits, spans },
    );
    const result = { ...found, notes: [...prepared.caveats, ...found.notes] };
    return {
      ...result,
      ...provenanceOf(limits, result),
      summary: briefSummary(result),
      title: headline(result) + (prepared.caveats.length > 0 ? ", one cycle at a time" : ""),
    };
  });

  requests.serveDocument(SWEEP, async (document, params, job) => {
    const { approximate: settings } = workspace.settings;
    const { run, seconds = settings.seconds, accepted = [] } = params;
    const prepared = await prepare(document, params, job);
    const provenanceOf = provenanceFor(document, prepared, accepted);
    const report = (news: SweepProgress): void => {
      const sweep = news.kind === "point" ? pointOf(news.point) : news;
      void connection.sendNotification(PROGRESS, { run, message: "", sweep });
    };
    const pointOf = (point: Approximation & { budget: string }): SweepProgress => {
      const provenance = provenanceOf({ [params.metric]: point.budget }, point);
      const notes = [...prepared.caveats, ...point.notes];
      return { kind: "point", point: { ...point, ...provenance, notes } };
    };
    await service.explore(
      prepared.subject,
      params,
      { ...service.searchOptionsFrom({ ...settings, seconds }), ...prepared.form },
      callerOf(job, report),
    );
    return null;
  });
}

function regionOf(
  { source, behavioural }: Document,
  { subject, loaded }: Elaborated,
  { selections, region }: Pick<ApproximateParams, "selections" | "region">,
): ReturnType<typeof service.regionAt> {
  const spans = selections?.map((range) => spanOf(source, range));
  if (!spans) return { names: region };
  if (loaded && service.isRtl(subject)) return service.regionAt(subject, loaded, spans);
  if (behavioural)
    throw new InputError(
      "This design is read as gates, and its text has none to select. Use 'Show Gate Netlist', and select them there.",
    );
  const stretches = spans.filter(({ start, end }) => start < end);
  if (stretches.length === 0) throw new InputError("Select the gates that may change first.");
  return { names: region, spans: stretches };
}

/** To be called before the search, so that a file which changes during it makes the result stale. */
function provenanceFor(
  document: Document,
  { subject, loaded, stated, addsUp }: Prepared,
  accepted: string[],
): (limits: Limits, result: Approximation) => Provenance {
  const basis = basisOf(document, subject, loaded?.inputs);
  const origin = { uri: document.uri, original: document.source.text };
  return (limits, result) => {
    const { design, outcome } = result;
    const edits =
      service.isRtl(subject) && design?.files.length && outcome === "smaller"
        ? editsOf(origin, subject, result)
        : undefined;
    return {
      basis,
      addsUp,
      overBudget: stated.overBudget(limits, result),
      accepted: accepted.length > 0 ? accepted : undefined,
      changes: edits?.map(({ uri, original, text }) => ({ uri, original, text })),
      account: design && designSummary(result, design, accepted),
    };
  };
}
