import type { DesignOrder } from "../../../common/arithmetic/design";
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
import { pick } from "../runtime/options";
import * as service from "../service";
import { callerOf, type Requests } from "./requests";

export function serveDesignCommands(requests: Requests): void {
  const { workspace } = requests;
  const { OPTIONS } = service;
  requests.serve(GENERATE, ({ kind, refinement, ...order }, job) => {
    const { delayMargin, jobs, seconds } = workspace.settings.approximate;
    const options = { seconds, ...pick(OPTIONS.generate, order), format: endingOf(order) };
    return service.generate(
      kind,
      options,
      callerOf(job),
      service.searchOptionsFrom({ delayMargin, jobs }, refinement),
    );
  });
  requests.serve(SEARCH_ADDERS, (order, job) => {
    const options = {
      ...workspace.settings.searchAdders,
      ...pick(OPTIONS.searchAdders, order),
      format: endingOf(order),
    };
    return service.searchAdders(options, callerOf(job));
  });
  requests.serve(ALLOCATE_VOLTAGES, (params, job) =>
    service.voltages(pick(OPTIONS.voltages, params), callerOf(job)),
  );

  requests.serveDocument(PREVIEW_ON_IMAGE, async (document, { files, kind, alpha }, job) => {
    const opened = await workspace.open(document, job);
    const preview = await service.previewImages(opened, files, { as: kind, alpha }, callerOf(job));
    const results = preview.results.map(({ images, ...figures }) => ({
      ...figures,
      images: Object.fromEntries(
        Object.entries(images).map(([view, png]) => [view, Buffer.from(png).toString("base64")]),
      ),
    }));
    return { ...preview, results };
  });

  requests.serve(COST_PRESETS, ({ kind }) => service.PRESETS[kind]);
  requests.serve(CHECK_WIDTH, ({ text, use }) => {
    service.checkWidth(use, Number(text));
    return null;
  });
  requests.serve(CHECK_TARGET, ({ text, kind, width }) => {
    service.parseTarget("med", text, { kind, width });
    return null;
  });
  requests.serve(READ_SEARCH_LIMITS, ({ text, width }) => service.parseSearchLimits(text, width));
}

function endingOf({ format }: DesignOrder): "blif" | "v" {
  return format === "blif" ? "blif" : "v";
}
