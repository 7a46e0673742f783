// Adders and multipliers made to order: what can be asked for, and what is given.
import type { Cost } from "../approximation";
import type { ErrorFigures } from "../figures";

export const KINDS = ["adder", "multiplier"] as const;

export type Kind = (typeof KINDS)[number];

/** By cell name. */
export type Costs = Record<string, number>;

export const BASELINES = [
  "truncation",
  "loa",
  "ama1",
  "ama2",
  "ama3",
  "ama4",
  "ama5",
  "axa1",
  "axa2",
  "axa3",
] as const;

export type Baseline = (typeof BASELINES)[number];

/** Each has its own greatest width. */
export type WidthUse = Kind | "systematic" | "search" | "clocked";

export const SEARCH_LIMITS = ["med", "er", "chain", "area", "power"] as const;
export type SearchLimitName = (typeof SEARCH_LIMITS)[number];
export type GivenSearchLimits = Partial<Record<SearchLimitName, string>>;

export interface InputSources {
  /** As in the `probability` directive. */
  probability?: string[];
  /** PNG files: of two, the first is `a` and the second `b`; otherwise all stand for both. */
  images?: string[];
  /** A CSV file with the columns `a` and `b`. */
  trace?: string;
  traceRadix?: "decimal" | "hex";
}

export interface DesignOrder extends InputSources {
  width: number;
  format: "blif" | "verilog";
}

export interface CircuitOrder extends DesignOrder {
  kind: Kind;
  /** The target. Without one, or a baseline, the circuit is exact. */
  med?: string;
  costs?: string;
  baseline?: Baseline;
  /** How many low bits of a baseline are approximate. */
  bits?: number;
  /** The cell of each bit of an adder, as `parseCells` reads them. */
  cells?: string;
  /** Whether `approximate` then shrinks the circuit, under the same target. */
  refine?: boolean;
}

export interface SearchRequest extends DesignOrder, GivenSearchLimits {}

export interface Design extends Cost {
  /** The top module's. */
  name: string;
  about: string;
  /** What was asked for and could not be done. */
  notice?: string;
  /** A ripple adder's cells, highest first; a multiplier's, with how many there are of each. */
  cells?: string[];
  /** In the cell costs of systematic synthesis, and otherwise the area. */
  cost: number;
  costUnit: "cell costs" | "µm²";
  /** Of a ripple adder; see `Hardware` and `chainLength`. */
  power?: number;
  chain?: number;
  /** What the error is under, as in `probability` directives. Empty for uniform inputs. */
  probability: string[];
  error: ErrorFigures;
  text: string;
}

export interface ParetoSet {
  /** The adders that no other beats on both mean error and power-area; cheapest first. */
  points: Design[];
  /** Each classic adder, with the most approximate bits that keep the limits on error. */
  baselines: Design[];
  /** False if the search was cancelled or ran out of time. */
  isComplete: boolean;
}
