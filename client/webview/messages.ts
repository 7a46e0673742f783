// What the webviews and the extension say to each other.
import type { Preview } from "../../common/arithmetic/image";
import type { AllocationRequest, Allocations } from "../../common/arithmetic/voltages";
import type { BudgetMetric } from "../../common/choices";
import type { ErrorReport } from "../../common/comparison";
import type { Key } from "../../common/drawing/picture";
import type { Framing, Scene, SelectionQuery } from "../../common/drawing/scene";
import type { Shading, ShadingQuery } from "../../common/drawing/shading";
import type { SweepFailure, SweepPoint } from "../../common/sweep";

export type ViewKind = "schematic" | "diff" | "report" | "explorer" | "voltages" | "image";

/** What is in the page before the first message. */
export interface Opening {
  kind: ViewKind;
  /** Names the panel's subject, which the extension keeps over a reload. */
  id: string;
  heading: string;
  /** Whether the approximate circuit waits to be applied or saved. */
  isProposal?: boolean;
  input?: Framing["input"];
}

export type ComparisonAction = "diff" | "report" | "apply" | "save" | "textDiff";

/** The entries of the schematic's context menu. Each is a command, `inexact.schematic.` and this. */
export const MENU_ACTIONS = [
  "approximate",
  "selectFanIn",
  "selectFanOut",
  "expand",
  "unfold",
  "fold",
] as const;
export type MenuAction = (typeof MENU_ACTIONS)[number];

export interface Front {
  metric: BudgetMetric;
  budgets: string[];
  points: Omit<SweepPoint, "text">[];
  failures: SweepFailure[];
  state: "running" | "done" | "stopped";
  /** The budget that is being worked on. */
  working?: string;
  /** Why the sweep as a whole failed. */
  fault?: string;
}

/** What a webview may ask: each call's parameter and result. */
export interface Calls {
  scene: [Framing, Scene];
  find: [string, Key[]];
  shading: [ShadingQuery, Shading];
  /** The hover, as HTML in which a netlist's names are text. */
  explain: [Key, string | null];
  reveal: [Key, void];
  /** The parts at the editor's cursor. */
  cursor: [null, Key[]];
  select: [SelectionQuery, string[]];
  approximate: [string[], void];
  export: [null, void];
  report: [null, ErrorReport];
  showText: [null, void];
  showValues: [Record<string, string>, void];
  act: [{ action: ComparisonAction; point?: number }, void];
  front: [null, Front];
  voltages: [null, { request: AllocationRequest; result: Allocations }];
  /** With the names of the user's image files, if they gave any. */
  image: [null, { preview: Preview<string>; fileNames: string[] }];
  /** Stops the long call of this view. */
  cancel: [null, void];
}

/** What a webview may be told. */
export interface Events {
  changed: null;
  analysed: null;
  cursor: Key[];
  menu: MenuAction;
  input: Record<string, string>;
  front: Front;
}

export interface Call {
  serial: number;
  name: keyof Calls;
  parameter: unknown;
}

export type Message =
  { serial: number; result?: unknown; fault?: string } | { event: keyof Events; value: unknown };

/** The fault of a call that was cancelled. */
export const CANCELLED = "Cancelled.";
