// Which points a sweep has: files × seeds × budgets, each with a name that never depends on the run.
import path from "node:path";
import { type GivenLimits, worstCaseParts } from "../metrics/limits";
import { LIMIT_NAMES, type LimitName } from "../metrics/metrics";
import { InputError } from "../runtime/errors";

export type BudgetLists = Partial<Record<LimitName, string[]>>;

export interface PlannedCircuit {
  name: string;
  /** As it was given, so relative to the plan's `base`. */
  file: string;
  /** What its points' records carry. It is `contents`, unless release 0.1.0 began the sweep. */
  fingerprint: string;
  /** The fingerprint of its text, all the files that it needs and the plan's settings. */
  contents?: string;
  /** Absent where a release began the sweep that read all RTL as gates. Its other points are then too. */
  asWords?: boolean;
  /** The fingerprints of earlier results that `--force` gave up, for whichever run reaches them. */
  replaces?: string[];
}

export interface PlannedPoint {
  id: string;
  circuit: string;
  limits: GivenLimits;
  seed: number;
}

export interface Plan {
  /** The folder that the command ran in, relative to the sweep's own. */
  base: string;
  /** The flags that bear on a result. */
  settings: Record<string, unknown>;
  secondsEach?: number;
  circuits: PlannedCircuit[];
  /** Neighbouring budgets are next to each other. */
  points: PlannedPoint[];
}

/** Returns a function from a point's `circuit` to that circuit. */
export function circuitsOf({ circuits }: Pick<Plan, "circuits">): (name: string) => PlannedCircuit {
  const byName = new Map(circuits.map((circuit) => [circuit.name, circuit]));
  return (name) => byName.get(name) as PlannedCircuit;
}

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export const MOST_POINTS = 100_000;

export function checkPointCount(count: number): void {
  if (count > MOST_POINTS)
    throw new InputError(`A sweep can have ${MOST_POINTS} points, and this has ${count}.`);
}

/** A name for each file that is safe on any disk: its own, after as many folders as tell it apart. */
export function circuitNames(files: string[]): string[] {
  const parts = files.map((file) => path.resolve(file).split(path.sep).filter(Boolean));
  const safe = (text: string): string => text.replace(/[^\p{L}\p{N}_.-]|^[.-]/gu, "_").slice(-60);
  const nameOf = (index: number, depth: number): string =>
    safe(
      parts[index]
        .slice(-depth)
        .join("_")
        .replace(/\.[^._]*$/, ""),
    );
  const names: string[] = [];
  for (let depth = 1; depth <= 4; depth++) {
    const tried = files.map((_, index) => names[index] ?? nameOf(index, depth));
    const counts = new Map<string, number>();
    for (const name of tried)
      counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
    tried.forEach((name, index) => counts.get(name.toLowerCase()) === 1 && (names[index] = name));
  }
  return files.map((file, index) => names[index] ?? `${safe(path.basename(file))}+${index + 1}`);
}

/** Every combination of one value from each list, for each seed. */
export function pointsOf(circuit: string, lists: BudgetLists, seeds: number[]): PlannedPoint[] {
  const metrics = LIMIT_NAMES.filter((metric) => lists[metric]);
  checkPointCount(
    metrics.reduce((count, metric) => count * (lists[metric]?.length ?? 1), seeds.length),
  );
  const budgets = metrics.reduce<GivenLimits[]>(
    (partial, metric) =>
      partial.flatMap((limits) =>
        (lists[metric] ?? []).map((text) => ({ ...limits, [metric]: text })),
      ),
    [{}],
  );
  const points = seeds.flatMap((seed) =>
    budgets.map((limits) => ({ id: idOf(circuit, limits, seed), circuit, limits, seed })),
  );
  return [...new Map(points.map((point) => [point.id, point])).values()];
}

function idOf(circuit: string, limits: GivenLimits, seed: number): string {
  const parts = Object.entries(limits).map(([metric, text]) =>
    worstCaseParts(text)
      .map(
        ({ word, value }) =>
          `${metric}${word === undefined ? "" : `_${word.replace(/\W/g, "_")}_`}${value}`,
      )
      .join("-")
      .toLowerCase()
      .replaceAll("%", "pct")
      .replaceAll("/", "over")
      .replace(/\s/g, ""),
  );
  return `${circuit}@${[...parts, `seed${seed}`].join("-")}`;
}

/** One of `count` runs of points, nearly equal in length, which keeps neighbouring budgets together. */
export function shardOf<Point>(points: Point[], { index, count }: Shard): Point[] {
  const end = (shard: number): number => Math.ceil((points.length * shard) / count);
  return points.slice(end(index - 1), end(index));
}

/** Slurm's default for the largest index of an array. */
export const MOST_TASKS = 1000;
