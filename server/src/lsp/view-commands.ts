// The requests behind the schematic, the visual diff, the error report, the explorer and export.
import { reportLines } from "../../../common/figures";
import { SWEEP } from "../../../common/protocol/approximation";
import { PROGRESS } from "../../../common/protocol/session";
import {
  BATCH,
  type Drawable,
  EXPLAIN,
  FIND,
  PARTS_AT,
  PLACE,
  PLAN,
  RENDER,
  REPORT,
  SCENE,
  SELECT,
  SHADING,
} from "../../../common/protocol/views";
import type { SweepProgress } from "../../../common/sweep";
import { ordersFor } from "../drawing/batch";
import type { Subject } from "../drawing/scene";
import { Studio } from "../drawing/studio";
import {
  batchTask,
  findTask,
  operandMapTask,
  type RenderRequest,
  renderTask,
  sceneTask,
} from "../drawing/tasks";
import { Comparisons } from "../language/comparisons";
import type { Document } from "../language/document";
import { Probe } from "../language/probe";
import { compareTask } from "../metrics/compare-task";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { defaultJobs, runInWorker } from "../runtime/workers";
import { sweepTask } from "../sweep/sweep";
import type { Requests } from "./requests";

export function serveViewCommands(requests: Requests): void {
  const { connection, workspace } = requests;
  const studio = new Studio();
  const comparisons = new Comparisons((scheme, uri) => workspace.access(scheme, uri));
  const probes = new WeakMap<Document, Probe>();

  const documentOf = (uri: string): Document => {
    const document = workspace.get(uri);
    if (document) return document;
    throw new InputError("This is not an open BLIF or Verilog file.");
  };
  const probeOf = async (uri: string, job: Job): Promise<Probe> => {
    const document = documentOf(uri);
    const circuit = await workspace.gatesOf(document, job);
    const probe = probes.get(document) ?? new Probe(document, circuit);
    probes.set(document, probe);
    return probe;
  };
  const subjectOf = async (
    drawn: Drawable,
    job: Job,
  ): Promise<{ id: string; subject: () => Subject }> => {
    if ("uri" in drawn) return probeOf(drawn.uri, job);
    const pair = await comparisons.pairOf(drawn.comparison, job);
    return { id: drawn.comparison.id, subject: () => pair };
  };

  requests.serve(SCENE, async (params, job) =>
    studio.ask(sceneTask, await subjectOf(params, job), params.framing, job),
  );
  requests.serve(FIND, async (params, job) =>
    studio.ask(findTask, await subjectOf(params, job), params.text, job),
  );
  requests.serve(SHADING, async (params, job) =>
    (await probeOf(params.uri, job)).shading(params, workspace.settings, job),
  );
  requests.serve(EXPLAIN, async ({ uri, key }, job) => (await probeOf(uri, job)).explain(key));
  requests.serve(PLACE, async ({ uri, key }, job) => (await probeOf(uri, job)).place(key));
  requests.serve(PARTS_AT, async ({ uri, position }, job) =>
    (await probeOf(uri, job)).partsAt(position),
  );
  requests.serve(SELECT, async ({ uri, query }, job) => (await probeOf(uri, job)).select(query));

  requests.serve(REPORT, async ({ comparison }, job) => {
    const pair = await comparisons.pairOf(comparison, job);
    const { exact, approximate, named } = pair;
    const { jobs = defaultJobs(), compareSeconds } = workspace.settings;
    const request = { exact, approximate, isReadAsApproximate: named === approximate, jobs };
    const [report, operands] = await Promise.all([
      runInWorker(compareTask, request, job.until(Date.now() + compareSeconds * 1000)),
      runInWorker(operandMapTask, pair, job),
    ]);
    return { report, operands, text: reportLines(report).join("\n") };
  });

  requests.serve(RENDER, async (params, job) => {
    let subject: RenderRequest["subject"];
    if ("comparison" in params) subject = await comparisons.pairOf(params.comparison, job);
    else {
      const document = documentOf(params.uri);
      const { source, netlist } = await workspace.gatesOf(document, job);
      subject = params.simplify ? { source, read: document.options } : { approximate: netlist };
    }
    const request = { subject, format: params.format };
    return Buffer.from(await runInWorker(renderTask, request, job, "terminate")).toString("base64");
  });
  requests.serve(PLAN, ({ inputs, target, formats }) => ordersFor(inputs, target, formats));
  requests.serve(BATCH, (params, job) =>
    runInWorker(batchTask, { ...params, read: { access: workspace.access("file", "") } }, job),
  );

  requests.serveDocument(SWEEP, async (document, params, job) => {
    const { metric, budgets, run, seconds = workspace.settings.seconds } = params;
    const { source } = await workspace.gatesOf(document, job);
    const { jobs, search } = workspace.settings;
    const report = (sweep: SweepProgress): void =>
      void connection.sendNotification(PROGRESS, { run, message: "", sweep });
    const request = {
      ...search,
      source,
      read: document.options,
      metric,
      budgets,
      secondsEach: seconds,
      jobs,
    };
    await runInWorker(sweepTask, request, new Job(() => job.cancelled, report));
    return null;
  });
}
