// Runs a plan's points one after another, each in a worker so that none can take the rest down.
import type { ApproximateProgress } from "../../../common/approximation";
import { approximateTask } from "../approximate/approximate";
import { requestFor } from "../approximate/options";
import type { SourceRequest } from "../approximate/request";
import { loadSource } from "../formats/files";
import { FORMATS } from "../formats/formats";
import type { Opened } from "../load/open";
import { outputRange } from "../netlist/words";
import { budgetToState, deliveredBytes, deliveredText, resultOf } from "../rewrite/deliver";
import { Cancelled, InputError, WorkerStopped } from "../runtime/errors";
import { Job } from "../runtime/job";
import { pool } from "../runtime/pool";
import { OBJECTIVES } from "../search/objectives";
import { isOpen } from "./earlier-results";
import { pointDeadline } from "./explore";
import { sha256 } from "./fingerprint";
import type { PointRecord, SweepFolder } from "./folder";
import { isWithin } from "./neighbours";
import type { PointValues } from "./options";
import { circuitsOf, type Plan, type PlannedCircuit, type PlannedPoint } from "./plan";
import { openPlanned, type Reopened, valuesOf } from "./planning";
import { exclusively } from "./sharing";

/** A circuit, and the request that all of its points share. */
interface Subject extends Reopened {
  request: Omit<SourceRequest, "limits">;
}

export interface RunOptions {
  jobs?: number;
  onStage(stage: string): void;
  onOpened(opened: Opened): void;
}

export interface RunProgress extends Partial<ApproximateProgress> {
  point: PlannedPoint;
  /** Of the points that this run has to do. */
  finished: number;
  total: number;
}

const MOST_STARTS = 2;

export function unfinished(
  folder: SweepFolder,
  plan: Plan,
  points: PlannedPoint[],
): PlannedPoint[] {
  const circuits = circuitsOf(plan);
  return points.filter(({ id, circuit }) => isOpen(folder.record(id), circuits(circuit)));
}

/** Does those of `points` that are not done. Only a folder that cannot be written stops it. */
export async function runPoints(
  folder: SweepFolder,
  plan: Plan,
  points: PlannedPoint[],
  options: RunOptions,
  job: Job<RunProgress>,
): Promise<void> {
  const waiting = unfinished(folder, plan, points);
  if (waiting.length === 0) return;
  folder.checkBase(plan);
  const values = valuesOf(folder, plan);
  const open = async (planned: PlannedCircuit): Promise<Subject> => {
    const reopened = await openPlanned(folder, plan, planned, job.reporting(options.onStage));
    const { opened } = reopened;
    options.onOpened(opened);
    return { ...reopened, request: { ...requestFor(opened, values), jobs: options.jobs } };
  };
  let finished = 0;
  for (const planned of plan.circuits) {
    let subject: Promise<Subject> | undefined;
    for (const point of waiting.filter(({ circuit }) => circuit === planned.name)) {
      if (job.stopped) return;
      const progress = { point, finished, total: waiting.length };
      const left = waiting.length - finished++;
      if (!isOpen(folder.record(point.id), planned)) continue;
      job.report(progress);
      const record = { ...point, fingerprint: planned.fingerprint };
      const started = Date.now();
      let attempt: Attempt;
      try {
        const { opened, checkInputs, request: shared } = await (subject ??= open(planned));
        const seeds = startsFor(folder, plan, record, opened, !values.independent);
        const request = { ...shared, limits: point.limits, seed: point.seed, seeds };
        const pointJob = new Job<ApproximateProgress>(
          () => job.cancelled,
          (step) => job.report({ ...progress, ...step }),
          pointDeadline(job.deadline, left, plan.secondsEach),
        );
        attempt = await attemptPoint(folder, point, opened, request, values, pointJob);
        checkInputs();
      } catch (error) {
        if (job.cancelled) return;
        attempt = failureOf(error as Error);
      }
      const { netlist, ...outcome } = attempt;
      const seconds = (Date.now() - started) / 1000;
      await exclusively(folder, point.id, () => {
        // Another process may have finished the point meanwhile.
        const earlier = folder.record(point.id);
        if (!isOpen(earlier, planned)) return;
        // An interrupted result outlives a failed attempt to better it.
        if (outcome.result || !earlier?.result || earlier.fingerprint !== planned.fingerprint)
          folder.commit({ ...record, seconds, ...outcome }, netlist);
      });
    }
  }
}

type Attempt = Pick<PointRecord, "status" | "message" | "result"> & { netlist?: Buffer };

function failureOf(error: Error): Attempt {
  if (error instanceof Cancelled)
    return { status: "undecided", message: "The time ran out before there was a result." };
  const isExpected = error instanceof InputError || error instanceof WorkerStopped;
  return { status: "failed", message: `${isExpected ? "" : "Internal error: "}${error.message}` };
}

async function attemptPoint(
  folder: SweepFolder,
  { id }: PlannedPoint,
  opened: Opened,
  request: SourceRequest,
  { record }: PointValues,
  job: Job<ApproximateProgress>,
): Promise<Attempt> {
  const found = await pool.run(approximateTask, request, job);
  const status = job.cancelled ? "interrupted" : "done";
  if (found.outcome === "undecided")
    return { status: "undecided", message: "No result passed its last check in the time." };
  const { circuit, encoding } = opened;
  const file = id + FORMATS[circuit.format].endings[0];
  const destination = {
    file: folder.pathOf(file),
    budget: budgetToState(circuit, found.directives, record),
    standsAlone: true,
  };
  const netlist = deliveredBytes(resultOf(opened, found.text), destination, encoding);
  const cost = OBJECTIVES[found.objective].of(found.after);
  const figures = { ...found, text: undefined, directives: undefined };
  return { status, netlist, result: { file, sha256: sha256(netlist), cost, ...figures } };
}

/** The best results so far, of the same circuit and seed, that keep this point's budget. */
function startsFor(
  folder: SweepFolder,
  plan: Plan,
  point: PlannedPoint & Pick<PointRecord, "fingerprint">,
  opened: Opened,
  shares: boolean,
): string[] {
  const range = outputRange(opened.circuit.netlist.words);
  const neighbours = plan.points.filter(
    (other) =>
      other.circuit === point.circuit &&
      other.seed === point.seed &&
      (shares ? isWithin(other.limits, point.limits, range) : other.id === point.id),
  );
  return neighbours
    .map(({ id }) => folder.record(id))
    .flatMap((record) => (record?.fingerprint === point.fingerprint && record.result) || [])
    .filter(({ outcome }) => outcome === "smaller")
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MOST_STARTS)
    .map(({ file }) => {
      const stored = { ...resultOf(opened), ...loadSource(folder.pathOf(file)) };
      return deliveredText(stored, { file: opened.circuit.source.path });
    });
}
