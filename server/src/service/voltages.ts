import type { Allocations } from "../../../common/arithmetic/voltages";
import { allocateTask, DEFAULT_LEVELS, DEFAULT_STEP } from "../arithmetic/design/voltages/allocate";
import { amount, text, wholeNumber } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import { type Caller, perform } from "./caller";

export const VOLTAGES_OPTIONS = {
  width: wholeNumber({
    isRequired: true,
    help: "The bits of each operand.",
    flag: { argument: "bits" },
  }),
  period: amount({
    isRequired: true,
    wanted: "a number of picoseconds",
    help: "The clock's period, in picoseconds.",
    flag: { argument: "ps" },
  }),
  energy: amount({
    wanted: "a share such as 0.6",
    help: "Finds the least error for this share of the energy at the highest voltage.",
    flag: { argument: "share" },
  }),
  error: amount({
    help: "Finds the least energy for this average error.",
    flag: { argument: "mean" },
  }),
  levels: wholeNumber({
    least: 1,
    most: 16,
    usual: DEFAULT_LEVELS,
    help: "How many supplies there may be.",
  }),
  step: amount({
    wanted: "a number of volts",
    usual: DEFAULT_STEP,
    help: "The volts between the supplies to choose from.",
    flag: { argument: "volts" },
  }),
  gates: text({
    help: "A CSV file of delays and energies: `gate,voltage,delay[,energy][,leakage]`.",
    flag: { argument: "file.csv" },
  }),
};

/** Chooses a supply voltage for each gate of an overclocked ripple adder. */
export function voltages(
  given: Given<typeof VOLTAGES_OPTIONS>,
  caller: Caller,
): Promise<Allocations> {
  return perform(allocateTask, checkOptions(VOLTAGES_OPTIONS, given, caller.spell), caller, {
    stopping: "terminate",
  });
}
