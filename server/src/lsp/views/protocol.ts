// What the views ask of the server.
import type { Position, Range } from "vscode-languageserver";
import type { BudgetMetric } from "../../../../common/choices";
import type { Report } from "../../../../common/figures";
import type { SweepProgress } from "../../../../common/sweep";
import type { BatchResult, Order } from "../../drawing/batch";
import type { DrawingFormat } from "../../drawing/formats";
import type { OperandMap } from "../../drawing/operand-map";
import type { Key, Legend, Overview } from "../../drawing/picture";
import type { Framing, Scene } from "../../drawing/scene";
import type { Colouring } from "../../drawing/shading";
import type { Progress } from "../protocol";

/** Two circuits as they were at one moment. Equal ids mean equal contents. */
export interface Comparison {
  id: string;
  /** The document that the approximate text is, or would become. */
  uri: string;
  languageId: string;
  text: string;
  /** An earlier text of the document, or another file. By default, the text's reference. */
  exact?: { text: string } | { uri: string };
}

/** An open document as it is now, or a comparison. */
export type Drawn = { uri: string } | { comparison: Comparison };

export interface Shading {
  legend: Legend;
  /** For each of the groups of gates that were asked about, the highest class in it, or −1. */
  classes: number[];
  /** For each group, the recognised adder that it is part of, or −1. */
  adders?: number[];
  /** Why the colouring is not the one that was asked for. */
  notice?: string;
  /** The bits of the largest possible weight, once weights are known. */
  weightBits?: number;
  overview?: Overview;
}

export type SelectionQuery =
  | { cone: "fan-in" | "fan-out"; of: Key[] }
  /** Weights below this power of two. */
  | { belowPower: number };

export interface ErrorReport {
  report: Report;
  text: string;
  operands?: OperandMap;
}

export interface SweepNews extends Progress {
  sweep: SweepProgress;
}

/** Each method's parameters and result. The method's name is `inexact/view/` and its key. */
export interface ViewRequests {
  scene: [Drawn & { framing: Framing }, Scene];
  find: [Drawn & { text: string }, Key[]];
  shading: [
    { uri: string; colouring: Colouring; groups: string[][]; withOverview: boolean },
    Shading,
  ];
  /** The hover, in Markdown. */
  explain: [{ uri: string; key: Key }, string | null];
  place: [{ uri: string; key: Key }, Range | null];
  partsAt: [{ uri: string; position: Position }, Key[]];
  select: [{ uri: string; query: SelectionQuery }, string[]];
  report: [{ comparison: Comparison }, ErrorReport];
  /** The file's bytes in Base64. A comparison is never simplified. */
  render: [Drawn & { format: DrawingFormat; simplify?: boolean }, string];
  plan: [{ inputs: string[]; target: string; formats: DrawingFormat[] }, Order[]];
  batch: [{ orders: Order[]; simplify?: boolean; against?: string }, BatchResult];
  /** Its points arrive as `SweepNews`. */
  sweep: [
    {
      uri: string;
      version: number;
      metric: BudgetMetric;
      budgets?: string[];
      seconds?: number;
      run: number;
    },
    null,
  ];
}

export type ViewMethod = keyof ViewRequests;
export type ParamsOf<Method extends ViewMethod> = ViewRequests[Method][0];
export type ResultOf<Method extends ViewMethod> = ViewRequests[Method][1];

export function viewMethod(method: ViewMethod): string {
  return `inexact/view/${method}`;
}
