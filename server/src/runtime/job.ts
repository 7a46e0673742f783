import { Cancelled } from "./errors";

/** How a long computation is stopped, and how it tells of its progress. */
export class Job<Progress = never> {
  constructor(
    private readonly isCancelled: () => boolean = () => false,
    readonly report: (progress: Progress) => void = () => {},
    /** In the milliseconds of `Date.now()`, which all threads share. */
    readonly deadline = Infinity,
  ) {}

  get cancelled(): boolean {
    return this.isCancelled();
  }

  /** Cancelled, or out of time. */
  get stopped(): boolean {
    return this.isCancelled() || (this.deadline !== Infinity && Date.now() >= this.deadline);
  }

  throwIfCancelled(): void {
    if (this.isCancelled()) throw new Cancelled("Cancelled.");
  }

  /** The same job, stopping by this time at the latest. */
  until(deadline: number): Job<Progress> {
    return new Job(this.isCancelled, this.report, Math.min(deadline, this.deadline));
  }
}
