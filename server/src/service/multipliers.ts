import type { Identification, Verification } from "../../../common/arithmetic/multipliers";
import { identifyTask, verifyTask } from "../arithmetic/recognition/tasks";
import type { Opened } from "../load/open";
import { JOB_OPTIONS } from "../runtime/job-options";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, jobOf, perform } from "./caller";
import { proofTime } from "./shared-options";

export const VERIFY_OPTIONS = { seconds: proofTime(120), ...JOB_OPTIONS };

/** Recognises a multiplier's generator, tree and final adder. */
export function identify({ circuit }: Opened, caller: Caller): Promise<Identification> {
  return perform(identifyTask, circuit.netlist, caller, { stopping: "terminate" });
}

/**
 * Proves that a circuit multiplies, or finds operands on which it does not. Progress is the title
 * of each attempt.
 */
export async function verify(
  { circuit }: Opened,
  given: Given<typeof VERIFY_OPTIONS>,
  caller: Caller<string>,
): Promise<Verification> {
  const { seed, seconds } = checkOptions(VERIFY_OPTIONS, given, caller.spell);
  const result = await perform(verifyTask, { netlist: circuit.netlist, seed }, caller, { seconds });
  jobOf(caller).throwIfCancelled();
  return result;
}
