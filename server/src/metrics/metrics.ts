// The table of metrics.
import { bits } from "./figures/bits";
import { distribution } from "./figures/distribution";
import { er } from "./figures/er";
import { maxhd } from "./figures/maxhd";
import { me } from "./figures/me";
import { med } from "./figures/med";
import { mhd } from "./figures/mhd";
import { mred } from "./figures/mred";
import { mse } from "./figures/mse";
import { pwce } from "./figures/pwce";
import { wce } from "./figures/wce";
import type { Finding } from "./findings";
import type { AnyMetric, LimitRules, WorstMetric } from "./metric";

/** In the order of a report. */
export const METRICS = {
  wce,
  pwce,
  er,
  med,
  me,
  mse,
  mred,
  mhd,
  maxhd,
  bits,
  distribution,
} satisfies Record<string, AnyMetric>;

type Table = typeof METRICS;
type NamesOf<Kind> = {
  [Name in keyof Table]: Table[Name] extends Kind ? Name : never;
}[keyof Table];

export type MetricName = keyof Table;
export type WorstName = NamesOf<WorstMetric>;
/** The metrics that a budget can limit, and the means among them. */
export type LimitName = NamesOf<{ limit: LimitRules }>;
export type LimitedMeanName = Exclude<LimitName, WorstName>;

export type Findings = {
  [Name in MetricName]?: ReturnType<Table[Name]["engines"]["simulation"]["found"]>;
};

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];
export const LIMIT_NAMES = METRIC_NAMES.filter(
  (name): name is LimitName => METRICS[name].limit !== "none",
);

export function isWorstCase(name: MetricName): name is WorstName {
  return METRICS[name].kind === "worst";
}

export function enginesOf(name: MetricName): AnyMetric["engines"] {
  return METRICS[name].engines;
}

/** What one engine finds for each of these metrics. */
export function findEach(
  names: MetricName[],
  find: (engines: AnyMetric["engines"], name: MetricName) => Finding | undefined,
): Findings {
  return Object.fromEntries(names.map((name) => [name, find(enginesOf(name), name)]));
}
