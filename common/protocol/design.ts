// The requests behind the commands that design arithmetic.
import { RequestType } from "vscode-languageserver-protocol";
import type {
  CircuitOrder,
  Costs,
  Design,
  GivenSearchLimits,
  Kind,
  ParetoSet,
  SearchRequest,
  WidthUse,
} from "../arithmetic/design";
import type { ImageOptions, Preview } from "../arithmetic/image";
import type { Architecture } from "../arithmetic/multipliers";
import type { AllocationRequest, Allocations } from "../arithmetic/voltages";
import type { GivenSearchOptions } from "./approximation";
import type { DocumentParams } from "./session";

export interface GenerateParams extends CircuitOrder, Partial<Architecture> {
  refinement?: GivenSearchOptions;
}

export const GENERATE = new RequestType<GenerateParams, Design, void>("inexact/generate");

export const SEARCH_ADDERS = new RequestType<SearchRequest, ParetoSet, void>(
  "inexact/searchAdders",
);

export const ALLOCATE_VOLTAGES = new RequestType<AllocationRequest, Allocations, void>(
  "inexact/allocateVoltages",
);

/** The images are PNG files in Base64. */
export const PREVIEW_ON_IMAGE = new RequestType<
  DocumentParams & ImageOptions,
  Preview<string>,
  void
>("inexact/previewOnImage");

/** What the cells of systematic synthesis cost, by the name of each preset. */
export const COST_PRESETS = new RequestType<{ kind: Kind }, Record<string, Costs>, void>(
  "inexact/costPresets",
);

// Each of these takes the text of an input box, and fails with what is wrong with it.

export const CHECK_WIDTH = new RequestType<{ text: string; use: WidthUse }, null, void>(
  "inexact/checkWidth",
);

/** A limit on the mean error distance. */
export const CHECK_TARGET = new RequestType<
  { text: string; kind: Kind; width: number },
  null,
  void
>("inexact/checkTarget");

/** Reads `med=8 chain=4`. */
export const READ_SEARCH_LIMITS = new RequestType<
  { text: string; width: number },
  GivenSearchLimits,
  void
>("inexact/readSearchLimits");
