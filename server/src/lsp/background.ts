import type { Document } from "../language/document";
import { WorkerStopped } from "../runtime/errors";
import { TaskWorker } from "../runtime/workers";

/** Waits this long after an edit, since another is likely to follow. */
const QUIET_MS = 120;
/** An idle worker is ended, to give its memory back. */
const IDLE_MS = 20_000;

/** Works on documents one at a time in a worker, the latest first. A newer version cancels the older. */
export class Background {
  private readonly worker = new TaskWorker();
  private readonly waiting = new Map<string, Document>();
  private running?: { document: Document; cancelled: boolean };
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly work: (
      document: Document,
      worker: TaskWorker,
      isCancelled: () => boolean,
    ) => Promise<void>,
    private readonly onFailure: (document: Document, error: Error) => void,
  ) {}

  request(document: Document): void {
    this.cancel(document.uri);
    this.waiting.set(document.uri, document);
    this.later(QUIET_MS);
  }

  cancel(uri: string): void {
    this.waiting.delete(uri);
    if (this.running?.document.uri === uri) this.running.cancelled = true;
  }

  private later(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.next(), delay).unref();
  }

  private async next(): Promise<void> {
    if (this.running) return;
    const document = [...this.waiting.values()].at(-1);
    if (!document) return this.worker.dispose();
    this.waiting.delete(document.uri);
    const run = (this.running = { document, cancelled: false });
    try {
      const attempt = (): Promise<void> => this.work(document, this.worker, () => run.cancelled);
      // Earlier documents may have filled the worker's memory, so a new worker gets one more try.
      await attempt().catch((error) =>
        error instanceof WorkerStopped && !run.cancelled ? attempt() : Promise.reject(error),
      );
    } catch (error) {
      if (!run.cancelled) this.onFailure(document, error as Error);
    }
    this.running = undefined;
    this.later(this.waiting.size > 0 ? QUIET_MS : IDLE_MS);
  }
}
