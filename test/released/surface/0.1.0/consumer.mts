// A program that uses every type, option and result key of the API. It must compile, and run.
import * as inexact from "inexact";
import type * as Api from "inexact";

const signal: Api.Signal = new AbortController().signal;
const job: Api.JobOptions = { seconds: 300, jobs: 1, seed: 0, signal };
const trace: Api.TraceOptions = { trace: "nibbles.csv", traceRadix: "decimal" };
const limits: Api.LimitName[] = ["wce", "med", "mse", "er", "mred", "mhd", "maxhd"];
const figures: Api.FigureName[] = [...limits, "me", "pwce"];

const reading: Api.ReadOptions = {
  oneWord: false,
  signed: false,
  word: "sum = s[3:0]",
  keep: ["s[4]"],
  probability: "a[*]=0.5",
  library: ["cells.genlib"],
  top: "adder4",
  signal,
};
const declared: Api.Circuit = await inexact.read("adder4.v", reading);
const exact = await inexact.read("unsaved.v", { text: declared.text });
const rough = await inexact.read("rough4.v");

const weighing: Api.WeightOptions = {
  method: "pp-int",
  metric: "arithmetic",
  subgraphInputs: 16,
  signal,
};
const weights: Api.Weights = await inexact.weights(declared, weighing);

const comparing: Api.CompareOptions = { ...job, metrics: [...figures, "bits", "distribution"] };
const comparison: Api.Comparison = await inexact.compare(exact, rough, comparing);
const traced = await inexact.compare(exact, rough, trace);

const progress: Api.Progress[] = [];
const searching: Api.ApproximateOptions = {
  ...trace,
  wce: 7n,
  med: "10%",
  mse: 20,
  er: 1,
  mred: 1,
  mhd: 4,
  maxhd: 5,
  method: "anneal",
  objective: "area",
  delayMargin: 0.5,
  effort: 0.02,
  region: ["*"],
  jobs: 1,
  seed: 2,
  signal,
  onProgress: (news) => progress.push(news),
};
const approximation: Api.Approximation = await inexact.approximate(exact, searching);
const timed = await inexact.approximate(exact, {
  ...job,
  wce: 3,
  method: "prune",
  delayMargin: "none",
});

const writing: Api.WriteOptions = { force: true };
const written: void = await inexact.write(approximation.circuit, "small.v", writing);

console.log(JSON.stringify({ declared, weights, comparison, traced, approximation, timed, progress, written }));

/** Every choice that an option had. */
export const choices: {
  weights: Api.WeightOptions[];
  approximate: Api.ApproximateOptions[];
  read: Api.ReadOptions[];
} = {
  weights: [{ method: "exact" }, { method: "pp-mon" }, { method: "sum" }, { metric: "hamming" }],
  approximate: [
    { method: "probabilistic", objective: "power" },
    { method: "mus", objective: "delay" },
    { objective: "product", traceRadix: "hex" },
  ],
  read: [{ word: [""], keep: "", probability: [""], library: "" }],
};

// What results are made of, spelled out so that a change to the package's own types shows.
interface Bounds {
  weight: string;
  low: string;
  high: string;
}
interface Figure {
  status: "proved" | "estimated" | "unknown";
  value?: string;
  fraction?: string;
  interval?: [string, string];
  bound?: "upper" | "lower";
  input?: Record<string, string>;
  example?: string;
  engine?: string;
}
type Cost = Record<"gates" | "depth" | "area" | "delay" | "power", number>;

export function fields(figure: Api.Figure, all: Api.Figures, bounds: Api.Bounds, cost: Api.Cost) {
  const { status, value, fraction, interval, bound, input, example, engine } = figure;
  const { words, feedsKeptOutput } = weights.nets.a;
  const { bitErrorRates, distribution } = comparison;
  const { wce, med, mse, er, mred, mhd, maxhd, me, pwce } = all;
  return [
    { status, value, fraction, interval, bound, input, example, engine } satisfies Figure,
    [wce, med, mse, er, mred, mhd, maxhd, me, pwce] satisfies (Figure | undefined)[],
    bounds satisfies Bounds,
    cost satisfies Cost,
    words satisfies Record<string, Bounds> | undefined,
    feedsKeptOutput satisfies boolean | undefined,
    bitErrorRates satisfies Record<string, Figure> | undefined,
    distribution satisfies { from: string; to: string; probability: Figure }[] | undefined,
    exact satisfies {
      name: string;
      format: string;
      text: string;
      inputs: readonly string[];
      outputs: readonly string[];
      gates: number;
      reading: string;
      warnings: readonly string[];
    },
    weights satisfies {
      method: string;
      metric: string;
      reading: string;
      nets: Record<string, Bounds>;
    },
    comparison satisfies { reading: string; notices: string[]; error: Api.Figures },
    progress[0] satisfies { stage: string; areaBefore: number; area: number },
    approximation satisfies {
      outcome: "smaller" | "unchanged" | "undecided";
      circuit: Api.Circuit;
      before: Cost;
      after: Cost;
      units: Record<"area" | "delay" | "power", string>;
      bound: string;
      proof: string;
      error: Api.Figures;
      notes: string[];
    },
  ];
}
