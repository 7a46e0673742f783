// From the options to a sweep's plan, and from the plan back to its circuits.
import path from "node:path";
import { loadNetlist, type Opened, openLoaded, readGates } from "../load/open";
import { readOptionsFrom } from "../load/options";
import { read, soundCircuit } from "../load/read";
import { LIMIT_NAMES, METRICS } from "../metrics/metrics";
import { outputRange, type Word } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { checkOptions } from "../runtime/options";
import { fingerprintOf } from "./fingerprint";
import type { SweepFolder } from "./folder";
import { tightestFirst } from "./neighbours";
import { type PlanValues, POINT_OPTIONS, type PointValues } from "./options";
import {
  type BudgetLists,
  checkPointCount,
  circuitNames,
  type Plan,
  type PlannedCircuit,
  type PlannedPoint,
  pointsOf,
} from "./plan";
import { DEFAULT_POINTS, sensibleBudgets } from "./range";

/** `settings` are as the plan keeps them, and `values` the same as they hold in this folder. */
function fingerprint(file: string, settings: Plan["settings"], values: PointValues): string {
  return fingerprintOf(file, readOptionsFrom(values), settings, values.trace ? [values.trace] : []);
}

/** A file that cannot be read is left to fail in its points, unless no file can be. */
export async function makePlan(
  given: string[],
  flags: PlanValues & { secondsEach?: number },
  settings: Plan["settings"],
): Promise<Omit<Plan, "base">> {
  const values = checkOptions(POINT_OPTIONS, settings);
  const files = [...new Map(given.map((file) => [path.resolve(file), file])).values()];
  const listed = LIMIT_NAMES.filter((metric) => flags[metric]);
  const picked = flags.metric ?? (listed.length === 0 ? "wce" : undefined);
  if (picked && flags[picked])
    throw new InputError(
      `Give either --${picked} or --metric ${picked}, which picks the limits itself.`,
    );
  if (flags.points && !picked)
    throw new InputError("--points needs --metric, to say which limits to pick.");
  const needsRange =
    Boolean(picked) ||
    listed.some(
      (metric) =>
        METRICS[metric].limit.percentOf === "range" && flags[metric]?.join().includes("%"),
    );
  const [circuits, points, faults]: [PlannedCircuit[], PlannedPoint[], InputError[]] = [[], [], []];
  for (const [index, name] of circuitNames(files).entries()) {
    const file = files[index];
    const words = await wordsOf(file, values, needsRange).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
    });
    const lists: BudgetLists = Object.fromEntries(listed.map((metric) => [metric, flags[metric]]));
    if (picked && words)
      lists[picked] = sensibleBudgets(picked, words, flags.points ?? DEFAULT_POINTS);
    const range = outputRange(words ?? []);
    const own = pointsOf(name, lists, flags.seeds ?? [flags.seed]);
    checkPointCount(points.length + own.length);
    own.sort((a, b) => a.seed - b.seed || tightestFirst(a.limits, b.limits, range));
    for (const point of own) points.push(point);
    circuits.push({ name, file, fingerprint: fingerprint(file, settings, values) });
  }
  if (faults.length === files.length) throw faults[0];
  return { settings, secondsEach: flags.secondsEach, circuits, points };
}

/** Every shard plans every file, so behavioural Verilog is elaborated only if its words are needed. */
async function wordsOf(file: string, values: PointValues, areNeeded: boolean): Promise<Word[]> {
  const { source, format } = loadNetlist(file);
  const options = { ...readOptionsFrom(values), format };
  if (!areNeeded && read(source, options).behavioural) return [];
  return soundCircuit(await readGates(source, options, new Job())).netlist.words;
}

/** The plan's settings, with its paths as they lead from the current folder. */
export function valuesOf(folder: SweepFolder, plan: Plan): PointValues {
  const values = checkOptions(POINT_OPTIONS, plan.settings);
  const here = (file: string): string => pathHere(folder, plan, file.replace(/^"(.*)"$/, "$1"));
  const { library, reference, trace } = values;
  return {
    ...values,
    library: library?.map(here),
    reference: reference?.map(here),
    trace: trace && pathHere(folder, plan, trace),
  };
}

function pathHere(folder: SweepFolder, plan: Plan, file: string): string {
  const base = path.relative(".", folder.baseOf(plan));
  return base === "" || path.isAbsolute(file) ? file : path.join(base, file);
}

/** Opens a planned circuit, unless it is no longer the one that was planned. */
export async function openPlanned(
  folder: SweepFolder,
  plan: Plan,
  planned: PlannedCircuit,
): Promise<Opened> {
  const [file, values] = [pathHere(folder, plan, planned.file), valuesOf(folder, plan)];
  const opened = await openLoaded(loadNetlist(file), readOptionsFrom(values), new Job());
  if (fingerprint(file, plan.settings, values) === planned.fingerprint) return opened;
  throw new InputError(
    `${planned.file}, or a file that it needs, has changed since the sweep was planned. Give the whole command again.`,
  );
}
