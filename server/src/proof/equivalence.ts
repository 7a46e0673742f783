import { proveNever } from "../engines/prove";
import { buildMiter } from "../metrics/miter";
import type { Netlist } from "../netlist/netlist";
import { Job } from "../runtime/job";
import { breaksBounds } from "./bound-logic";

/** Guards a step that must keep the function. Its two sides are close, so the proof is quick. */
export function assertEquivalent(before: Netlist, after: Netlist, step: string): void {
  const miter = buildMiter(before, after);
  const differs = breaksBounds(miter, {}, [...miter.exact.keys()]);
  if (proveNever(miter.graph, differs, new Job().counted().within(60_000)).status !== "proved") {
    throw new Error(`${step} could not be proved to keep the function, so nothing was changed.`);
  }
}
