// The threads that all tasks share.
import os from "node:os";
import { Cancelled } from "./errors";
import { Job } from "./job";
import { CANCEL_POLL_MS, type Task, TaskWorker } from "./workers";

/** An idle thread is ended after this long, to give its memory back. */
const IDLE_MS = 2000;

export function defaultJobs(): number {
  return Math.min(os.availableParallelism(), 16);
}

/** A task that never looks at its job can only be stopped by ending its thread. */
export type Stopping = "ask" | "terminate";

class Pool {
  private readonly idle = new Map<TaskWorker, NodeJS.Timeout>();
  /** Of `runAll`: how many tasks run, and those that wait for a thread. */
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  /** Runs a task at once, on an idle thread or a new one. */
  async run<Input, Output, Progress>(
    task: Task<Input, Output, Progress>,
    input: Input,
    job: Job<Progress>,
    stopping: Stopping = "ask",
  ): Promise<Output> {
    if (stopping === "terminate" && job.stopped) throw new Cancelled("Cancelled.");
    const worker = this.take();
    const watch = setInterval(
      () => stopping === "terminate" && job.stopped && worker.dispose(),
      CANCEL_POLL_MS,
    );
    try {
      const output = await worker.run(task, input, job);
      this.keep(worker);
      return output;
    } catch (error) {
      // It may still be at work, or a fault may have left its WebAssembly unusable.
      worker.dispose();
      throw error;
    } finally {
      clearInterval(watch);
    }
  }

  /**
   * Runs a task for each input, and gives the outputs in that order. All calls together keep at
   * most `threads` busy. With one, the caller's own thread does the work.
   */
  async runAll<Input, Output, Progress>(
    task: Task<Input, Output, Progress>,
    inputs: Input[],
    threads: number,
    job: Job<Progress>,
  ): Promise<Output[]> {
    if (threads === 1) {
      const outputs: Output[] = [];
      for (const input of inputs) outputs.push(await task.run(input, job));
      return outputs;
    }
    let hasFailed = false;
    const shared = new Job(() => hasFailed || job.cancelled, job.report, job.deadline);
    const inTurn = async (input: Input): Promise<Output> => {
      while (this.running >= threads) await new Promise<void>((wake) => this.waiting.push(wake));
      if (hasFailed) throw new Cancelled("Cancelled.");
      this.running++;
      try {
        return await this.run(task, input, shared);
      } catch (error) {
        hasFailed = true;
        throw error;
      } finally {
        this.running--;
        for (const wake of this.waiting.splice(0)) wake();
      }
    };
    return Promise.all(inputs.map(inTurn));
  }

  private take(): TaskWorker {
    const worker = [...this.idle.keys()].at(-1) ?? new TaskWorker();
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    return worker;
  }

  private keep(worker: TaskWorker): void {
    const end = (): void => {
      this.idle.delete(worker);
      worker.dispose();
    };
    worker.rest();
    this.idle.set(worker, setTimeout(end, IDLE_MS).unref());
  }
}

/** The calling thread's pool. */
export const pool = new Pool();
