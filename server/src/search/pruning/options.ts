import type { WeightMethod } from "../../weights/weights";

export const DEFAULT_BETA = 1;
export const DEFAULT_SUBSETS = 500;

/** Settings that only the published methods read. */
export interface PublishedOptions {
  /** What ranks the gates. By default, the tightest that is affordable. */
  weights?: WeightMethod;
  /** Whether to pass over a step that breaks the budget, where the papers stop. */
  keepGoing?: boolean;
  /** From 0, where only power chooses a node, to 1, where only significance does. */
  beta?: number;
  /** Such as `sum[0]=1 sum[1]=4`. Other outputs count as much as in their word. */
  significance?: string[];
  /** Such as `a[*]=0.001`. Other inputs are never wrong. */
  inputError?: string[];
  /** The most that the propagated error may be. */
  errorThreshold?: number;
  /** How many minimal unsatisfiable subsets to stop at. */
  subsets?: number;
}

/** The methods that read each setting. */
export const READERS: Record<keyof PublishedOptions, string[]> = {
  weights: ["prune"],
  keepGoing: ["prune", "probabilistic"],
  beta: ["probabilistic"],
  significance: ["probabilistic"],
  inputError: ["probabilistic"],
  errorThreshold: ["probabilistic"],
  subsets: ["mus"],
};
