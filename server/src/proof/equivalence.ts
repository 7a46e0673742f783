import { proveNever } from "../engines/prove";
import { wrongBits } from "../metrics/distance";
import { buildMiter } from "../metrics/miter";
import { anyOf } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { Job } from "../runtime/job";

/** Guards a step that must keep the function. Its two sides are close, so the proof is quick. */
export function assertEquivalent(before: Netlist, after: Netlist, step: string): void {
  const miter = buildMiter(before, after);
  const differs = anyOf(miter.graph, wrongBits(miter.graph, miter));
  if (proveNever(miter.graph, differs, new Job().until(Date.now() + 60_000)).status !== "proved") {
    throw new Error(`${step} could not be proved to keep the function, so nothing was changed.`);
  }
}
