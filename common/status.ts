// What the status bar and the gutter show of an open netlist.
import type { Cost } from "./approximation";

export const HEAT_LEVELS = 5;

export interface Status {
  uri: string;
  version: number;
  state: "errors" | "behavioural" | "analysing" | "ready" | "failed";
  /** The weight method, or why the analysis failed. */
  detail?: string;
  cost?: Partial<Cost>;
  reading?: string;
  /** What its library cells cost, in words. */
  library?: string;
  /** The lines at each heat level, coolest first. */
  heat?: number[][];
}
