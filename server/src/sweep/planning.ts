// From the options to a sweep's plan, and from the plan back to its circuits.
import path from "node:path";
import { PATH_NAMES } from "../formats/directives";
import { changedInputs, type Input } from "../formats/files";
import type { Reading } from "../load/forms";
import { readOptionsFrom } from "../load/options";
import { isRtl, type Subject } from "../load/rtl-file";
import { LIMIT_NAMES, METRICS } from "../metrics/metrics";
import { outputRange, type Word } from "../netlist/words";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { checkOptions } from "../runtime/options";
import { fingerprintOf, isAsPlanned } from "./fingerprint";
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
import { formOf, survey } from "./survey";

/**
 * A file that cannot be read is left to fail in its points, unless no file can be. Reports the stages
 * of reading.
 */
export async function makePlan(
  folder: SweepFolder,
  given: string[],
  flags: PlanValues & { secondsEach?: number; force?: boolean },
  settings: Plan["settings"],
  job: Job<Reading>,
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
  const stored = new Map(
    (flags.force ? undefined : folder.readPlan())?.circuits.map((one) => [one.name, one]),
  );
  const read = new Set(files);
  for (const [index, name] of circuitNames(files).entries()) {
    const file = files[index];
    let [inputs, words]: [Input[], Word[] | undefined] = [[], undefined];
    const earlier = stored.get(name);
    let [isSame, asWords]: [boolean, true | undefined] = [false, undefined];
    try {
      const { subject, inputs: found } = await survey(
        file,
        readOptionsFrom(values),
        values.trace,
        job,
      );
      inputs = found;
      isSame = earlier !== undefined && isAsPlanned(earlier, settings, inputs);
      asWords = (isRtl(subject) && (!isSame || earlier?.asWords)) || undefined;
      const asGates = values.oneCycle || !asWords;
      words = isRtl(subject) && !needsRange ? [] : (await formOf(subject, asGates, job)).words;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
    }
    for (const input of inputs) read.add(input.path);
    const lists: BudgetLists = Object.fromEntries(listed.map((metric) => [metric, flags[metric]]));
    if (picked && words)
      lists[picked] = sensibleBudgets(picked, words, flags.points ?? DEFAULT_POINTS);
    const range = outputRange(words ?? []);
    const own = pointsOf(name, lists, flags.seeds ?? [flags.seed]);
    checkPointCount(points.length + own.length);
    own.sort((a, b) => a.seed - b.seed || tightestFirst(a.limits, b.limits, range));
    for (const point of own) points.push(point);
    const contents = fingerprintOf(settings, inputs);
    const fingerprint = earlier && isSame ? earlier.fingerprint : contents;
    circuits.push({ name, file, fingerprint, contents, asWords });
  }
  if (faults.length === files.length) throw faults[0];
  const named = PATH_NAMES.flatMap((name) => pathsIn(values, name));
  folder.checkSpared([...read, ...named], points);
  return { settings, secondsEach: flags.secondsEach, circuits, points };
}

function pathsIn(values: PointValues, name: string): string[] {
  return [(values as Record<string, unknown>)[name] ?? []].flat() as string[];
}

/** The plan's settings, with its paths as they lead from the current folder. */
export function valuesOf(folder: SweepFolder, plan: Plan): PointValues {
  const values = checkOptions(POINT_OPTIONS, plan.settings);
  const here = (file: string): string => pathHere(folder, plan, file.replace(/^"(.*)"$/, "$1"));
  const lists = PATH_NAMES.map((name) => [name, pathsIn(values, name).map(here)]);
  const trace = values.trace && pathHere(folder, plan, values.trace);
  return { ...values, ...Object.fromEntries(lists), trace };
}

function pathHere(folder: SweepFolder, plan: Plan, file: string): string {
  const base = path.relative(".", folder.baseOf(plan));
  return base === "" || path.isAbsolute(file) ? file : path.join(base, file);
}

/** A planned circuit as it was opened. */
export interface Reopened {
  subject: Subject;
  /** Fails if a file that each point reads afresh, such as a library, is no longer what it was. */
  checkInputs(): void;
}

/** Opens a planned circuit, unless it is no longer the one that was planned. */
export async function openPlanned(
  folder: SweepFolder,
  plan: Plan,
  planned: PlannedCircuit,
  job: Job<Reading>,
): Promise<Reopened> {
  const [file, values] = [pathHere(folder, plan, planned.file), valuesOf(folder, plan)];
  const options = { ...readOptionsFrom(values), access: { here: folder.baseOf(plan) } };
  const { inputs, subject } = await survey(file, options, values.trace, job);
  const changed = new InputError(
    `${planned.file}, or a file that it needs, has changed since the sweep was planned. Give the whole command again.`,
  );
  await formOf(subject, values.oneCycle || !planned.asWords, job);
  if (!isAsPlanned(planned, plan.settings, inputs)) throw changed;
  const checkInputs = (): void => {
    if (changedInputs(inputs.slice(1)).length > 0) throw changed;
  };
  return { subject, checkInputs };
}
