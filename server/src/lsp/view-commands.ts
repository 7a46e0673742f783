// The requests behind the schematic, the visual diff, the error report and export.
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
import { Comparisons } from "../language/comparisons";
import type { Document } from "../language/document";
import { Probe } from "../language/probe";
import { DISK, uriOf } from "../language/uris";
import { Job } from "../runtime/job";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

export function serveViewCommands(requests: Requests): void {
  const { workspace } = requests;
  const studio = new service.Studio();
  const comparisons = new Comparisons({
    optionsOf: (document) => workspace.optionsOf(document),
    accessAt: (own, other, used) => workspace.neighbours.accessAt(own, other, used),
  });
  const probes = new WeakMap<Document, Probe>();

  const probeOf = async (uri: string, job: Job): Promise<Probe> => {
    const document = await requests.documentOf(uri);
    const { circuit } = await workspace.open(document, job);
    const probe = probes.get(document) ?? new Probe(document, circuit);
    probes.set(document, probe);
    return probe;
  };
  const subjectOf = async (
    drawn: Drawable,
    job: Job,
  ): Promise<{ id: string; subject: () => service.DrawingSubject }> => {
    if ("uri" in drawn) return probeOf(drawn.uri, job);
    const pair = await comparisons.drawnPairOf(drawn.comparison, job);
    return { id: drawn.comparison.id, subject: () => pair };
  };

  requests.serve(SCENE, async (params, job) =>
    studio.ask(service.sceneTask, await subjectOf(params, job), params.framing, job),
  );
  requests.serve(FIND, async (params, job) =>
    studio.ask(service.findTask, await subjectOf(params, job), params.text, job),
  );
  requests.serve(SHADING, async (params, job) =>
    (await probeOf(params.uri, job)).shading(params, workspace.weighing, job),
  );
  requests.serve(EXPLAIN, async ({ uri, key }, job) => (await probeOf(uri, job)).explain(key));
  requests.serve(PLACE, async ({ uri, key }, job) => (await probeOf(uri, job)).place(key));
  requests.serve(PARTS_AT, async ({ uri, position }, job) =>
    (await probeOf(uri, job)).partsAt(position),
  );
  requests.serve(SELECT, async ({ uri, query }, job) => (await probeOf(uri, job)).select(query));

  requests.serve(REPORT, async ({ comparison }, job) =>
    service.designReport(
      await comparisons.subjectsOf(comparison),
      () => comparisons.pairOf(comparison, job),
      workspace.settings.compare,
      callerOf(job),
    ),
  );

  requests.serve(RENDER, async (params, job) => {
    const drawn = await ("comparison" in params
      ? comparisons.drawnPairOf(params.comparison, job)
      : workspace.open(await requests.settled(params), job));
    return Buffer.from(await service.drawing(drawn, params, callerOf(job))).toString("base64");
  });
  requests.serve(PLAN, ({ inputs, target, formats }) => service.ordersFor(inputs, target, formats));
  requests.serve(BATCH, async (params, job) => {
    const uri = uriOf(params.orders[0]?.file ?? "", DISK);
    const { defaults } = await workspace.optionsOf({ uri, languageId: "" });
    const read = {
      defaults: { ...defaults, top: undefined },
      access: workspace.neighbours.access(DISK),
    };
    return service.drawOrders({ ...params, read }, callerOf(job));
  });
}
