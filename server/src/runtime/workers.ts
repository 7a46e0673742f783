import { parentPort, Worker } from "node:worker_threads";
import { assetPath } from "./assets";
import { Cancelled, InputError, NeedsGates, WorkerStopped } from "./errors";
import { Job } from "./job";

/** The name and types of a function that runs in a worker. `worker.ts` lists them all. */
export interface Task<Input, Output, Progress = never> {
  name: string;
  run(input: Input, job: Job<Progress>): Output | Promise<Output>;
}

interface Request {
  name: string;
  input: unknown;
  /** Turns 1 to cancel. Shared, because a busy worker reads no messages. */
  flag: Int32Array;
  deadline: number;
}

type Reply =
  | { kind: "progress" | "result"; value: unknown }
  | { kind: "failure"; name: string; message: string };

export const CANCEL_POLL_MS = 15;

function stoppedBy(cause?: NodeJS.ErrnoException): WorkerStopped {
  return new WorkerStopped(
    cause?.code === "ERR_WORKER_OUT_OF_MEMORY"
      ? "A worker ran out of memory. Use fewer jobs, or a smaller circuit."
      : `A worker stopped unexpectedly${cause ? ` (${cause.message})` : ""}. Try again.`,
  );
}

/** A thread that runs one task at a time. It starts on first use, and again after a crash. */
export class TaskWorker {
  private thread?: Worker;
  private cause?: Error;

  /** Cancelling `job` cancels the task's own job; the task decides how it then ends. */
  run<Input, Output, Progress>(
    task: Task<Input, Output, Progress>,
    input: Input,
    job: Job<Progress>,
  ): Promise<Output> {
    if (job.isCounted) throw new Error("Counted time cannot be shared between threads.");
    const thread = (this.thread ??= this.start());
    thread.ref();
    const flag = new Int32Array(new SharedArrayBuffer(4)).fill(Number(job.cancelled));
    const poll = setInterval(() => job.cancelled && Atomics.store(flag, 0, 1), CANCEL_POLL_MS);
    const listeners = { message: (_: Reply): void => {}, exit: (): void => {} };
    return new Promise<Output>((resolve, reject) => {
      listeners.exit = (): void =>
        reject(job.stopped ? new Cancelled("Cancelled.") : stoppedBy(this.cause));
      listeners.message = (reply): void => {
        if (reply.kind === "failure") reject(revive(reply.name, reply.message));
        else if (reply.kind === "result") resolve(reply.value as Output);
        else {
          try {
            job.report(reply.value as Progress);
          } catch (error) {
            reject(error);
          }
        }
      };
      thread.on("message", listeners.message).on("exit", listeners.exit);
      thread.postMessage({
        name: task.name,
        input,
        flag,
        deadline: job.deadline,
      } satisfies Request);
    }).finally(() => {
      clearInterval(poll);
      thread.off("message", listeners.message).off("exit", listeners.exit);
    });
  }

  /** Lets the process end while this thread waits for its next task. */
  rest(): void {
    this.thread?.unref();
  }

  dispose(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }

  private start(): Worker {
    const thread = new Worker(assetPath("worker.js"), { execArgv: [] });
    this.cause = undefined;
    thread.on("error", (error: Error) => (this.cause = error));
    thread.on("exit", () => {
      if (this.thread === thread) this.thread = undefined;
    });
    return thread;
  }
}

function revive(name: string, message: string): Error {
  const kinds: Record<string, new (message: string) => Error> = {
    InputError,
    NeedsGates,
    Cancelled,
    WorkerStopped,
  };
  return new (kinds[name] ?? Error)(message);
}

/** The worker's side: answers requests for these tasks. */
export function serveTasks(tasks: Task<never, unknown, never>[]): void {
  const send = (reply: Reply): void => parentPort?.postMessage(reply);
  const answer = async ({ name, input, flag, deadline }: Request): Promise<void> => {
    const report = (value: unknown): void => send({ kind: "progress", value });
    const job = new Job(() => Atomics.load(flag, 0) === 1, report, deadline);
    try {
      const task = tasks.find((known) => known.name === name);
      if (!task) throw new Error(`No task is named ${name}.`);
      send({ kind: "result", value: await task.run(input as never, job) });
    } catch (error) {
      send({ kind: "failure", name: (error as Error).name, message: (error as Error).message });
    }
  };
  parentPort?.on("message", (request: Request) => void answer(request));
}
