import type { Submission, SweepResult, SweepStep } from "../../../common/results";
import type { Reading } from "../load/forms";
import { assetPath } from "../runtime/assets";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { checkOptions, type Given, pick, type Values } from "../runtime/options";
import { adopted, checkUnchanged } from "../sweep/earlier-results";
import { SweepFolder } from "../sweep/folder";
import { merge, rowsOf } from "../sweep/front";
import { PLAN_OPTIONS, POINT_OPTIONS, RUN_OPTIONS, SLURM_OPTIONS } from "../sweep/options";
import { type Plan, shardOf } from "../sweep/plan";
import { makePlan } from "../sweep/planning";
import { runPoints } from "../sweep/run";
import { splitOptions } from "../sweep/sbatch-options";
import { occupying } from "../sweep/sharing";
import { activeSubmission, type SlurmOptions, submit, waitFor } from "../sweep/slurm";
import { checkMethodOptions } from "./approximate";
import { type Caller, jobOf, spell } from "./caller";
import { readingJob } from "./open";

export const SWEEP_OPTIONS = { ...PLAN_OPTIONS, ...POINT_OPTIONS, ...RUN_OPTIONS };
type Options = Values<typeof SWEEP_OPTIONS>;

/**
 * Approximates circuits under many budgets, into a folder. With no files, the folder's sweep
 * resumes. `program` is the command line that Slurm's tasks run.
 */
export async function sweep(
  files: string[],
  given: Given<typeof SWEEP_OPTIONS>,
  caller: Caller<SweepStep>,
  program = assetPath("cli.js"),
): Promise<SweepResult> {
  const options = checkOptions(SWEEP_OPTIONS, given, caller.spell);
  const { output, force, slurm, detach } = options;
  if (!slurm && Object.values(pick(SLURM_OPTIONS, options)).some(Boolean))
    throw new InputError("--sbatch, --slurm-tasks, --slurm-running and --detach need --slurm.");
  const sbatch = splitOptions(options.sbatch ?? []);
  const folder = new SweepFolder(output);
  const stated = (Object.keys(given) as (keyof Options)[]).filter(
    (name) => given[name] !== undefined,
  );
  const settings = Object.fromEntries(
    stated.filter((name) => name in POINT_OPTIONS).map((name) => [name, options[name]]),
  );
  // Options that do not go together should stop the command, and not fail every point.
  if (files.length > 0) checkMethodOptions(given, caller);
  const job = jobOf(caller, options.seconds);
  const reading = job.reporting((news: Reading) => "stage" in news && caller.onReading?.(news));
  const planned =
    files.length > 0 ? await makePlan(folder, files, options, settings, reading) : undefined;
  job.report({ kind: "started" });
  const earlier = slurm ? await activeSubmission(folder) : undefined;
  if (earlier && detach)
    throw new InputError(
      `Slurm job ${earlier.array} is still at work in ${output}. Leave out --detach to wait for it.`,
    );
  if (earlier) await awaitSlurm(folder, earlier, job);

  const stray = planned ? undefined : stated.find((name) => !(name in RUN_OPTIONS));
  const fresh = job.cancelled ? undefined : planned;
  const cluster = slurmOptionsOf(options, sbatch, program);
  const run = (plan: Plan): Promise<SweepResult> =>
    carryOut(folder, plan, options, cluster, caller, job);
  if (!fresh) {
    const plan = resume(folder, stray && spell(caller, stray));
    return occupying(folder, plan.circuits, () => run(plan));
  }
  if (force) folder.checkVersion();
  else folder.checkVacant(fresh.points);
  return occupying(folder, fresh.circuits, () =>
    run(folder.writePlan(adopted(folder, fresh, force))),
  );
}

async function carryOut(
  folder: SweepFolder,
  plan: Plan,
  options: Options,
  cluster: SlurmOptions,
  caller: Caller<SweepStep>,
  job: Job<SweepStep>,
): Promise<SweepResult> {
  const { output, force, shard, slurm, detach } = options;
  const points = shard ? shardOf(plan.points, shard) : plan.points;
  if (force && !job.cancelled) for (const { id } of points) folder.forget(id);
  if (!options.merge) checkUnchanged(folder, plan, points);
  if (slurm) {
    const submission = job.cancelled ? undefined : await submit(folder, plan, cluster);
    if (submission && detach) return { folder: output, rows: [], slurm: submission };
    if (submission) await awaitSlurm(folder, submission, job);
  } else if (!options.merge) {
    await runPoints(
      folder,
      { ...plan, secondsEach: options.secondsEach ?? plan.secondsEach },
      points,
      { jobs: options.jobs, onReading: readingJob(caller).report },
      job.reporting(({ point, ...progress }) =>
        job.report({ kind: "point", id: point.id, ...progress }),
      ),
    );
  }

  const asked = new Set(points.map(({ id }) => id));
  const rows = (options.front ? merge(folder, plan) : rowsOf(folder, plan, points))
    .filter(({ id }) => options.merge || asked.has(id))
    .map((row) => ({ ...row, file: row.file && folder.shown(row.file) }));
  return { folder: output, rows };
}

function resume(folder: SweepFolder, strayFlag: string | undefined): Plan {
  const plan = folder.readPlan();
  if (!plan)
    throw new InputError(`Give the files to sweep: ${folder.shown(".")} holds no sweep to resume.`);
  if (strayFlag)
    throw new InputError(
      `A sweep resumes with the flags that it had. To change ${strayFlag}, give the files too.`,
    );
  return plan;
}

function slurmOptionsOf(options: Options, sbatch: string[], program: string): SlurmOptions {
  const passed = {
    "--time": options.seconds,
    "--time-each": options.secondsEach,
    "--jobs": options.jobs,
  };
  return {
    command: [process.execPath, program, "sweep"],
    taskArguments: Object.entries(passed).flatMap(([flag, value]) =>
      value === undefined ? [] : [flag, String(value)],
    ),
    sbatch,
    tasks: options.slurmTasks,
    running: options.slurmRunning,
  };
}

async function awaitSlurm(
  folder: SweepFolder,
  submission: Submission,
  job: Job<SweepStep>,
): Promise<void> {
  job.report({ kind: "submitted", array: submission.array, logs: folder.shown("slurm") });
  const tell = (): void => job.report({ kind: "waiting", recorded: folder.recordedIds().length });
  await waitFor(submission, new Job(() => job.cancelled, tell));
}
