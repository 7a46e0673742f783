import type { Opened } from "../load/open";
import { JOB_OPTIONS } from "../runtime/job-options";
import { duration } from "../runtime/option-kinds";
import { checkOptions, type Given, pick } from "../runtime/options";
import { type WeightReport, weightReportTask } from "../weights/report";
import { WEIGHT_OPTIONS } from "../weights/weights";
import { type Caller, perform } from "./caller";

export const WEIGHTS_OPTIONS = {
  ...WEIGHT_OPTIONS,
  seconds: duration({
    help: "The wall time, in seconds, after which it gives up.",
    flag: { name: "time", usual: 600 },
  }),
  ...JOB_OPTIONS,
};

/** Bounds how far each net can move the result. */
export function weights(
  { circuit }: Opened,
  given: Given<typeof WEIGHTS_OPTIONS>,
  caller: Caller,
): Promise<WeightReport> {
  const options = checkOptions(WEIGHTS_OPTIONS, given, caller.spell);
  const request = { ...pick(WEIGHT_OPTIONS, options), netlist: circuit.netlist };
  return perform(weightReportTask, request, caller, {
    seconds: options.seconds,
    stopping: "terminate",
  });
}
