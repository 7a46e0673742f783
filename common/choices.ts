// Made by `npm run generate` from the tables of server/src. Do not edit.

export const METHOD_SUMMARIES = {
  anneal: "The smallest circuits. Rewires freely.",
  prune: "Ties the lightest gates to constants, for a small, readable diff.",
  probabilistic: "Prunes by significance, activity and fan-out, and re-routes.",
  mus: "Cuts the circuit at minimal unsatisfiable subsets.",
};
export type MethodName = keyof typeof METHOD_SUMMARIES;

export const OBJECTIVE_SUMMARIES = {
  area: "The area of the cells.",
  power: "Switching activity, under the inputs' probabilities.",
  delay: "The critical path.",
  product: "Area × power × delay.",
};
export type Objective = keyof typeof OBJECTIVE_SUMMARIES;

export const WEIGHT_TITLES = {
  exact: "exact weights",
  "pp-int": "PP-Int weights",
  "pp-mon": "PP-Mon weights",
  sum: "sum weights",
};
export type WeightMethodName = keyof typeof WEIGHT_TITLES;

export const TITLES = {
  wce: "worst-case error",
  pwce: "probability of the worst case",
  er: "error rate",
  med: "mean error distance",
  me: "mean signed error",
  mse: "mean squared error",
  mred: "mean relative error distance",
  mhd: "mean Hamming distance",
  maxhd: "largest Hamming distance",
};
export type FigureName = keyof typeof TITLES;

export const BUDGET_METRICS = ["wce", "er", "med", "mse", "mred", "mhd", "maxhd"] as const;
export type BudgetMetric = (typeof BUDGET_METRICS)[number];
