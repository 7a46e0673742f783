// The requests behind Approximate Circuit and the trade-off explorer.
import { type Range, RequestType } from "vscode-languageserver-protocol";
import type { Doubt } from "../accepted";
import type { Approximation, Description } from "../approximation";
import type { Provenance } from "../basis";
import type { BudgetMetric, MethodName, Objective } from "../choices";

/** How to search. They take the place of the settings, and the server validates them. */
export interface GivenSearchOptions {
  method?: MethodName;
  objective?: Objective;
  flatten?: boolean;
  oneCycle?: boolean;
  [option: string]: unknown;
}

export interface DescribeParams {
  uri: string;
  /** A budget to check: `100`, `1%`, `y=100` or `wce=100 er=0.3`. */
  budget?: string;
  /** As in `ApproximateParams`. */
  accepted?: string[];
  selections?: Range[];
  search?: GivenSearchOptions;
}

export interface DescribeResult extends Description {
  doubts?: Doubt[];
  /** Why an approximation of this file, under this budget, may not be what the user wants. */
  warning?: string;
}

export const DESCRIBE = new RequestType<DescribeParams, DescribeResult, void>("inexact/describe");

export interface ApproximateParams {
  uri: string;
  version: number;
  /** As in `DescribeParams`. `wce` is the same as `budget: "wce=…"`. */
  budget?: string;
  wce?: string;
  /** Directives that behavioural Verilog is read with, and its result states: `cycles 64`. */
  accepted?: string[];
  /** What may change, by its text or by name. In RTL an empty selection is the name at the cursor. */
  selections?: Range[];
  region?: string[];
  search?: GivenSearchOptions;
  seconds?: number;
  /** Names this run in its progress. */
  run: number;
}

export interface ApproximateResult extends Approximation, Provenance {
  summary: string;
  title: string;
}

/** Cancelling it gives the best proved result so far. */
export const APPROXIMATE = new RequestType<ApproximateParams, ApproximateResult, void>(
  "inexact/approximate",
);

export interface SweepOptions {
  metric: BudgetMetric;
  budgets?: string[];
  accepted?: string[];
  /** For each point. */
  seconds?: number;
}

export interface SweepParams extends SweepOptions {
  uri: string;
  version: number;
  /** Names this run in its progress. */
  run: number;
}

/** Its points arrive as progress, each with its `Provenance`. */
export const SWEEP = new RequestType<SweepParams, null, void>("inexact/view/sweep");
