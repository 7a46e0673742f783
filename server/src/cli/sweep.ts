import type { Command } from "commander";
import { figureText } from "../../../common/figures";
import { table } from "../../../common/table";
import { describeFileError } from "../formats/files";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { SweepFolder } from "../sweep/folder";
import { limitedIn, merge, type Row, rowsOf } from "../sweep/front";
import { type Plan, type PlannedPoint, shardOf } from "../sweep/plan";
import { runPoints, type RunProgress, unfinished } from "../sweep/run";
import { activeSubmission, splitOptions, type Submission, submit, waitFor } from "../sweep/slurm";
import { commandJob, Exit } from "./options";
import { examples, printable, printResult } from "./output";
import {
  planningFlag,
  type Settings,
  settingsOf,
  SLURM_FLAGS,
  type SweepFlags,
  withSweepFlags,
} from "./sweep-flags";
import { checkUnchanged, makePlan, openSubject } from "./sweep-plan";

export function addSweep(program: Command): void {
  withSweepFlags(program.command("sweep"))
    .description("approximate circuits under many budgets, and write the Pareto front")
    .argument("[files...]", "without any, the sweep in the folder resumes")
    .addHelpText(
      "after",
      examples(
        ["Three budgets", "sweep examples/multiplier6.blif --wce 8,32,1% -o front"],
        [
          "A range of mean errors, in 30 s",
          "sweep examples/adder16.v --metric med --time 30 -o front",
        ],
        ["Resume after a kill", "sweep -o front"],
        ["On a cluster", "sweep *.blif --seeds 1-5 --slurm --sbatch '-p short -c 4' -o front"],
      ),
    )
    .action(sweep);
}

async function sweep(files: string[], flags: SweepFlags, command: Command): Promise<void> {
  if (!flags.slurm && SLURM_FLAGS.some((name) => flags[name]))
    throw new InputError("--sbatch, --slurm-tasks, --slurm-running and --detach need --slurm.");
  const sbatch = splitOptions(flags.sbatch ?? []);
  const folder = new SweepFolder(flags.output);
  const planned = files.length > 0 ? await makePlan(files, flags, settingsOf(command)) : undefined;
  const job = commandJob(flags);
  const earlier = flags.slurm ? await activeSubmission(folder) : undefined;
  if (earlier && flags.detach)
    throw new InputError(
      `Slurm job ${earlier.array} is still at work in ${flags.output}. Leave out --detach to wait for it.`,
    );
  if (earlier) await awaitSlurm(folder, earlier, job);
  const plan =
    planned && !job.cancelled
      ? adopt(folder, planned, flags)
      : resume(folder, planned ? undefined : planningFlag(command));
  const points = flags.shard ? shardOf(plan.points, flags.shard) : plan.points;
  if (flags.force && !job.cancelled) for (const { id } of points) folder.forget(id);
  if (flags.slurm) {
    const submission = job.cancelled ? undefined : await submitPoints(folder, plan, flags, sbatch);
    if (submission && flags.detach) {
      return printResult(flags.json, { folder: flags.output, slurm: submission }, () => [
        `Submitted Slurm job ${submission.array}. Job ${submission.merge} writes ${folder.shown("front.csv")} after it.`,
      ]);
    }
    if (submission) await awaitSlurm(folder, submission, job);
  } else if (!flags.merge) await runHere(folder, plan, points, flags, job);
  const asked = new Set(points.map(({ id }) => id));
  const rows = flags.front ? merge(folder, plan) : rowsOf(folder, plan, points);
  report(folder, flags.merge ? rows : rows.filter(({ id }) => asked.has(id)), flags);
}

function adopt(folder: SweepFolder, plan: Omit<Plan, "base">, { force }: SweepFlags): Plan {
  if (force) folder.checkVersion();
  else {
    folder.checkVacant(plan.points);
    checkUnchanged(folder, plan);
  }
  return folder.writePlan(plan);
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

async function runHere(
  folder: SweepFolder,
  plan: Plan,
  points: PlannedPoint[],
  flags: SweepFlags,
  job: Job,
): Promise<void> {
  if (unfinished(folder, points).length === 0) return;
  try {
    process.chdir(folder.baseOf(plan));
  } catch (error) {
    throw new InputError(
      `Cannot resume in ${folder.baseOf(plan)}: ${describeFileError(error)}. Give the whole command again.`,
    );
  }
  const settings = plan.settings as Settings;
  const show = ({ point, finished, total, area, areaUnit }: RunProgress): void =>
    showStatus(
      `${finished + 1}/${total} ${point.id}${area === undefined ? "" : `: ${area} ${areaUnit}`}`,
    );
  await runPoints(
    folder,
    { ...plan, secondsEach: flags.timeEach ?? plan.secondsEach },
    points,
    {
      open: (circuit) => openSubject(circuit, settings, flags.jobs),
      shares: !settings.independent,
      statesBudget: Boolean(settings.record),
    },
    new Job(() => job.cancelled, show, job.deadline),
  ).finally(() => showStatus(""));
}

function submitPoints(
  folder: SweepFolder,
  plan: Plan,
  flags: SweepFlags,
  sbatch: string[],
): Promise<Submission | undefined> {
  const passed = { "--time": flags.time, "--time-each": flags.timeEach, "--jobs": flags.jobs };
  return submit(folder, plan, {
    command: [process.execPath, process.argv[1], "sweep"],
    taskArguments: Object.entries(passed).flatMap(([flag, value]) =>
      Number.isFinite(value) ? [flag, String(value)] : [],
    ),
    sbatch,
    tasks: flags.slurmTasks,
    running: flags.slurmRunning,
  });
}

async function awaitSlurm(folder: SweepFolder, submission: Submission, job: Job): Promise<void> {
  console.error(
    `Waiting for Slurm job ${submission.array}; Ctrl-C cancels it. Its logs are in ${folder.shown("slurm")}.`,
  );
  const show = (): void => showStatus(`${folder.recordedIds().length} points in the folder`);
  await waitFor(submission, new Job(() => job.cancelled, show)).finally(() => showStatus(""));
}

/** One line on stderr, if that is a terminal. */
function showStatus(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, process.stderr.columns - 1)}`);
}

function report(folder: SweepFolder, rows: Row[], flags: SweepFlags): void {
  const shown = rows.map((row) => ({ ...row, file: row.file && folder.shown(row.file) }));
  const failed = shown.filter(({ status }) => status === "failed");
  const open = shown.filter(({ status }) => status !== "failed" && status !== "done");
  for (const { id, message } of failed) console.error(printable(`${id} failed: ${message}`));
  process.exitCode =
    failed.length > 0 ? Exit.CheckFailed : open.length > 0 ? Exit.Undecided : Exit.Done;
  const result = {
    folder: flags.output,
    points: shown.filter(({ file }) => file),
    failed,
    unfinished: open,
  };
  printResult(flags.json, result, () => [
    ...table(
      [
        ["circuit", "budget", "seed", "area", "power", "delay", "error", "front"],
        ...rows.map(cellsOf),
      ],
      [2, 3, 4, 5],
    ),
    "",
    `${rows.length - failed.length - open.length} of ${rows.length} points are done.${flags.front ? ` The front is in ${folder.shown("front.csv")}.` : ""}`,
    ...(failed.length + open.length > 0 ? ["Give the same command to try the rest again."] : []),
  ]);
}

function cellsOf(row: Row): string[] {
  const limited = limitedIn(row);
  const errors = limited.flatMap((metric) => {
    const figure = row.error?.[metric];
    return figure ? [`${figureText(figure)}, ${figure.status}`] : [];
  });
  return [
    row.circuit,
    limited.map((metric) => `${metric}=${row.limits[metric]}`).join(" "),
    ...[row.seed, row.area, row.power, row.delay].map((value) => String(value ?? "")),
    [...errors, ...(row.status === "done" ? [] : [row.status])].join("; "),
    row.pareto ? "*" : "",
  ];
}
