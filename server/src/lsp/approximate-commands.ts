// The requests behind "Approximate Circuit".
import type { ApproximateProgress } from "../../../common/approximation";
import { costChange, headline, summarise } from "../../../common/approximation-text";
import { TITLES } from "../../../common/choices";
import { decimalText } from "../../../common/fraction";
import { APPROXIMATE, DESCRIBE, type Description } from "../../../common/protocol/approximation";
import { PROGRESS } from "../../../common/protocol/session";
import { approximateTask } from "../approximate/approximate";
import { goalOf } from "../approximate/goal";
import type { Circuit } from "../formats/circuit";
import { spanOf } from "../language/document";
import { splitLimits } from "../metrics/limits";
import { describeWords, outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { runInWorker } from "../runtime/workers";
import type { Requests } from "./requests";

export function serveApproximation(requests: Requests): void {
  const { connection, workspace } = requests;
  requests.serveDocument(DESCRIBE, async (document, { budget }, job) =>
    describe(await workspace.gatesOf(document, job), budget),
  );

  requests.serveDocument(APPROXIMATE, async (document, params, outer) => {
    if (document.behavioural && params.selections) {
      throw new InputError(
        "Behavioural Verilog has no gates to select. Use 'Show Gate Netlist', and select them there.",
      );
    }
    const { source } = await workspace.gatesOf(document, outer);
    const { jobs, seconds, search } = workspace.settings;
    const report = ({ stage, areaBefore, area, areaUnit }: ApproximateProgress): void => {
      const change = costChange(areaBefore, area, areaUnit);
      const message =
        stage === "proving" ? `Checking the result, ${change}` : `Best area so far ${change}`;
      void connection.sendNotification(PROGRESS, { run: params.run, message });
    };
    const region = params.selections
      ? { spans: params.selections.map((range) => spanOf(source, range)) }
      : params.region && { names: params.region };
    const limits = {
      wce: params.wce,
      ...(params.budget !== undefined && splitLimits(params.budget)),
    };
    const result = await runInWorker(
      approximateTask,
      { jobs, ...search, ...params.search, source, read: document.options, limits, region },
      new Job(() => outer.cancelled, report, Date.now() + (params.seconds ?? seconds) * 1000),
    );
    return {
      ...result,
      summary: [summarise(result), ...result.notes.slice(0, 1)].join(" "),
      title: headline(result),
    };
  });
}

function describe(circuit: Circuit, budget: string | undefined): Description {
  const { words, outputNames } = circuit.netlist;
  const range = outputRange(words);
  const stated = circuit.budget.map(({ metric, most }) => `${metric}=${decimalText(most)}`);
  const description = {
    reading: describeWords(words, outputNames),
    range: String(range),
    reference: circuit.reference?.text,
    stated: stated.join(" ").replace(/^wce=(\S+)$/, "$1") || undefined,
  };
  if (budget === undefined) return description;
  try {
    const { limits, bound } = goalOf(circuit, splitLimits(budget));
    const parts = limits.map(({ metric, most }) =>
      metric === "wce"
        ? `be off by up to ${bound}, of a range of ${range}`
        : `have its ${TITLES[metric]} at up to ${decimalText(most)}`,
    );
    return { ...description, meaning: `The result may ${parts.join(", and ")}.` };
  } catch (error) {
    return { ...description, fault: (error as Error).message };
  }
}
