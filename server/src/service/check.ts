import type { CheckResult } from "../../../common/results";
import { checkTask } from "../approximate/check-files";
import { READ_OPTIONS, readOptionsFrom } from "../load/options";
import { TRACE_OPTIONS } from "../load/traces";
import { JOB_OPTIONS } from "../runtime/job-options";
import { checkOptions, type Given } from "../runtime/options";
import { defaultJobs } from "../runtime/pool";
import { type Caller, perform } from "./caller";
import { proofTime } from "./shared-options";

export const CHECK_OPTIONS = {
  ...READ_OPTIONS,
  ...TRACE_OPTIONS,
  seconds: proofTime(60),
  ...JOB_OPTIONS,
};

/** Reports the faults in files, and checks the budgets that they state. */
export function check(
  files: string[],
  given: Given<typeof CHECK_OPTIONS>,
  caller: Caller,
): Promise<CheckResult> {
  const options = checkOptions(CHECK_OPTIONS, given, caller.spell);
  const { seconds, jobs = defaultJobs(), trace, traceRadix } = options;
  const reading = readOptionsFrom(options);
  if (trace !== undefined)
    reading.flags = { ...reading.flags, trace: [trace], "trace-radix": [traceRadix] };
  const onProgress = (stage: string): void => caller.onReading?.({ stage });
  return perform(
    checkTask,
    { files, options: reading, jobs },
    { ...caller, onProgress },
    { seconds },
  );
}
