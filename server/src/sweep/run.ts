// Runs a plan's points one after another, each in a worker so that none can take the rest down.
import type { ApproximateProgress } from "../../../common/approximation";
import { approximateBy, type Found } from "../approximate/by-route";
import { routeOf } from "../approximate/route";
import { loadSource } from "../formats/files";
import { FORMATS } from "../formats/formats";
import type { Reading } from "../load/forms";
import type { Opened } from "../load/open";
import { isRtl } from "../load/rtl-file";
import { outputRange } from "../netlist/words";
import { budgetToState, deliveredBytes, deliveredText, resultOf } from "../rewrite/deliver";
import { asFile, editOf, placementOf } from "../rewrite/design/deliver";
import { Cancelled, InputError, WorkerStopped } from "../runtime/errors";
import { Job } from "../runtime/job";
import { OBJECTIVES } from "../search/objectives";
import { isOpen } from "./earlier-results";
import { pointDeadline } from "./explore";
import { sha256 } from "./fingerprint";
import type { PointRecord, SweepFolder } from "./folder";
import { isWithin } from "./neighbours";
import { circuitsOf, type Plan, type PlannedCircuit, type PlannedPoint } from "./plan";
import { openPlanned, type Reopened, valuesOf } from "./planning";
import { exclusively } from "./sharing";

export interface RunOptions {
  jobs?: number;
  /** Is told of each circuit as it is opened, and of what Yosys does with it. */
  onReading(news: Reading): void;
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
  const reading = job.reporting(options.onReading);
  const open = async (planned: PlannedCircuit): Promise<Reopened> => {
    const reopened = await openPlanned(folder, plan, planned, reading);
    if (!isRtl(reopened.subject)) options.onReading(reopened.subject);
    return reopened;
  };
  let finished = 0;
  for (const planned of plan.circuits) {
    let reopened: Promise<Reopened> | undefined;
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
        const { subject, checkInputs } = await (reopened ??= open(planned));
        const oneCycle = values.oneCycle || !planned.asWords;
        const own = { ...values, oneCycle, seed: point.seed, jobs: options.jobs };
        const asked = { values: own, limits: point.limits };
        const route = await routeOf(subject, asked, reading);
        const seeds = (opened: Opened): string[] =>
          startsFor(folder, plan, record, opened, !values.independent);
        const pointJob = new Job<ApproximateProgress>(
          () => job.cancelled,
          (step) => job.report({ ...progress, ...step }),
          pointDeadline(job.deadline, left, plan.secondsEach),
        );
        const found = await approximateBy(route, asked, pointJob, seeds);
        attempt = attemptOf(folder, point, found, values.record, job.cancelled);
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

/** Each result is one file that needs no other Verilog. */
function attemptOf(
  folder: SweepFolder,
  { id }: PlannedPoint,
  { result, from, inputs }: Found,
  isRecorded: boolean | undefined,
  isInterrupted: boolean,
): Attempt {
  if (result.outcome === "undecided") {
    const cause = result.design ? `. ${result.notes.join(" ")}` : " in the time.";
    return { status: "undecided", message: `No result passed its last check${cause}` };
  }
  const budget = budgetToState(from.circuit, result.directives, isRecorded);
  let [file, netlist] = [id, Buffer.alloc(0) as Buffer];
  if (isRtl(from)) {
    const edit = editOf(from, result, budget, inputs);
    file += placementOf(edit).ending;
    netlist = asFile(edit, folder.pathOf(file), true).bytes;
  } else {
    file += FORMATS[from.circuit.format].endings[0];
    const destination = { file: folder.pathOf(file), budget, standsAlone: true };
    netlist = deliveredBytes(resultOf(from, result.text), destination, from.encoding);
  }
  const cost = OBJECTIVES[result.objective].of(result.after);
  const design = result.design && { ...result.design, files: [] };
  const figures = { ...result, text: undefined, directives: undefined, design };
  const status = isInterrupted ? "interrupted" : "done";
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
    .filter(({ outcome, design }) => outcome === "smaller" && !design)
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MOST_STARTS)
    .map(({ file }) => {
      const stored = { ...resultOf(opened), ...loadSource(folder.pathOf(file)) };
      return deliveredText(stored, { file: opened.circuit.source.path });
    });
}
