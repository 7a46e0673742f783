// The requests behind "Approximate Circuit".
import type { ApproximateProgress } from "../../../common/approximation";
import { costChange, headline, summarise } from "../../../common/approximation-text";
import { APPROXIMATE, DESCRIBE } from "../../../common/protocol/approximation";
import { PROGRESS } from "../../../common/protocol/session";
import { spanOf } from "../language/document";
import { InputError } from "../runtime/errors";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

export function serveApproximation(requests: Requests): void {
  const { connection, workspace } = requests;
  requests.serveDocument(DESCRIBE, async (document, { budget }, job) =>
    service.describeBudget(await workspace.open(document, job), budget),
  );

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
    const result = await service.approximate(
      opened,
      { ...options, region: params.region },
      callerOf(outer, report),
      { limits, spans },
    );
    return {
      ...result,
      summary: [summarise(result), ...result.notes.slice(0, 1)].join(" "),
      title: headline(result),
    };
  });
}
