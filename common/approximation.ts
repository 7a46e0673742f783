// What an approximation tells while it runs, and what it gives.
import type { BudgetMetric, MethodName, Objective } from "./choices";
import type { DesignResult } from "./design-result";
import type { ErrorFigures } from "./figures";

export type ProofMethod = "structure" | "exhaustive" | "sat" | "algebra" | "composition";

export interface Cost {
  gates: number;
  /** In µm². */
  area: number;
  depth: number;
}

export interface ApproximateProgress {
  stage: "searching" | "proving";
  areaBefore: number;
  area: number;
  areaUnit: string;
}

/** What a circuit costs. See docs/approximation.md for the units. */
export interface Price {
  area: number;
  delay: number;
  power: number;
}

export interface Approximation {
  /** `smaller`: by the objective. `undecided`: no result passed its last check before the run ended. */
  outcome: "smaller" | "unchanged" | "undecided";
  /** The new text of the file; the old one unless the outcome is `smaller`. */
  text: string;
  method: MethodName;
  objective: Objective;
  before: Cost & Price;
  after: Cost & Price;
  units: Record<keyof Price, string>;
  /** The worst-case error that is proved not to be passed. */
  bound: string;
  proof: ProofMethod;
  /** Against the file's reference if it names one. */
  error: ErrorFigures;
  /** The figures that have a limit. */
  limited: BudgetMetric[];
  /** How the outputs were read. */
  reading: string;
  reference?: string;
  /** The `inexact:` comments that would state the budget. */
  directives: string[];
  /** What only this method has to tell: as data, and in lines for people. */
  details?: object;
  notes: string[];
  /** What kept the search from logic that the budget might have let it change, in a sentence. */
  obstacle?: string;
  /**
   * Present if the design was approximated as words. `text` is then the RTL of the top's file,
   * unless it was flattened, which leaves no `files`.
   */
  design?: DesignResult;
}

export interface Description {
  reading: string;
  /** The largest possible error. */
  range: string;
  /** Of a whole design. `doubt` says why a word's sign or extent is a guess. */
  words?: { name: string; range: string; doubt?: string }[];
  /** Whether the text says that it is a result already. */
  isApproximate?: boolean;
  /** What the file's directives say. */
  reference?: string;
  stated?: string;
  /** The budget in a sentence, or what is wrong with it. */
  meaning?: string;
  fault?: string;
}
