// A sweep's folder; docs/sweeps.md describes the format. Any number of processes may share one.
import fs from "node:fs";
import path from "node:path";
import type { Approximation } from "../../../common/approximation";
import { loadSource, readBytes } from "../formats/files";
import { TEXT_FORMATS } from "../formats/formats";
import { identityOf, isFolder, makeFolder, remove, save } from "../formats/save";
import { describeFileError, InputError } from "../runtime/errors";
import { sha256 } from "./fingerprint";
import type { Plan, PlannedPoint } from "./plan";

export const FORMAT = { format: "inexact-sweep", version: 1 } as const;
export const TABLES = ["front.csv", "front.json", "points.csv", "points.json"];
const STATUSES = ["done", "interrupted", "undecided", "failed"] as const;

export interface PointResult extends Omit<Approximation, "text" | "directives"> {
  /** The netlist's name in the folder, and the hash of its bytes. */
  file: string;
  sha256: string;
  /** What the search minimised. */
  cost: number;
}

export interface PointRecord extends PlannedPoint {
  fingerprint: string;
  /** Only `done` is finished. `interrupted` has a result that keeps its budget, from a search cut short. */
  status: (typeof STATUSES)[number];
  message?: string;
  seconds: number;
  result?: PointResult;
  /** Set on reading, where the netlist is not the one that was measured. It is then the user's. */
  isEdited?: boolean;
}

export const jsonText = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

export class SweepFolder {
  readonly root: string;

  constructor(private readonly given: string) {
    this.root = path.resolve(given);
  }

  pathOf(...names: string[]): string {
    return path.join(this.root, ...names);
  }

  /** A file's path as the user would write it. */
  shown(...names: string[]): string {
    return path.join(this.given, ...names);
  }

  /** Fails if a later release made the folder. Returns its plan, unchecked. */
  checkVersion(): Stored | undefined {
    const file = this.pathOf("sweep.json");
    const stored = fs.existsSync(file) ? parsed(loadSource(file).text) : undefined;
    if (stored?.format !== FORMAT.format || !(Number(stored.version) > FORMAT.version))
      return stored;
    throw new InputError(
      `${this.given} has version ${stored.version} of the sweep format, and this release reads version ${FORMAT.version}. Update Inexact.`,
    );
  }

  /** Undefined if there is no sweep here. */
  readPlan(): Plan | undefined {
    if (!fs.existsSync(this.pathOf("sweep.json"))) return undefined;
    const stored = this.checkVersion();
    if (stored?.format === FORMAT.format && isPlan(stored)) return stored;
    throw new InputError(
      `${this.shown("sweep.json")} is damaged, or is not a sweep's plan. Move it away, and give the whole command again.`,
    );
  }

  /** Fails if the folder is no sweep's, and holds files that these points would replace. */
  checkVacant(points: PlannedPoint[]): void {
    const taken = resultNames(points).find((name) => fs.existsSync(this.pathOf(name)));
    // In this order, because another shard may be making the folder, and writes the plan first.
    const isSweep = this.readPlan() || points.some(({ id }) => this.record(id));
    if (taken && !isSweep) {
      throw new InputError(
        `${this.shown(taken)} exists, and no sweep wrote it. Give another folder, or --force to replace it.`,
      );
    }
  }

  /** Fails if a file that the sweep would write for these points is one that it reads. */
  checkSpared(inputs: string[], points: PlannedPoint[]): void {
    const identities = new Set(inputs.flatMap((input) => identityOf(input) ?? []));
    const written = [
      "sweep.json",
      ...resultNames(points),
      ...points.map(({ id }) => path.join("points", `${id}.json`)),
      ...["sweep.sh", "merge.sh", "jobs.json"].map((name) => path.join("slurm", name)),
    ];
    const lost = written.find((name) => identities.has(identityOf(this.pathOf(name)) ?? ""));
    if (lost)
      throw new InputError(
        `${this.shown(lost)} is an input of the sweep, which would write over it. Give another folder.`,
      );
  }

  makeFolder(name: string): void {
    makeFolder(this.pathOf(name), this.shown(name));
  }

  /** Keeps the folder that the command runs in with the plan, so that it can resume from anywhere. */
  writePlan(plan: Omit<Plan, "base">): Plan {
    this.makeFolder("points");
    const base = path.relative(fs.realpathSync(this.root), ".").replaceAll(path.sep, "/") || ".";
    save(this.pathOf("sweep.json"), jsonText({ ...FORMAT, base, ...plan }));
    return { base, ...plan };
  }

  baseOf({ base }: Plan): string {
    return path.resolve(fs.realpathSync(this.root), base);
  }

  /** Fails if the folder that the plan's paths count from is gone. */
  checkBase(plan: Plan): void {
    try {
      fs.accessSync(this.baseOf(plan), fs.constants.X_OK);
    } catch (error) {
      throw new InputError(
        `Cannot resume in ${this.baseOf(plan)}: ${describeFileError(error)}. Give the whole command again.`,
      );
    }
  }

  /** Undefined unless the record is whole, and its netlist is there. */
  record(id: string): PointRecord | undefined {
    const file = this.recordPath(id);
    const record = fs.existsSync(file) ? parsed(loadSource(file).text) : undefined;
    if (!isRecord(record) || record.id !== id) return undefined;
    if (!record.result) return record;
    const netlist = this.pathOf(record.result.file);
    if (!fs.existsSync(netlist)) return undefined;
    if (sha256(readBytes(netlist)) === record.result.sha256) return record;
    const message = `${record.result.file} was changed after it was measured. Move it away, or give --force, to redo the point.`;
    return { ...record, status: "failed", message, result: undefined, isEdited: true };
  }

  namesInPoints(): string[] {
    try {
      return fs.readdirSync(this.pathOf("points"));
    } catch (error) {
      if (!isFolder(this.pathOf("points"))) return [];
      throw new InputError(`Cannot read ${this.shown("points")}: ${describeFileError(error)}.`);
    }
  }

  recordedIds(): string[] {
    return this.namesInPoints()
      .filter((name) => name.endsWith(".json"))
      .map((name) => name.slice(0, -5))
      .sort();
  }

  /** The record comes last, so a point exists wholly or not at all. */
  commit(record: PointRecord, netlist?: Buffer): void {
    this.makeFolder("points");
    if (record.result && netlist) {
      this.forget(record.id);
      save(this.pathOf(record.result.file), netlist);
    }
    save(this.recordPath(record.id), jsonText(record));
  }

  forget(id: string): void {
    remove(this.recordPath(id));
  }

  private recordPath(id: string): string {
    return this.pathOf("points", `${id}.json`);
  }
}

/** The tables, and the netlists of these points in any format. */
function resultNames(points: PlannedPoint[]): string[] {
  const endings = [...Object.values(TEXT_FORMATS).map((format) => format.endings[0]), ".sv"];
  return [...TABLES, ...points.flatMap(({ id }) => endings.map((ending) => id + ending))];
}

type Stored = Record<string, unknown>;

export function parsed(text: string): Stored | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

const isObject = (value: unknown): value is Stored => typeof value === "object" && value !== null;

/** A name that stays inside the folder. */
const isName = (value: unknown): boolean =>
  typeof value === "string" && /^[^./\\][^/\\]*$/.test(value);

function isPoint(value: unknown): value is PlannedPoint & Stored {
  return (
    isObject(value) &&
    isName(value.id) &&
    typeof value.circuit === "string" &&
    typeof value.seed === "number" &&
    isObject(value.limits) &&
    Object.values(value.limits).every((text) => typeof text === "string")
  );
}

function isPlan(value: Stored): value is Plan & Stored {
  const { base, settings, circuits, points } = value;
  if (typeof base !== "string" || !isObject(settings)) return false;
  if (!Array.isArray(circuits) || !Array.isArray(points)) return false;
  const names = new Set(
    circuits
      .filter((one) => typeof one?.file === "string" && Array.isArray(one.replaces ?? []))
      .map((one) => one.name),
  );
  return (
    names.size === circuits.length &&
    points.every((point) => isPoint(point) && names.has(point.circuit))
  );
}

function isRecord(value: unknown): value is PointRecord {
  if (!isPoint(value) || !STATUSES.some((status) => status === value.status)) return false;
  const { result } = value;
  if (result === undefined) return value.status !== "done";
  return (
    isObject(result) &&
    isName(result.file) &&
    [result.before, result.after, result.error].every(isObject)
  );
}
