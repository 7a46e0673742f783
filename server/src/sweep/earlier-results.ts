// Which of the results in a folder a plan may replace.
import { InputError } from "../runtime/errors";
import type { PointRecord, SweepFolder } from "./folder";
import { circuitsOf, type Plan, type PlannedCircuit, type PlannedPoint } from "./plan";

type NewPlan = Omit<Plan, "base">;

/** Whether a record holds a result of another text, or other flags, that nobody has given up. */
export function isForeign(record: PointRecord, { fingerprint, replaces }: PlannedCircuit): boolean {
  return (
    Boolean(record.result ?? record.isEdited) &&
    record.fingerprint !== fingerprint &&
    !replaces?.includes(record.fingerprint)
  );
}

/** Whether the point of this record is still to be done. */
export function isOpen(record: PointRecord | undefined, circuit: PlannedCircuit): boolean {
  if (!record) return true;
  if (record.isEdited || isForeign(record, circuit)) return false;
  return record.status !== "done" || record.fingerprint !== circuit.fingerprint;
}

/** Fails if the folder holds results that these points would replace, or pass off as their own. */
export function checkUnchanged(folder: SweepFolder, plan: NewPlan, points: PlannedPoint[]): void {
  const circuits = circuitsOf(plan);
  for (const point of points) {
    const [record, circuit] = [folder.record(point.id), circuits(point.circuit)];
    if (record && isForeign(record, circuit)) {
      throw new InputError(
        `${folder.shown(".")} holds results for another version of ${circuit.file}, or for other flags. Give another folder, or --force to redo them.`,
      );
    }
  }
}

/**
 * A new plan as the folder is to keep it. `force` gives up the other results of all its points, also
 * those that this run will not reach, so that any later run can finish the sweep.
 */
export function adopted(folder: SweepFolder, plan: NewPlan, force: boolean | undefined): NewPlan {
  const stored = force ? undefined : folder.readPlan();
  const before = new Map(stored?.circuits.map((circuit) => [circuit.name, circuit]));
  const circuits = plan.circuits.map((circuit): PlannedCircuit => {
    const earlier = before.get(circuit.name);
    const replaces = earlier?.fingerprint === circuit.fingerprint ? earlier.replaces : undefined;
    return { ...circuit, replaces };
  });
  const circuitOf = circuitsOf({ circuits });
  for (const point of force ? plan.points : []) {
    const [record, circuit] = [folder.record(point.id), circuitOf(point.circuit)];
    if (record && isForeign(record, circuit)) (circuit.replaces ??= []).push(record.fingerprint);
  }
  checkUnchanged(folder, { ...plan, circuits }, plan.points);
  return { ...plan, circuits };
}
