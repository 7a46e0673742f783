// How a run's time is divided.
import { Job } from "../../runtime/job";

/** Each stage gets `least` milliseconds even once the time is up, and never more than `most`. */
const STAGES = {
  planning: { least: 3000, most: 120_000, counted: 30_000 },
  check: { least: 5000, most: 600_000, counted: 120_000 },
  figures: { least: 300, most: 1500, counted: 500 },
  reasons: { least: 1500, most: 20_000, counted: 5000 },
};
type Stage = keyof typeof STAGES;

/** A design with more gates gets more than these times, in proportion. */
const USUAL_GATES = 50_000;
/** How long after the deadline the oracle still answers, for the stages that go on. */
const OVERTIME_MS = 15_000;
/** A cancelled run still checks what it has found, if that takes no longer than this. */
export const CANCELLED_CHECK_MS = 3000;

/** Under an effort, the stages count their work, so that the machine's speed cannot show. */
export class Stages {
  private readonly time: Job;
  private readonly scale: number;
  private cancelledAt?: number;

  constructor(
    private readonly run: Job,
    isCounted: boolean,
    gates: number,
  ) {
    this.scale = Math.max(1, gates / USUAL_GATES);
    this.time = isCounted ? new Job().counted() : new Job();
  }

  /** For what the stages share. */
  get lasting(): Job {
    return this.time.within(Math.max(this.run.left, 0) + OVERTIME_MS * this.scale);
  }

  /** With this part of the time that is left. Cancelling only shortens it. */
  for(stage: Stage, part = 1): Job {
    return this.jobFor(stage, part, () => false);
  }

  planning(part: number): Job {
    return this.jobFor("planning", part, () => this.run.cancelled);
  }

  checking(): Job {
    const isGivenUp = (): boolean =>
      this.run.cancelled && Date.now() - (this.cancelledAt ??= Date.now()) > CANCELLED_CHECK_MS;
    return this.jobFor("check", 1, isGivenUp);
  }

  private jobFor(stage: Stage, part: number, isCancelled: () => boolean): Job {
    const { time, run, scale } = this;
    const { least, most, counted } = STAGES[stage];
    const wanted = run.cancelled ? 0 : time.isCounted ? counted * scale : run.left * part;
    const clock = {
      isCounted: time.isCounted,
      now: (): number => time.now,
      spend: (ms: number): void => void time.spend(ms),
    };
    const deadline = time.now + Math.min(Math.max(wanted, least * scale), most * scale);
    return new Job(isCancelled, undefined, deadline, clock);
  }
}
