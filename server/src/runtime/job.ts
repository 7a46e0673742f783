import { Cancelled } from "./errors";

/** The time that a job's deadline is in. */
interface Clock {
  readonly isCounted: boolean;
  now(): number;
  spend(ms: number): void;
}

/** `Date.now()`, which all threads share. */
const WALL_CLOCK: Clock = { isCounted: false, now: () => Date.now(), spend: () => {} };

function countedClock(): Clock {
  let spent = 0;
  return { isCounted: true, now: () => spent, spend: (ms) => void (spent += ms) };
}

/** How a long computation is stopped, and how it tells of its progress. */
export class Job<Progress = never> {
  constructor(
    private readonly isCancelled: () => boolean = () => false,
    readonly report: (progress: Progress) => void = () => {},
    /** In the milliseconds of `now`. */
    readonly deadline = Infinity,
    private readonly clock = WALL_CLOCK,
  ) {}

  get cancelled(): boolean {
    return this.isCancelled();
  }

  /** Cancelled, or out of time. */
  get stopped(): boolean {
    return this.isCancelled() || (this.deadline !== Infinity && this.now >= this.deadline);
  }

  get now(): number {
    return this.clock.now();
  }

  /** The milliseconds until the deadline. */
  get left(): number {
    return this.deadline - this.now;
  }

  get isCounted(): boolean {
    return this.clock.isCounted;
  }

  /**
   * Counts work that takes about this long on an ordinary core, and says whether to stop. Every
   * loop that only a deadline ends must ask this way, or a counted job would never end it.
   */
  spend(ms: number): boolean {
    this.clock.spend(ms);
    return this.stopped;
  }

  throwIfCancelled(): void {
    if (this.isCancelled()) throw new Cancelled("Cancelled.");
  }

  /** The same job, stopping by this time at the latest. */
  until(deadline: number): Job<Progress> {
    return new Job(this.isCancelled, this.report, Math.min(deadline, this.deadline), this.clock);
  }

  within(ms: number): Job<Progress> {
    return this.until(this.now + ms);
  }

  /** The same job, with this part of the time that is left. */
  share(part: number): Job<Progress> {
    return this.within(this.left * part);
  }

  reporting<Other>(report: (progress: Other) => void): Job<Other> {
    return new Job(this.isCancelled, report, this.deadline, this.clock);
  }

  /**
   * The same job with no deadline, on a clock that only `spend` moves. Limits that are set on it
   * end the work at the same step on every machine.
   */
  counted(): Job<Progress> {
    return new Job(this.isCancelled, this.report, Infinity, countedClock());
  }
}
