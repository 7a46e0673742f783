import { designBenchTask } from "../approximate/design-bench";
import { ONE_CYCLE_OPTIONS } from "../approximate/options";
import { NEEDS_BUDGET, testbenchTask } from "../export/testbench";
import { save } from "../formats/save";
import { type DesignPair, designsOf, referenceOf } from "../load/design-pair";
import { gatesOf, type Reading } from "../load/forms";
import { requireNetlistClaim } from "../load/netlist-claim";
import { placed } from "../load/reference";
import { isRtl, type RtlFile, type Subject } from "../load/rtl-file";
import { wordLimitIn } from "../formats/budget";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { checkOutputOf } from "./deliver";
import { readingJob } from "./open";
import { outputTo } from "./shared-options";

export const TESTBENCH_OPTIONS = {
  ...outputTo("The .v file that the testbench goes to."),
  ...ONE_CYCLE_OPTIONS,
};

/** A Verilog testbench that checks a circuit against its reference and budget. */
export async function testbench(
  subject: Subject,
  given: Given<typeof TESTBENCH_OPTIONS>,
  caller: Caller,
): Promise<string> {
  const options = checkOptions(TESTBENCH_OPTIONS, given, caller.spell);
  checkOutputOf(subject, options, caller);
  const reading = readingJob(caller);
  const pair = isRtl(subject) && !options.oneCycle && (await designsToDrive(subject, reading));
  let text: string;
  if (pair) text = await perform(designBenchTask, { file: subject, pair }, caller);
  else {
    const { circuit, options: read } = await gatesOf(subject, reading);
    requireNetlistClaim(circuit);
    text = await perform(testbenchTask, { source: circuit.source, options: read }, caller);
  }
  if (options.output !== undefined) save(options.output, text);
  return text;
}

/** Undefined where the testbench for gates will do, which tries every input of a small circuit. */
async function designsToDrive(file: RtlFile, job: Job<Reading>): Promise<DesignPair | undefined> {
  const { budget } = file.circuit.directives;
  try {
    const exact = referenceOf(file);
    if (!exact || budget.length === 0) throw new InputError(NEEDS_BUDGET);
    const pair = await designsOf(exact, file, job);
    return pair?.mayUseGates && !wordLimitIn(budget) ? undefined : pair;
  } catch (error) {
    throw placed(error);
  }
}
