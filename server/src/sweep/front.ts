// The tables of a sweep's folder. They are made from the points alone, so anyone may remake them.
import Papa from "papaparse";
import { paretoFront, upperValue } from "../../../common/pareto";
import type { SweepRow } from "../../../common/results";
import { save } from "../formats/save";
import { LIMIT_NAMES, type LimitName } from "../metrics/metrics";
import { isForeign } from "./earlier-results";
import { FORMAT, jsonText, type SweepFolder } from "./folder";
import type { Plan, PlannedPoint } from "./plan";

const FOREIGN =
  "Its result is for another version of the circuit, or for other flags. Give --force to redo it.";

/** A row for each of these points. A record of another text, or other settings, counts for nothing. */
export function rowsOf(folder: SweepFolder, plan: Plan, points: PlannedPoint[]): SweepRow[] {
  const circuits = new Map(plan.circuits.map((one) => [one.name, one]));
  const rows = points.map(({ id, circuit, limits, seed }): SweepRow => {
    const record = folder.record(id);
    const row = { id, circuit, limits, seed, pareto: false };
    const planned = circuits.get(circuit);
    if (!record) return { ...row, status: "pending" };
    if (planned && record.fingerprint !== planned.fingerprint && !record.isEdited) {
      const message = isForeign(record, planned) ? FOREIGN : undefined;
      return { ...row, status: "pending", message };
    }
    const { status, message, seconds, result } = record;
    if (!result) return { ...row, status, message, seconds };
    const { file, after, cost, error, before } = result;
    // A whole design is never mapped to cells, so it has neither a delay nor a power.
    const price = result.design ? { ...after, delay: undefined, power: undefined } : after;
    return { ...row, status, file, ...price, cost, error, before, seconds };
  });
  const groups = new Map<string, SweepRow[]>();
  for (const row of rows.filter(({ file }) => file)) {
    const key = [row.circuit, ...limitedIn(row)].join(" ");
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(row);
  }
  for (const group of groups.values()) {
    const tradeOffs = group.map((row) => ({
      cost: row.cost ?? Infinity,
      errors: limitedIn(row).map((metric) => upperValue(row.error?.[metric])),
    }));
    paretoFront(tradeOffs).forEach((isOnFront, index) => (group[index].pareto = isOnFront));
  }
  return rows;
}

function limitedIn({ limits }: PlannedPoint): LimitName[] {
  return LIMIT_NAMES.filter((metric) => limits[metric] !== undefined);
}

/** The plan's points, then those that earlier commands left in the folder. */
function allRows(folder: SweepFolder, plan: Plan): SweepRow[] {
  const planned = new Set(plan.points.map(({ id }) => id));
  const earlier = folder
    .recordedIds()
    .flatMap((id) => (planned.has(id) ? [] : (folder.record(id) ?? [])));
  return rowsOf(folder, plan, [...plan.points, ...earlier]).filter(
    ({ id, file }) => file || planned.has(id),
  );
}

/** Writes the tables, and again if another shard finished a point meanwhile, whose tables ours may have replaced. */
export function merge(folder: SweepFolder, plan: Plan): SweepRow[] {
  let rows = allRows(folder, plan);
  for (let attempt = 0; attempt < 5; attempt++) {
    const tables = { points: rows, front: rows.filter(({ pareto }) => pareto) };
    for (const [name, points] of Object.entries(tables)) {
      save(folder.pathOf(`${name}.json`), jsonText({ ...FORMAT, points }));
      save(folder.pathOf(`${name}.csv`), csvOf(points));
    }
    rows = allRows(folder, plan);
    if (JSON.stringify(rows) === JSON.stringify(tables.points)) break;
  }
  return rows;
}

const LEADING = [
  "circuit",
  "seed",
  "status",
  "pareto",
  "file",
  "area",
  "power",
  "delay",
  "gates",
  "depth",
] as const;

function csvOf(rows: SweepRow[]): string {
  const fields = [
    ...LEADING,
    ...LIMIT_NAMES.flatMap((metric) => [`${metric}_limit`, metric, `${metric}_status`]),
    "seconds",
    "message",
  ];
  const data = rows.map((row) => [
    ...LEADING.map((name) => (row as unknown as Record<string, unknown>)[name]),
    ...LIMIT_NAMES.flatMap((metric) => {
      const { value, status, bound } = row.error?.[metric] ?? {};
      return [row.limits[metric], value, bound ? `${status} ${bound} bound` : status];
    }),
    row.seconds,
    row.message,
  ]);
  return `${Papa.unparse([fields, ...data], { newline: "\n", escapeFormulae: true })}\n`;
}
