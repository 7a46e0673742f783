// Runs a plan's points one after another, each in a worker of its own so that none can take the rest down.
import path from "node:path";
import type { ApproximateProgress } from "../../../common/approximation";
import { approximateTask } from "../approximate/approximate";
import type { ApproximateRequest } from "../approximate/request";
import type { Circuit } from "../formats/circuit";
import { encode, type Encoding } from "../formats/encoding";
import { loadSource } from "../formats/files";
import { outputRange } from "../netlist/words";
import { Cancelled, InputError, WorkerStopped } from "../runtime/errors";
import { Job } from "../runtime/job";
import { runInWorker } from "../runtime/workers";
import { sha256 } from "./fingerprint";
import type { PointRecord, SweepFolder } from "./folder";
import { isWithin } from "./neighbours";
import type { Plan, PlannedCircuit, PlannedPoint } from "./plan";
import { relocated, withLibrariesFrom } from "./relocate";
import { pointDeadline } from "./sweep";

/** A circuit, and the request that all of its points share. */
export interface Subject {
  circuit: Circuit;
  encoding: Encoding;
  request: Omit<ApproximateRequest, "limits">;
}

export interface RunOptions {
  open(circuit: PlannedCircuit): Promise<Subject>;
  /** Whether a point may start from the results of tighter budgets. */
  shares: boolean;
  /** Whether each netlist states its reference and budget. */
  statesBudget: boolean;
}

export interface RunProgress extends Partial<ApproximateProgress> {
  point: PlannedPoint;
  /** Of the points that this run has to do. */
  finished: number;
  total: number;
}

const MOST_STARTS = 2;

export function unfinished(folder: SweepFolder, points: PlannedPoint[]): PlannedPoint[] {
  return points.filter(({ id }) => {
    const record = folder.record(id);
    return record?.status !== "done" && !record?.isEdited;
  });
}

/** Does those of `points` that are not done. Only a folder that cannot be written stops it. */
export async function runPoints(
  folder: SweepFolder,
  plan: Plan,
  points: PlannedPoint[],
  options: RunOptions,
  job: Job<RunProgress>,
): Promise<void> {
  const waiting = unfinished(folder, points);
  let finished = 0;
  for (const planned of plan.circuits) {
    let opened: Promise<Subject> | undefined;
    for (const point of waiting.filter(({ circuit }) => circuit === planned.name)) {
      if (job.stopped) return;
      const progress = { point, finished, total: waiting.length };
      const left = waiting.length - finished++;
      if (unfinished(folder, [point]).length === 0) continue;
      job.report(progress);
      const started = Date.now();
      let attempt: Attempt;
      try {
        const subject = await (opened ??= options.open(planned));
        const seeds = startsFor(folder, plan, point, subject.circuit, options.shares);
        const request = { ...subject.request, limits: point.limits, seed: point.seed, seeds };
        const pointJob = new Job<ApproximateProgress>(
          () => job.cancelled,
          (step) => job.report({ ...progress, ...step }),
          pointDeadline(job.deadline, left, plan.secondsEach),
        );
        attempt = await attemptPoint(folder, point, subject, request, options, pointJob);
      } catch (error) {
        if (job.cancelled) return;
        attempt = failureOf(error as Error);
      }
      const { netlist, ...outcome } = attempt;
      const seconds = (Date.now() - started) / 1000;
      // An interrupted result outlives a failed attempt to better it.
      if (outcome.result || !folder.record(point.id)?.result)
        folder.commit({ ...point, fingerprint: planned.fingerprint, seconds, ...outcome }, netlist);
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
  { circuit, encoding }: Subject,
  request: ApproximateRequest,
  { statesBudget }: RunOptions,
  job: Job<ApproximateProgress>,
): Promise<Attempt> {
  const found = await runInWorker(approximateTask, request, job);
  const status = job.cancelled ? "interrupted" : "done";
  if (found.outcome === "undecided")
    return { status: "undecided", message: "No result passed its last check in the time." };
  const file = `${id}.${circuit.format === "blif" ? "blif" : "v"}`;
  const text = await relocated(
    folder.pathOf(file),
    circuit,
    found,
    request.read ?? {},
    statesBudget,
  );
  const netlist = encode(text, encoding);
  const { area, power, delay } = found.after;
  const cost = found.objective === "product" ? area * power * delay : found.after[found.objective];
  const figures = { ...found, text: undefined, directives: undefined };
  return { status, netlist, result: { file, sha256: sha256(netlist), cost, ...figures } };
}

/** The best results so far, of the same circuit and seed, that keep this point's budget. */
function startsFor(
  folder: SweepFolder,
  plan: Plan,
  point: PlannedPoint,
  circuit: Circuit,
  shares: boolean,
): string[] {
  const range = outputRange(circuit.netlist.words);
  const neighbours = plan.points.filter(
    (other) =>
      other.circuit === point.circuit &&
      other.seed === point.seed &&
      (shares ? isWithin(other.limits, point.limits, range) : other.id === point.id),
  );
  return neighbours
    .flatMap(({ id }) => folder.record(id)?.result ?? [])
    .filter(({ outcome }) => outcome === "smaller")
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MOST_STARTS)
    .map(({ file }) =>
      withLibrariesFrom(
        path.dirname(circuit.source.path),
        circuit,
        loadSource(folder.pathOf(file)).text,
      ),
    );
}
