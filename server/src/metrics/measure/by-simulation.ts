// What to simulate for some metrics, and the way from the sums to their figures.
import type { Literal } from "../../netlist/xag";
import type { ErrorLogic } from "../error-logic";
import { enginesOf, findEach, type Findings, type MetricName } from "../metrics";
import type { Group, Plan, Sums } from "./tally";

export interface SimulationPlan extends Plan {
  /** Those that it gives. */
  metrics: MetricName[];
}

/** Without `isDetailed`, it leaves out the metrics that need each wrong pattern looked at. */
export function planFor(
  logic: ErrorLogic,
  wanted: MetricName[],
  isDetailed: boolean,
): SimulationPlan {
  const metrics = wanted.filter(
    (name) => isDetailed || enginesOf(name).simulation.eachPattern !== "needed",
  );
  const needs = metrics.map((name) => enginesOf(name).simulation);
  const ifNeeded = (group: Group, literals: () => Literal[]): Literal[] =>
    needs.some(({ groups }) => groups.includes(group)) ? literals() : [];
  const groups = {
    anyWrong: [logic.anyWrong],
    wrong: ifNeeded("wrong", () => logic.wrong),
    distance: ifNeeded("distance", () => logic.distance),
    hamming: ifNeeded("hamming", () => logic.hamming),
    terms: ifNeeded("terms", () => logic.terms.map((term) => term.literal)),
    lengths: ifNeeded("lengths", () => logic.lengths.slice(1)),
    exactMagnitude: ifNeeded("exactMagnitude", () => logic.exactMagnitude()),
  };
  return {
    graph: logic.graph.data(),
    groups,
    termWeights: logic.terms.map((term) => term.weight),
    metrics,
    squares: needs.some(({ squares }) => squares),
    isDetailed: isDetailed && needs.some(({ eachPattern }) => eachPattern),
  };
}

/** The figures of the patterns that were added up, as if they were all there are. */
export function findingsOf(plan: SimulationPlan, sums: Sums): Findings {
  return findEach(plan.metrics, ({ simulation }) => simulation.found(sums, plan));
}
