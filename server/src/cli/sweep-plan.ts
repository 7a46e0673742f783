// From the command line to a sweep's plan, and from the plan back to its circuits.
import path from "node:path";
import { BUDGET_METRICS } from "../../../common/choices";
import { loadNetlist, readGates } from "../load/open";
import { read, soundCircuit } from "../load/read";
import { traceOf } from "../load/traces";
import { outputRange, type Word } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { fingerprintOf } from "../sweep/fingerprint";
import type { SweepFolder } from "../sweep/folder";
import { tightestFirst } from "../sweep/neighbours";
import {
  type BudgetLists,
  checkPointCount,
  circuitNames,
  type Plan,
  type PlannedCircuit,
  type PlannedPoint,
  pointsOf,
} from "../sweep/plan";
import { DEFAULT_POINTS, sensibleBudgets } from "../sweep/range";
import type { Subject } from "../sweep/run";
import { openCircuit } from "./input";
import { readOptions } from "./options";
import { searchOptions } from "./search-options";
import type { Settings, SweepFlags } from "./sweep-flags";

function fingerprint(file: string, settings: Settings): string {
  return fingerprintOf(
    file,
    readOptions(settings),
    settings,
    settings.trace ? [settings.trace] : [],
  );
}

/** A file that cannot be read is left to fail in its points, unless no file can be. */
export async function makePlan(
  given: string[],
  flags: SweepFlags,
  settings: Plan["settings"],
): Promise<Omit<Plan, "base">> {
  // Flags that do not go together should stop the command, and not fail every point.
  searchOptions(flags);
  const files = [...new Map(given.map((file) => [path.resolve(file), file])).values()];
  const listed = BUDGET_METRICS.filter((metric) => flags[metric]);
  const picked = flags.metric ?? (listed.length === 0 ? "wce" : undefined);
  if (picked && flags[picked])
    throw new InputError(
      `Give either --${picked} or --metric ${picked}, which picks the limits itself.`,
    );
  if (flags.points && !picked)
    throw new InputError("--points needs --metric, to say which limits to pick.");
  const needsRange = Boolean(picked) || [flags.wce, flags.med].join().includes("%");
  const [circuits, points, faults]: [PlannedCircuit[], PlannedPoint[], InputError[]] = [[], [], []];
  for (const [index, name] of circuitNames(files).entries()) {
    const file = files[index];
    const words = await wordsOf(file, settings, needsRange).catch((error: unknown) => {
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
    circuits.push({ name, file, fingerprint: fingerprint(file, settings) });
  }
  if (faults.length === files.length) throw faults[0];
  return { settings, secondsEach: flags.timeEach, circuits, points };
}

/** Every shard plans every file, so behavioural Verilog is elaborated only if its words are needed. */
async function wordsOf(file: string, settings: Settings, areNeeded: boolean): Promise<Word[]> {
  const { source, format } = loadNetlist(file);
  const options = { ...readOptions(settings), format };
  if (!areNeeded && read(source, options).behavioural) return [];
  return soundCircuit(await readGates(source, options, new Job())).netlist.words;
}

/** Fails if the folder holds results that the plan's points would pass off as their own. */
export function checkUnchanged(folder: SweepFolder, plan: Omit<Plan, "base">): void {
  const circuits = new Map(plan.circuits.map((circuit) => [circuit.name, circuit]));
  for (const id of folder.recordedIds()) {
    const record = folder.record(id);
    const circuit = record && circuits.get(record.circuit);
    if (!circuit || record.fingerprint === circuit.fingerprint) continue;
    if ((record.result || record.isEdited) && plan.points.some((point) => point.id === id)) {
      throw new InputError(
        `${folder.shown(".")} holds results for another version of ${circuit.file}, or for other flags. Give another folder, or --force to redo them.`,
      );
    }
  }
}

export async function openSubject(
  planned: PlannedCircuit,
  settings: Settings,
  jobs: number | undefined,
): Promise<Subject> {
  const { circuit, encoding } = await openCircuit(planned.file, readOptions(settings));
  if (fingerprint(planned.file, settings) !== planned.fingerprint) {
    throw new InputError(
      `${planned.file}, or a file that it needs, has changed since the sweep was planned. Give the whole command again.`,
    );
  }
  const options = { ...readOptions(settings), format: circuit.format };
  const trace = traceOf(settings, circuit.netlist);
  const request = {
    ...searchOptions(settings),
    source: circuit.source,
    read: options,
    trace,
    jobs,
  };
  return { circuit, encoding, request };
}
