// The requests behind the schematic, the visual diff, the error report, the explorer and export.
import { reportLines } from "../../../common/figures";
import type { SweepProgress } from "../../../common/sweep";
import { ordersFor } from "../drawing/batch";
import type { Subject } from "../drawing/scene";
import {
  batchTask,
  findTask,
  operandMapTask,
  type RenderRequest,
  renderTask,
  sceneTask,
} from "../drawing/tasks";
import { compareTask } from "../metrics/compare-task";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { defaultJobs, runInWorker } from "../runtime/workers";
import { sweepTask } from "../sweep/sweep";
import type { Document } from "./document";
import { PROGRESS } from "./protocol";
import type { Requests } from "./requests";
import { Comparisons } from "./views/comparisons";
import { Probe } from "./views/probe";
import {
  type Drawn,
  type ParamsOf,
  type ResultOf,
  type SweepNews,
  viewMethod,
  type ViewMethod,
} from "./views/protocol";
import { Studio } from "./views/studio";

export function serveViewCommands(requests: Requests): void {
  const { connection, workspace } = requests;
  const [studio, comparisons] = [new Studio(), new Comparisons(workspace)];
  const probes = new WeakMap<Document, Probe>();

  const serve = <Method extends ViewMethod>(
    method: Method,
    answer: (params: ParamsOf<Method>, job: Job) => ResultOf<Method> | Promise<ResultOf<Method>>,
  ): void => requests.serve(viewMethod(method), answer);

  const documentOf = (uri: string): Document => {
    const document = workspace.get(uri);
    if (document) return document;
    throw new InputError("This is not an open BLIF or Verilog file.");
  };
  const probeOf = async (uri: string, job: Job): Promise<Probe> => {
    const document = documentOf(uri);
    const circuit = await workspace.gatesOf(document, job);
    if (!probes.has(document)) probes.set(document, new Probe(document, circuit));
    return probes.get(document) as Probe;
  };
  const subjectOf = async (
    drawn: Drawn,
    job: Job,
  ): Promise<{ id: string; subject: () => Subject }> => {
    if ("uri" in drawn) return probeOf(drawn.uri, job);
    const pair = await comparisons.pairOf(drawn.comparison, job);
    return { id: drawn.comparison.id, subject: () => pair };
  };

  serve("scene", async (params, job) =>
    studio.ask(sceneTask, await subjectOf(params, job), params.framing, job),
  );
  serve("find", async (params, job) =>
    studio.ask(findTask, await subjectOf(params, job), params.text, job),
  );
  serve("shading", async (params, job) =>
    (await probeOf(params.uri, job)).shading(params, workspace.settings, job),
  );
  serve("explain", async ({ uri, key }, job) => (await probeOf(uri, job)).explain(key));
  serve("place", async ({ uri, key }, job) => (await probeOf(uri, job)).place(key));
  serve("partsAt", async ({ uri, position }, job) => (await probeOf(uri, job)).partsAt(position));
  serve("select", async ({ uri, query }, job) => (await probeOf(uri, job)).select(query));

  serve("report", async ({ comparison }, job) => {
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

  serve("render", async (params, job) => {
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
  serve("plan", ({ inputs, target, formats }) => ordersFor(inputs, target, formats));
  serve("batch", (params, job) =>
    runInWorker(batchTask, { ...params, read: { access: workspace.access("file", "") } }, job),
  );

  requests.serveDocument(viewMethod("sweep"), async (document, params: ParamsOf<"sweep">, job) => {
    const { metric, budgets, run, seconds = workspace.settings.seconds } = params;
    const { source } = await workspace.gatesOf(document, job);
    const { jobs, search } = workspace.settings;
    const report = (sweep: SweepProgress): void =>
      void connection.sendNotification(PROGRESS, { run, message: "", sweep } satisfies SweepNews);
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
