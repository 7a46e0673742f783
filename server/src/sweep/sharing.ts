// How processes that share a sweep's folder keep out of each other's way. Any may be killed.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import { setTimeout } from "node:timers/promises";
import { patiently } from "../../../common/patiently";
import { discard, remove, save } from "../formats/save";
import { describeFileError, InputError } from "../runtime/errors";
import { sha256 } from "./fingerprint";
import { parsed, type SweepFolder } from "./folder";
import type { PlannedCircuit } from "./plan";

/** A lock is held for a few writes. One that stays this long has lost its process. */
const LOCK_MS = { poll: 10, abandoned: 10_000 };
/** A running sweep touches its mark. Another machine can tell no other way that it has died. */
const MARK_MS = { touch: 15_000, abandoned: 120_000 };

/** Runs `action` while no other process runs one under the same name. */
export async function exclusively(
  folder: SweepFolder,
  name: string,
  action: () => void,
): Promise<void> {
  const lock = folder.pathOf("points", `.${name}.lock`);
  folder.makeFolder("points");
  // By our own clock, since a network disk's may differ.
  for (let [seen, since] = [NaN, 0]; !tryToCreate(lock, folder); await setTimeout(LOCK_MS.poll)) {
    const made = fs.lstatSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? NaN;
    if (made !== seen) [seen, since] = [made, performance.now()];
    else if (performance.now() - since > LOCK_MS.abandoned) remove(lock);
  }
  try {
    action();
  } finally {
    discard(lock);
  }
}

function tryToCreate(lock: string, folder: SweepFolder): boolean {
  try {
    // Windows refuses the name for a moment after its last holder has removed it.
    patiently(() => fs.closeSync(fs.openSync(lock, "wx")));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw new InputError(`Cannot write in ${folder.shown("points")}: ${describeFileError(error)}.`);
  }
}

interface Mark {
  host: string;
  pid: number;
  /** By the circuit's name. */
  fingerprints: Record<string, string>;
}

/**
 * Runs `work` with the folder marked as in use for these circuits. Fails if a running sweep has one
 * of them with another fingerprint, since the two would replace each other's plan and points.
 */
export async function occupying<Result>(
  folder: SweepFolder,
  circuits: PlannedCircuit[],
  work: () => Promise<Result>,
): Promise<Result> {
  const fingerprints = Object.fromEntries(circuits.map((one) => [one.name, one.fingerprint]));
  // The many shards of one sweep know each other by this, and need not read each other's marks.
  const kin = `.running-${sha256(JSON.stringify(fingerprints)).slice(0, 16)}-`;
  const file = folder.pathOf("points", kin + randomUUID());
  const rivals = (): string[] =>
    folder.namesInPoints().filter((name) => name.startsWith(".running-") && !name.startsWith(kin));
  await exclusively(folder, "start", () => {
    for (const name of rivals()) refuseRival(folder, folder.pathOf("points", name), circuits);
    const mark: Mark = { host: os.hostname(), pid: process.pid, fingerprints };
    save(file, JSON.stringify(mark));
  });
  const touch = (): void => fs.utimes(file, new Date(), new Date(), () => {});
  const touching = setInterval(touch, MARK_MS.touch).unref();
  try {
    return await work();
  } finally {
    clearInterval(touching);
    discard(file);
  }
}

function refuseRival(folder: SweepFolder, file: string, circuits: PlannedCircuit[]): void {
  const mark = liveMark(file);
  if (!mark) return discard(file);
  const theirs = new Map(Object.entries(mark.fingerprints));
  const contested = circuits.find(
    ({ name, fingerprint }) => (theirs.get(name) ?? fingerprint) !== fingerprint,
  );
  if (contested)
    throw new InputError(
      `Process ${mark.pid} on ${mark.host} is making results in ${folder.shown(".")} for another version of ${contested.file}, or for other flags. Give another folder, or --force to redo them once it has ended.`,
    );
}

function liveMark(file: string): Mark | undefined {
  try {
    const mark = parsed(fs.readFileSync(file, "utf8")) as Mark | undefined;
    if (!mark?.fingerprints || Date.now() - fs.statSync(file).mtimeMs > MARK_MS.abandoned)
      return undefined;
    return mark.host !== os.hostname() || isRunning(mark.pid) ? mark : undefined;
  } catch {
    // Its sweep has just ended.
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
