// What a metric must say of itself. No part may be left out, so an engine that cannot give a
// metric is seen to decline it.
import type { Report } from "../../../common/figures";
import type { Job } from "../runtime/job";
import type { ErrorLogic } from "./error-logic";
import type { Finding, Mean, Worst } from "./findings";
import type { AlgebraicWorst } from "./measure/by-algebra";
import type { ErrorSummary } from "./measure/by-tables";
import type { Group, Plan, Sums } from "./measure/tally";
import type { BddWeigher, Weigher } from "./measure/weigher";

/**
 * What the error on one input is measured by. `wrong` is 1 if any bit is, and `flips` counts them.
 */
export type Quantity = "distance" | "square" | "relative" | "flips" | "wrong";
/**
 * Those that can be bounded on every input. The search and the last check each have a table of
 * them.
 */
export type WorstQuantity = Extract<Quantity, "distance" | "flips">;

/** An engine's way to a metric. It may still give undefined for one circuit. */
type Support<Arguments extends unknown[], Found> =
  ((...given: Arguments) => Found | undefined) | "declines";

interface Engines<Found> {
  /** On all inputs, on a sample or on a trace. */
  simulation: {
    groups: Group[];
    squares?: true;
    /** Whether wrong patterns must, or should, be looked at one by one, which is slow. */
    eachPattern?: "needed" | "wanted";
    found(sums: Sums, plan: Plan): Found | undefined;
  };
  /** How an estimate follows from the simulation of a sample. */
  sampling: Sampling;
  bdd: Support<[BddWeigher], Found>;
  counting: Support<[Weigher, worstCase: Worst | undefined], Found>;
  tables: { listsValues?: true; found(summary: ErrorSummary): Found | undefined } | "declines";
  /** `start` is an input to improve on. */
  sat: Support<[ErrorLogic, start: Uint8Array | undefined, Job], Found>;
  algebra: Support<[AlgebraicWorst], Found>;
}

export type Sampling =
  /** The largest that was seen is a lower bound. */
  | { as: "worst" }
  /** Shares of the inputs. `ofWorstCase`: of those that reach the worst case. */
  | { as: "share"; ofWorstCase?: true }
  | {
      as: "mean";
      /** The most that one input can add, given the largest distance and the number of outputs. */
      reach(worst: number, outputs: number): number;
      isSigned?: true;
      /** Whether a bound on the distance narrows it enough to be worth a proof. */
      wantsCeiling?: true;
      /** The mean in floating point, where its exact fraction would be too long. */
      roughly?(sums: Sums): number;
    };

/** The outputs' number of bits, and a small and a large error distance for them. */
export interface Scale {
  bits: number;
  small: number;
  large: number;
}

/** What it takes for a budget to limit a metric. */
export interface LimitRules<Of extends Quantity = Quantity> {
  quantity: Of;
  /** What a percentage is of: the output range, all inputs, or the exact result. */
  percentOf: "range" | "inputs" | "result" | "nothing";
  /** The first and the last limit of a sweep that picks its own. */
  sweep(scale: Scale): [low: number, high: number];
}

interface Described<Found> {
  title: string;
  engines: Engines<Found>;
}

export interface WorstMetric extends Described<Worst> {
  kind: "worst";
  limit: LimitRules<WorstQuantity>;
}

export interface MeanMetric<
  Limit extends LimitRules | "none" = LimitRules,
> extends Described<Mean> {
  kind: "mean";
  limit: Limit;
}

/** Several means, which have a part of the report to themselves. */
export interface ListMetric<Found> extends Described<Found> {
  kind: "list";
  limit: "none";
  report(found: Found, outputNames: string[]): Partial<Report>;
}

/** Any metric, for code that treats them all alike. */
export interface AnyMetric extends Described<Finding> {
  kind: "worst" | "mean" | "list";
  limit: LimitRules | "none";
  report?(found: Finding, outputNames: string[]): Partial<Report>;
}
