// The public types of results. They import only from common/, which ships with them.
import type { ApproximateProgress, Approximation as Found } from "../../../common/approximation";
import type { BudgetMetric, WeightMethodName } from "../../../common/choices";
import type { ErrorFigures, Report } from "../../../common/figures";
import type { CircuitFacts } from "../../../common/results";

export type { Design, Kind, ParetoSet } from "../../../common/arithmetic/design";
export type { ImageResult } from "../../../common/arithmetic/image";
export type { Identification, Verification } from "../../../common/arithmetic/multipliers";
export type { Allocations } from "../../../common/arithmetic/voltages";
export type { FigureName } from "../../../common/choices";
export type { Figure } from "../../../common/figures";
export type {
  BatchResult as Drawings,
  CheckResult,
  SweepResult,
  SweepRow,
  SweepStep,
} from "../../../common/results";

/** A circuit without errors. Only `read` and `approximate` make one. */
export type Circuit = CircuitFacts;

/** An `AbortSignal`. */
export interface Signal {
  readonly aborted: boolean;
}

/** Bounds, in decimal, on the change in the result when a net goes from 0 to 1. */
export interface Bounds {
  weight: string;
  low: string;
  high: string;
}

export interface Weights {
  method: WeightMethodName;
  metric: "arithmetic" | "hamming";
  reading: string;
  /** `words` is there if the circuit has several. */
  nets: Record<string, Bounds & { words?: Record<string, Bounds>; feedsKeptOutput?: true }>;
}

export type LimitName = BudgetMetric;
export type Figures = ErrorFigures;
export type Comparison = Report;
export type Progress = Omit<ApproximateProgress, "areaUnit">;
export type Cost = Found["before"];

export interface Approximation extends Omit<Found, "text" | "directives"> {
  /** The given circuit, unless the outcome is `smaller`. */
  circuit: Circuit;
}
