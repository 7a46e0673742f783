// A bound that holds "after reset" says nothing of a design that is never reset. FPGAs and
// two-state simulators start such registers at 0, so that start is tried as well.
import type { Design } from "../datapath/design";
import type { DesignClaim, Provisos } from "../proof/design/claim";
import { refuteDesign } from "../proof/design/refute";
import type { Job } from "../runtime/job";

const MOST_MS = 3000;

/** Whether a run was found that passes a limit. */
export function breaksFromZero(claim: DesignClaim, provisos: Provisos, job: Job): boolean {
  if (provisos.unsettled.length === 0) return false;
  const [exact, approximate] = [claim.exact, claim.approximate].map(startingAtZero);
  const rest = { ...provisos, unsettled: [] };
  return refuteDesign({ ...claim, exact, approximate }, rest, job.within(MOST_MS)) !== undefined;
}

function startingAtZero(design: Design): Design {
  const { datapath } = design;
  const registers = datapath.registers.map((one) => ({ ...one, start: one.start ?? 0n }));
  const memories = datapath.memories.map((one) => ({
    ...one,
    start: Array.from(one.start, (word) => word ?? 0n),
  }));
  return { ...design, datapath: { ...datapath, registers, memories } };
}
