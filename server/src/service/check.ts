import type { CheckResult } from "../../../common/results";
import { checkTask } from "../approximate/check-files";
import { ONE_CYCLE_OPTIONS } from "../approximate/options";
import { READ_OPTIONS, readOptionsFrom } from "../load/options";
import { TRACE_OPTIONS } from "../load/traces";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { checkOptions, type Given } from "../runtime/options";
import { defaultJobs } from "../runtime/pool";
import { type Caller, perform, spell } from "./caller";
import { checkOutput, proofTime } from "./shared-options";
import { saveWaveform, VCD_OPTIONS } from "./waveform";

export const CHECK_OPTIONS = {
  ...READ_OPTIONS,
  ...ONE_CYCLE_OPTIONS,
  ...VCD_OPTIONS,
  ...TRACE_OPTIONS,
  seconds: proofTime(60),
  ...JOB_OPTIONS,
};

/** Reports the faults in files, and checks the budgets that they state. */
export async function check(
  files: string[],
  given: Given<typeof CHECK_OPTIONS>,
  caller: Caller,
): Promise<CheckResult> {
  const options = checkOptions(CHECK_OPTIONS, given, caller.spell);
  const { seconds, jobs = defaultJobs(), trace, traceRadix, oneCycle, vcd } = options;
  checkOutput({ output: vcd }, files, caller);
  // The files that the designs use are not known yet, and none of them is a waveform.
  if (vcd !== undefined && !/\.vcd$/i.test(vcd))
    throw new InputError(`End the name of ${spell(caller, "vcd")} in .vcd.`);
  const reading = readOptionsFrom(options);
  if (trace !== undefined)
    reading.flags = { ...reading.flags, trace: [trace], "trace-radix": [traceRadix] };
  const onProgress = (stage: string): void => caller.onReading?.({ stage });
  const { waveforms, ...found } = await perform(
    checkTask,
    { files, options: reading, jobs, oneCycle },
    { ...caller, onProgress },
    { seconds },
  );
  const first = waveforms.findIndex(Boolean);
  const budgets = found.budgets.map((budget, index) => {
    const text = waveforms[index];
    const name = text && saveWaveform(text, index === first ? vcd : undefined, budget.file, caller);
    return name ? { ...budget, vcd: name } : budget;
  });
  return { ...found, budgets };
}
