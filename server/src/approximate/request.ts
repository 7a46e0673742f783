// What an approximation is asked for, and what it gives.
import type { MethodName, Objective } from "../../../common/choices";
import type { Source } from "../formats/source";
import type { ReadOptions } from "../load/read";
import type { GivenLimits } from "../metrics/limits";
import type { GateSelection } from "../rewrite/region";
import type { PublishedOptions } from "../search/pruning/options";

export const METHODS = ["anneal", "prune", "probabilistic", "mus"] as const;

/** `product` is area × power × delay. */
export const OBJECTIVES = ["area", "power", "delay", "product"] as const;

export const DEFAULT_SECONDS = 10;
export const DEFAULT_DELAY_MARGIN = 0.2;

/** How to search, whatever the circuit and the budget. */
export interface SearchOptions extends PublishedOptions {
  method?: MethodName;
  objective?: Objective;
  /** The share by which the critical path may grow. */
  delayMargin?: number | "none";
  /** A fixed amount of work in place of the job's deadline; 1 is about a second on two cores. */
  effort?: number;
  seed?: number;
  jobs?: number;
}

export interface ApproximateRequest extends SearchOptions {
  source: Source;
  read?: ReadOptions;
  /** They take the place of the file's own limits on the same figures. */
  limits: GivenLimits;
  region?: GateSelection;
  /** Input vectors that the means and the power are measured on. */
  trace?: Uint8Array[];
  /** Texts of earlier results for this source. The search starts from those that keep the budget. */
  seeds?: string[];
}
