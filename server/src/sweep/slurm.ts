// A sweep as one Slurm job array, and a job after it that merges the front.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import type { Submission } from "../../../common/results";
import { loadSource } from "../formats/files";
import { save } from "../formats/save";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { MOST_JOBS } from "../runtime/job-options";
import { jsonText, parsed, type SweepFolder } from "./folder";
import { MOST_TASKS, type Plan, shardOf } from "./plan";
import { unfinished } from "./run";
import { mergeEnvironment, mergeOptions } from "./sbatch-options";

export interface SlurmOptions {
  /** The program and arguments that run `inexact sweep` on a node. */
  command: string[];
  /** More arguments for each task. */
  taskArguments: string[];
  /** The user's own, for `sbatch`. */
  sbatch: string[];
  /** The most tasks in the array, and the most that run at once. */
  tasks?: number;
  running?: number;
}

const POLL_MS = { first: 500, most: 30_000 };
const MOST_FAILED_POLLS = 10;

/**
 * A task's threads. Where Slurm does not bind it to its cores, it would otherwise use all of the
 * node's. The first variable is set only under `-c`, and the second counts what any option gave.
 */
const CORES = `cores=\${SLURM_CPUS_PER_TASK:-\${SLURM_CPUS_ON_NODE:-1}}
[ "$cores" -le ${MOST_JOBS} ] || cores=${MOST_JOBS}
`;

async function call(tool: string, args: string[], env = process.env): Promise<string> {
  try {
    return (await promisify(execFile)(tool, args, { env })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT")
      throw new InputError(`${tool} is not on PATH. Run this where Slurm is, or use --shard I/N.`);
    throw new InputError(`${tool} failed: ${stderr?.trim() || message}`);
  }
}

/** Indices as `1-3,7`. */
export function rangesOf(indices: number[]): string {
  const ranges: [number, number][] = [];
  for (const index of indices) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  return ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(",");
}

const shellWords = (words: string[]): string =>
  words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");

/** Submits the shards that have work left. Undefined if there are none. */
export async function submit(
  folder: SweepFolder,
  plan: Plan,
  options: SlurmOptions,
): Promise<Submission | undefined> {
  const count = Math.min(options.tasks ?? MOST_TASKS, plan.points.length);
  const indices = Array.from({ length: count }, (_, index) => index + 1).filter(
    (index) => unfinished(folder, plan, shardOf(plan.points, { index, count })).length > 0,
  );
  if (indices.length === 0) return undefined;
  folder.makeFolder("slurm");
  const sweep = shellWords([...options.command, "--output", folder.root]);
  const sbatch = async (
    name: string,
    lines: string,
    log: string,
    flags: string[],
    env = process.env,
  ): Promise<string[]> => {
    const script = folder.pathOf("slurm", `${name}.sh`);
    save(script, `#!/bin/sh\n${lines}\n`);
    const output = `${folder.pathOf("slurm").replaceAll("%", "%%")}/${log}`;
    const own = ["--parsable", `--job-name=inexact-${name}`, `--output=${output}`];
    const printed = await call("sbatch", [...own, ...flags, script], env);
    const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(printed) ?? [];
    if (!id) throw new InputError(`sbatch gave no job id: ${printed.trim()}`);
    return [id, cluster];
  };
  const task = `${CORES}exec ${sweep} --shard "$SLURM_ARRAY_TASK_ID/${count}" --no-front --jobs "$cores" ${shellWords(options.taskArguments)}`;
  const [array, cluster] = await sbatch("sweep", task, "%A_%a.log", [
    ...options.sbatch,
    `--array=${rangesOf(indices)}${options.running ? `%${options.running}` : ""}`,
  ]);
  const submission: Submission = { array, cluster };
  const remember = (): void => save(folder.pathOf("slurm", "jobs.json"), jsonText(submission));
  try {
    remember();
    const flags = [
      ...mergeOptions(options.sbatch),
      ...(cluster ? [`--clusters=${cluster}`] : []),
      `--dependency=afterany:${array}`,
    ];
    const env = mergeEnvironment(process.env);
    [submission.merge] = await sbatch("merge", `exec ${sweep} --merge`, "%j.log", flags, env);
    remember();
  } catch (error) {
    await cancel(submission);
    throw error;
  }
  return submission;
}

const idsOf = ({ array, merge }: Submission): string[] => (merge ? [array, merge] : [array]);
const clusterOf = ({ cluster }: Submission): string[] => (cluster ? [`--clusters=${cluster}`] : []);

/** Whether any of its jobs is still in the queue. An id alone might since have gone to another job. */
async function isQueued(submission: Submission): Promise<boolean> {
  const ids = `--jobs=${idsOf(submission).join(",")}`;
  const printed = await call("squeue", [
    "--noheader",
    "--format=%o",
    ids,
    ...clusterOf(submission),
  ]).catch((error: Error) => (/Invalid job id/.test(error.message) ? "" : Promise.reject(error)));
  return /slurm\/(sweep|merge)\.sh\s*$/m.test(printed);
}

/** The jobs that an earlier command submitted for this folder, if they have not ended. */
export async function activeSubmission(folder: SweepFolder): Promise<Submission | undefined> {
  const file = folder.pathOf("slurm", "jobs.json");
  const stored = fs.existsSync(file) ? parsed(loadSource(file).text) : undefined;
  const submission = stored as Submission | undefined;
  if (!submission || !idsOf(submission).every((id) => /^\d+$/.test(id))) return undefined;
  return (await isQueued(submission)) ? submission : undefined;
}

async function cancel(submission: Submission): Promise<void> {
  await call("scancel", [...clusterOf(submission), ...idsOf(submission).reverse()]);
}

/** Waits until the jobs have left the queue, reporting after each look. Cancelling cancels them. */
export async function waitFor(submission: Submission, job: Job<void>): Promise<void> {
  const started = Date.now();
  for (let failures = 0; ;) {
    // A controller serves a whole cluster, so the longer the wait, the less often it is asked.
    const next = Date.now() + Math.min(POLL_MS.first + (Date.now() - started) / 10, POLL_MS.most);
    while (Date.now() < next && !job.cancelled) await setTimeout(100);
    if (job.cancelled) return cancel(submission);
    try {
      if (!(await isQueued(submission))) return;
      failures = 0;
    } catch (error) {
      if (++failures < MOST_FAILED_POLLS) continue;
      throw new InputError(
        `${(error as Error).message} The jobs go on; give the same command to wait for them.`,
      );
    }
    job.report();
  }
}
