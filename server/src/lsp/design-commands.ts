import { VIEWS } from "../../../common/arithmetic/image";
import {
  ALLOCATE_VOLTAGES,
  CHECK_TARGET,
  CHECK_WIDTH,
  COST_PRESETS,
  GENERATE,
  PREVIEW_ON_IMAGE,
  READ_SEARCH_LIMITS,
  SEARCH_ADDERS,
} from "../../../common/protocol/design";
import { searchTask } from "../arithmetic/design/adders/pareto-set";
import { PRESETS } from "../arithmetic/design/costs";
import { generateTask } from "../arithmetic/design/generate";
import { previewTask } from "../arithmetic/design/image/preview";
import { checkWidth, parseSearchLimits, parseTarget } from "../arithmetic/design/targets";
import { allocateTask } from "../arithmetic/design/voltages/allocate";
import { runInWorker } from "../runtime/workers";
import type { Requests } from "./requests";

/** In pixels. A panel shows fifteen images at once. */
const LARGEST_SIDE = 768;

export function serveDesignCommands(requests: Requests): void {
  const { workspace } = requests;
  const deadline = (): number => Date.now() + workspace.settings.seconds * 1000;

  // Cancelling a refinement or a search keeps what it has found; other work simply ends.
  requests.serve(GENERATE, (params, job) => {
    const { refinement: given, ...order } = params;
    if (!order.refine) return runInWorker(generateTask, order, job, "terminate");
    const { search, jobs } = workspace.settings;
    const refinement = { delayMargin: search.delayMargin, jobs, ...given };
    return runInWorker(generateTask, { ...order, refinement }, job.until(deadline()));
  });

  requests.serve(SEARCH_ADDERS, (params, job) =>
    runInWorker(searchTask, params, job.until(deadline())),
  );

  requests.serve(ALLOCATE_VOLTAGES, (params, job) =>
    runInWorker(allocateTask, params, job, "terminate"),
  );

  requests.serveDocument(PREVIEW_ON_IMAGE, async (document, { files, kind, alpha }, job) => {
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
  });

  requests.serve(COST_PRESETS, ({ kind }) => PRESETS[kind]);
  requests.serve(CHECK_WIDTH, ({ text, use }) => {
    checkWidth(use, Number(text));
    return null;
  });
  requests.serve(CHECK_TARGET, ({ text, kind, width }) => {
    parseTarget("med", text, { kind, width });
    return null;
  });
  requests.serve(READ_SEARCH_LIMITS, ({ text, width }) => parseSearchLimits(text, width));
}
