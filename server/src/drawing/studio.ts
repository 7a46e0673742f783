import type { Job } from "../runtime/job";
import { TaskWorker } from "../runtime/workers";
import type { Subject } from "./scene";
import type { ModelTask } from "./tasks";

/** An idle worker is ended, to give its memory back. */
const IDLE_MS = 120_000;

/** The worker that lays out. It remembers its last subjects, so most questions cross cheaply. */
export class Studio {
  private readonly worker = new TaskWorker();
  private queue: Promise<unknown> = Promise.resolve();
  private idle?: NodeJS.Timeout;
  private waiting = 0;

  ask<About, Answer>(
    task: ModelTask<About, Answer>,
    { id, subject }: { id: string; subject: () => Subject },
    about: About,
    job: Job,
  ): Promise<Answer> {
    clearTimeout(this.idle);
    this.waiting++;
    const answer = this.queue.then(async () => {
      job.throwIfCancelled();
      const known = await this.worker.run(task, { id, about }, job);
      return known ?? this.worker.run(task, { id, about, subject: subject() }, job);
    });
    const rest = (): void => {
      if (--this.waiting === 0)
        this.idle = setTimeout(() => this.worker.dispose(), IDLE_MS).unref();
    };
    this.queue = answer.then(rest, rest);
    return answer as Promise<Answer>;
  }
}
