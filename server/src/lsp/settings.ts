import {
  DEFAULT_DELAY_MARGIN,
  DEFAULT_SECONDS,
  METHODS,
  OBJECTIVES,
  type SearchOptions,
} from "../approximate/request";
import type { PublishedOptions } from "../search/pruning/options";
import type { Metric } from "../weights/interval";
import { SUBGRAPH_INPUTS, WEIGHT_METHODS } from "../weights/weights";

export interface Settings {
  showWeights: boolean;
  metric: Metric;
  subgraphInputs: number;
  seconds: number;
  search: SearchOptions;
  jobs?: number;
  compareSeconds: number;
}

interface Section {
  compare?: { seconds?: unknown };
  weights?: { show?: unknown; metric?: unknown; subgraphInputs?: unknown };
  approximate?: Record<string, unknown>;
  prune?: Record<string, unknown>;
  probabilistic?: Record<string, unknown>;
  mus?: Record<string, unknown>;
}

function within(value: unknown, least: number, most: number, otherwise: number): number {
  return typeof value === "number" ? Math.min(Math.max(value, least), most) : otherwise;
}

function publishedFrom({ approximate, prune, probabilistic, mus }: Section): PublishedOptions {
  const number = (value: unknown, least: number, most: number): number | undefined =>
    typeof value === "number" ? within(value, least, most, least) : undefined;
  const spec = (value: unknown): string[] | undefined =>
    typeof value === "string" && value.trim() ? [value] : undefined;
  return {
    weights: WEIGHT_METHODS.find((name) => name === prune?.weights),
    keepGoing: approximate?.keepGoing === true,
    beta: number(probabilistic?.beta, 0, 1),
    significance: spec(probabilistic?.significance),
    inputError: spec(probabilistic?.inputError),
    errorThreshold: number(probabilistic?.errorThreshold, 0, Infinity),
    subsets: number(mus?.subsets, 1, 100_000),
  };
}

/** Reads the `inexact` section of a client's settings, whatever is in it. */
export function settingsFrom(section: unknown): Settings {
  const { weights, approximate, compare } = (section ?? {}) as Section;
  const { least, most, usual } = SUBGRAPH_INPUTS;
  return {
    showWeights: weights?.show !== false,
    metric: weights?.metric === "hamming" ? "hamming" : "arithmetic",
    subgraphInputs: Math.floor(within(weights?.subgraphInputs, least, most, usual)),
    seconds: within(approximate?.seconds, 1, 86_400, DEFAULT_SECONDS),
    search: {
      ...publishedFrom((section ?? {}) as Section),
      method: METHODS.find((name) => name === approximate?.method),
      objective: OBJECTIVES.find((name) => name === approximate?.objective),
      effort: within(approximate?.effort, 0, 86_400, 0) || undefined,
      delayMargin:
        approximate?.delayMargin === null
          ? "none"
          : within(approximate?.delayMargin, 0, 1e6, DEFAULT_DELAY_MARGIN * 100) / 100,
    },
    compareSeconds: within(compare?.seconds, 1, 86_400, 30),
    jobs: Math.floor(within(approximate?.jobs, 0, 256, 0)) || undefined,
  };
}
