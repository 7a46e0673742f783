// What a sweep of one circuit tells, point by point.
import type { ApproximateProgress, Approximation } from "./approximation";

/** The netlist's `text`, its cost in `after` and its `error`. If the search gained nothing, they are the original's. */
export interface SweepPoint extends Approximation {
  budget: string;
}

export interface SweepFailure {
  budget: string;
  message: string;
}

export type SweepProgress =
  | { kind: "planned"; budgets: string[] }
  | ({ kind: "working"; budget: string } & ApproximateProgress)
  | { kind: "point"; point: SweepPoint }
  | ({ kind: "failure" } & SweepFailure);
