// A bound that holds "after reset" says nothing of a design that is never reset. FPGAs and
// two-state simulators start such registers at 0, so that start is tried as well.
import type { DesignClaim, Provisos } from "../proof/design/claim";
import { refuteDesign } from "../proof/design/refute";
import type { Job } from "../runtime/job";

const HUNT_MS = 500;

/** Whether a run was found that passes a limit. */
export function breaksFromZero(claim: DesignClaim, provisos: Provisos, job: Job): boolean {
  if (provisos.unsettled.length === 0) return false;
  const options = { ms: HUNT_MS, startsAtZero: true };
  return refuteDesign(claim, { ...provisos, unsettled: [] }, job, options) !== undefined;
}
