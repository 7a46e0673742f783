// The requests behind "Approximate Circuit".
import type {
  ApproximateProgress,
  Approximation,
  Description,
} from "../../../common/approximation";
import { ADDS_UP, costChange, headline, summarise } from "../../../common/approximation-text";
import type { Provenance } from "../../../common/basis";
import { APPROXIMATE, DESCRIBE } from "../../../common/protocol/approximation";
import { PROGRESS } from "../../../common/protocol/session";
import { basisOf } from "../language/dependencies";
import { type Document, spanOf } from "../language/document";
import { looserWarning, overBudget } from "../language/stated-limits";
import { InputError } from "../runtime/errors";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

function addsUp({ isApproximate, reference }: Description): boolean {
  return Boolean(isApproximate && !reference);
}

/** To be called before the search, so that a file which changes during it makes the result stale. */
export function provenanceFor(
  document: Document,
  opened: service.Opened,
): (limits: ReturnType<typeof service.splitLimits>, result: Approximation) => Provenance {
  const before = {
    basis: basisOf(document, opened),
    addsUp: addsUp(service.describeBudget(opened, undefined)),
  };
  return (limits, result) => ({
    ...before,
    overBudget: overBudget(opened.circuit, limits, result),
  });
}

export function serveApproximation(requests: Requests): void {
  const { connection, workspace } = requests;
  requests.serveDocument(DESCRIBE, async (document, { budget }, job) => {
    const opened = await workspace.open(document, job);
    const description = service.describeBudget(opened, budget);
    const warnings = [
      addsUp(description) && ADDS_UP,
      description.meaning && looserWarning(opened.circuit, service.splitLimits(budget ?? "")),
    ];
    return { ...description, warning: warnings.filter(Boolean).join(" ") || undefined };
  });

  requests.serveDocument(APPROXIMATE, async (document, params, outer) => {
    if (document.behavioural && params.selections) {
      throw new InputError(
        "Behavioural Verilog has no gates to select. Use 'Show Gate Netlist', and select them there.",
      );
    }
    const opened = await workspace.open(document, outer);
    const { approximate: settings } = workspace.settings;
    const report = ({ stage, areaBefore, area, areaUnit }: ApproximateProgress): void => {
      const change = costChange(areaBefore, area, areaUnit);
      const message =
        stage === "proving" ? `Checking the result, ${change}` : `Best area so far ${change}`;
      void connection.sendNotification(PROGRESS, { run: params.run, message });
    };
    const spans = params.selections?.map((range) => spanOf(opened.circuit.source, range));
    const limits = {
      wce: params.wce,
      ...(params.budget !== undefined && service.splitLimits(params.budget)),
    };
    const options = service.searchOptionsFrom(
      { ...settings, seconds: params.seconds ?? settings.seconds },
      params.search,
    );
    const provenanceOf = provenanceFor(document, opened);
    const result = await service.approximate(
      opened,
      { ...options, region: params.region },
      callerOf(outer, report),
      { limits, spans },
    );
    return {
      ...result,
      ...provenanceOf(limits, result),
      summary: [summarise(result), ...result.notes.slice(0, 1)].join(" "),
      title: headline(result),
    };
  });
}
