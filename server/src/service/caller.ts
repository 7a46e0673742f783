// What a front end tells the service about itself.
import { quote } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Spelling } from "../runtime/options";
import { pool, type Stopping } from "../runtime/pool";
import type { Task } from "../runtime/workers";

export interface Caller<Progress = never> {
  isCancelled?(): boolean;
  onProgress?(progress: Progress): void;
  /** Takes what is amiss in a file that is read all the same, with its place. */
  onWarning?(message: string): void;
  /** Is told of each stage of elaborating behavioural Verilog. */
  onReading?(progress: { stage: string }): void;
  /** When the time of `seconds` began. By default, at the call. */
  started?: number;
  /** Whether work may keep the caller's own thread busy, which saves starting another. */
  mayBlock?: boolean;
  /** Whether a counterexample is written to a new VCD file where no option names one. */
  wantsWaveforms?: boolean;
  spell?: Spelling;
}

export function jobOf<Progress>(caller: Caller<Progress>, seconds = Infinity): Job<Progress> {
  return new Job(
    caller.isCancelled,
    caller.onProgress,
    (caller.started ?? Date.now()) + seconds * 1000,
  );
}

/** Runs a task in a worker, or in this thread if the caller allows it. */
export async function perform<Input, Output, Progress>(
  task: Task<Input, Output, Progress>,
  input: Input,
  caller: Caller<Progress>,
  { seconds, stopping }: { seconds?: number; stopping?: Stopping } = {},
): Promise<Output> {
  const job = jobOf(caller, seconds);
  return caller.mayBlock ? task.run(input, job) : pool.run(task, input, job, stopping);
}

export function spell(caller: Caller, name: string): string {
  return (caller.spell ?? quote)(name);
}
