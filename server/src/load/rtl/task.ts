// Elaboration in a worker. Yosys cannot be asked to stop, so its thread is ended at the time limit.
import { Diagnostics } from "../../formats/diagnostics";
import { LIMITS } from "../../formats/limits";
import type { Place, Source } from "../../formats/source";
import { Cancelled } from "../../runtime/errors";
import { Job } from "../../runtime/job";
import { pool } from "../../runtime/pool";
import type { Task } from "../../runtime/workers";
import { elaborate } from "../elaborate";
import { hasErrors, type ReadOptions, type ReadResult } from "../read";
import type { Stage } from "./attempts";

/** What crosses back from the worker: a netlist's text, or why there is none. */
export type Elaborated = { text?: string } & Omit<ReadResult, "circuit">;

export const elaborateTask: Task<{ source: Source; options: ReadOptions }, Elaborated, Stage> = {
  name: "elaborate",
  run({ source, options }, job) {
    const { circuit, ...result } = elaborate(source, options, job.report);
    return { ...result, text: hasErrors(result) ? undefined : circuit?.source.text };
  },
};

/**
 * What each stage is shown as, and the seconds of processor time that elaboration may have taken by
 * its end however little time the command has. A short `--time` is meant for the search, and should
 * not refuse an ordinary design. A design that has come to be mapped is known to be within the limits.
 */
const STAGES: Record<Stage, { message: string; leastSeconds: number }> = {
  reading: { message: "Elaborating", leastSeconds: 8 },
  simplifying: { message: "Simplifying", leastSeconds: 15 },
  mapping: { message: "Mapping to gates", leastSeconds: 30 },
};

/** Elaborates the file of `place`, which is where it stops being a netlist. Time that runs out gives a diagnostic there. */
export function elaborateInTime(
  source: Source,
  place: Place,
  options: ReadOptions,
  job: Job,
  onStage?: (message: string) => void,
): Promise<Elaborated> {
  const late = (message: string): Elaborated => {
    const diagnostics = new Diagnostics();
    diagnostics.add("limit-exceeded", place, message);
    return { diagnostics: diagnostics.list, dependencies: [] };
  };
  return runInTime(elaborateTask, { source, options }, job, late, onStage);
}

/** Runs a task that runs Yosys, or else `late`. A job without a deadline gets the default limit. */
export async function runInTime<Input, Output>(
  task: Task<Input, Output, Stage>,
  input: Input,
  job: Job,
  late: (message: string) => Output,
  onStage?: (message: string) => void,
): Promise<Output> {
  const [started, usage] = [Date.now(), process.cpuUsage()];
  const hasDeadline = job.deadline !== Infinity;
  const deadline = hasDeadline ? job.deadline : started + 1000 * LIMITS.elaborationSeconds;
  let stage: Stage = "reading";
  const isLate = (): boolean => {
    const { user, system } = process.cpuUsage(usage);
    const seconds = Math.min((user + system) / 1e6, (Date.now() - started) / 1000);
    return Date.now() >= deadline && seconds >= STAGES[stage].leastSeconds;
  };
  const limited = new Job<Stage>(
    () => job.cancelled || isLate(),
    (next) => onStage?.(STAGES[(stage = next)].message),
  );
  try {
    return await pool.run(task, input, limited, "terminate");
  } catch (error) {
    if (!(error instanceof Cancelled) || job.cancelled) throw error;
    const seconds = Math.round((Date.now() - started) / 1000);
    const limit = hasDeadline ? "the time given" : "its time limit";
    const message = `Elaborating this design did not end within ${limit}: after ${seconds} s it was still ${stage}. Give more with --time, or take a part of it with --top.`;
    return late(message);
  }
}
