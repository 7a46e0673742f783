import type { Job } from "../runtime/job";
import { WORK } from "./tuning";

/** The search's time in ms: the real time, or a count of its work that is the same on any machine. */
export class Clock {
  private worked = 0;

  constructor(readonly isCounted: boolean) {}

  get now(): number {
    return this.isCounted ? this.worked : performance.timeOrigin + performance.now();
  }

  /** Counts work, in visits of a node. */
  work(units: number): void {
    this.worked += units * WORK.msPerVisit;
  }

  wait(ms: number): void {
    this.worked += ms;
  }

  /** The limits under which a proof takes about this long at most. */
  allow(ms: number, job: Job): { job: Job; conflicts?: number } {
    if (ms === Infinity) return { job };
    return this.isCounted
      ? { job, conflicts: Math.ceil(ms * WORK.conflictsPerMs) }
      : { job: job.within(ms) };
  }
}
