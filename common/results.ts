// What the commands that read or write files tell. The command line prints these as JSON.
import type { ApproximateProgress, Cost, Price } from "./approximation";
import type { BudgetMetric } from "./choices";
import type { Mark } from "./drawing/picture";
import type { ErrorFigures, InputSequence } from "./figures";

/** What a netlist's library cells cost. Logic outside them adds nothing. */
export interface LibraryCost {
  cells: number;
  /** In the library's unit. */
  area: number;
  /** Of the longest path, in ns. */
  delay: number;
  /** In µW, with new inputs at 100 MHz. Absent if the library gives no power. */
  power?: number;
}

export interface CheckResult {
  /** Lines and columns count from 1. */
  diagnostics: {
    file: string;
    line: number;
    column: number;
    severity: "error" | "warning" | "information";
    code: string;
    message: string;
  }[];
  /** For each file that names a reference. */
  budgets: {
    file: string;
    verdict: "holds" | "broken" | "undecided";
    error: ErrorFigures;
    /** Of a whole design: what its bound rests on, or else a run that breaks it and its VCD file. */
    assumed?: string[];
    counterexample?: InputSequence;
    vcd?: string;
  }[];
  libraryCosts: (LibraryCost & { file: string })[];
  /** The same, and the files that were passed over, in lines for people. */
  notes: string[];
}

export interface SweepRow extends Partial<Cost & Price> {
  id: string;
  circuit: string;
  limits: Partial<Record<BudgetMetric, string>>;
  seed: number;
  /** `interrupted` has a result that keeps its budget, from a search cut short. */
  status: "done" | "interrupted" | "undecided" | "failed" | "pending";
  message?: string;
  /** The netlist. */
  file?: string;
  error?: ErrorFigures;
  before?: Cost & Price;
  /** What the search minimised. */
  cost?: number;
  seconds?: number;
  /** Whether no other point of its circuit, with limits on the same figures, beats it. */
  pareto: boolean;
}

/** The ids of Slurm jobs. */
export interface Submission {
  array: string;
  merge?: string;
  cluster?: string;
}

export interface SweepResult {
  folder: string;
  /** In the order of the plan. None if the jobs were only submitted. */
  rows: SweepRow[];
  /** The jobs, if they were left to run. */
  slurm?: Submission;
}

export interface CircuitFacts {
  readonly name: string;
  /** Of `text`. AIGER is held as BLIF. */
  readonly format: "blif" | "verilog";
  /**
   * Of behavioural Verilog it is the gates, which are made when this or `gates` is first read. Of a
   * whole design's result it is the RTL of the top's file.
   */
  readonly text: string;
  /** The name of each bit. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: number;
  /** How the outputs are read as numbers. */
  readonly reading: string;
  /** Each with its file, line and column. */
  readonly warnings: readonly string[];
}

/** What a sweep tells while it runs. From `started` on, cancelling keeps what is done. */
export type SweepStep =
  | { kind: "started" }
  /** `finished` and `total` count the points that this run has to do. */
  | ({ kind: "point"; id: string; finished: number; total: number } & Partial<ApproximateProgress>)
  /** It begins to wait for a Slurm job array, and then looks how many points are in the folder. */
  | { kind: "submitted"; array: string; logs: string }
  | { kind: "waiting"; recorded: number };

export interface Drawn extends DrawingOrder {
  gates: number;
  changes?: Record<Mark, number>;
}

export interface BatchResult {
  drawn: Drawn[];
  failed: { file: string; message: string }[];
}

/** One netlist, and the files to draw it to. Their endings give the formats. */
export interface DrawingOrder {
  file: string;
  outputs: string[];
}

export interface Simplified {
  text: string;
  /** How many statements fewer the top module has. */
  removed: number;
}
