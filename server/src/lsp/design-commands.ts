import { type SearchRequest, searchTask } from "../arithmetic/design/adders/pareto-set";
import { type GenerateRequest, generateTask } from "../arithmetic/design/generate";
import { type Preview, previewTask, VIEWS } from "../arithmetic/design/image/preview";
import { allocateTask, type AllocationRequest } from "../arithmetic/design/voltages/allocate";
import { runInWorker } from "../runtime/workers";
import {
  ALLOCATE_VOLTAGES,
  GENERATE,
  type ImageParams,
  PREVIEW_ON_IMAGE,
  SEARCH_ADDERS,
} from "./design-protocol";
import type { Requests } from "./requests";

/** In pixels. A panel shows fifteen images at once. */
const LARGEST_SIDE = 768;

export function serveDesignCommands(requests: Requests): void {
  const { workspace } = requests;
  const deadline = (): number => Date.now() + workspace.settings.seconds * 1000;

  // Cancelling a refinement or a search keeps what it has found; other work simply ends.
  requests.serve(GENERATE, (params: GenerateRequest, job) => {
    if (!params.refine) return runInWorker(generateTask, params, job, "terminate");
    const { search, jobs } = workspace.settings;
    const refinement = { delayMargin: search.delayMargin, jobs, ...params.refinement };
    return runInWorker(generateTask, { ...params, refinement }, job.until(deadline()));
  });

  requests.serve(SEARCH_ADDERS, (params: SearchRequest, job) =>
    runInWorker(searchTask, params, job.until(deadline())),
  );

  requests.serve(ALLOCATE_VOLTAGES, (params: AllocationRequest, job) =>
    runInWorker(allocateTask, params, job, "terminate"),
  );

  requests.serveDocument(
    PREVIEW_ON_IMAGE,
    async (document, { files, kind, alpha }: ImageParams, job): Promise<Preview<string>> => {
      const { netlist } = await workspace.gatesOf(document, job);
      const request = { netlist, files, kind, alpha, views: VIEWS, largestSide: LARGEST_SIDE };
      const preview = await runInWorker(previewTask, request, job, "terminate");
      const results = preview.results.map(({ images, ...figures }) => ({
        ...figures,
        images: Object.fromEntries(
          Object.entries(images).map(([view, png]) => [view, Buffer.from(png).toString("base64")]),
        ),
      }));
      return { ...preview, results };
    },
  );
}
