// What the extension and the server say to each other beyond the Language Server Protocol.
import type { Range } from "vscode-languageserver";
import type { Approximation, Cost } from "../../../common/approximation";
import type { SearchOptions } from "../approximate/request";
import type { Simplified } from "../rewrite/simplify";

/** Documents of this scheme are the two sides of a diff: they are coloured and nothing more. */
export const PREVIEW_SCHEME = "inexact-preview";

export const HEAT_LEVELS = 5;

export interface InitializationOptions {
  /** Languages that another extension has a grammar for. */
  colouredLanguages?: string[];
  /** In an untrusted workspace, no file outside its folders is read. */
  isTrusted?: boolean;
}

export const STATUS = "inexact/status";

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

export const DESCRIBE = "inexact/describe";

export interface DescribeParams {
  uri: string;
  /** A budget to check: `100`, `1%` or `wce=100 er=0.3`. */
  budget?: string;
}

export interface Description {
  reading: string;
  /** The largest possible error. */
  range: string;
  /** What the file's directives say. */
  reference?: string;
  stated?: string;
  /** The budget in a sentence, or what is wrong with it. */
  meaning?: string;
  fault?: string;
}

export const APPROXIMATE = "inexact/approximate";

export interface ApproximateParams {
  uri: string;
  version: number;
  /** As in `DescribeParams`. `wce` is the same as `budget: "wce=…"`. */
  budget?: string;
  wce?: string;
  /** The gates that may change, by their text or by name. */
  selections?: Range[];
  region?: string[];
  /** They take the place of the settings. */
  search?: SearchOptions;
  seconds?: number;
  /** Names this run in its progress. */
  run: number;
}

export interface ApproximateResult extends Approximation {
  summary: string;
  title: string;
}

export const PROGRESS = "inexact/progress";

export interface Progress {
  run: number;
  message: string;
}

/** Takes a document's `uri`, and gives the text of its gate netlist. */
export const GATES = "inexact/gates";

/** Gives an AIGER file as BLIF. */
export const DECODE = "inexact/decode";

export interface DecodeParams {
  uri: string;
  base64: string;
}

/** Takes a document's `uri` and `version`. */
export const SIMPLIFY = "inexact/simplify";

export type SimplifyResult = Simplified;

/** Takes a document's `uri`, and gives the text of its testbench. */
export const TESTBENCH = "inexact/testbench";

/** Takes a document's `uri`, and gives the verdict as plain text. */
export const VERIFY_MULTIPLIER = "inexact/verifyMultiplier";
