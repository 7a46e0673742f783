import type { Command } from "commander";
import { GATE_TITLES, outcomeRows, tradeoffRows } from "../../../common/arithmetic/voltage-tables";
import type { AllocationRequest } from "../../../common/arithmetic/voltages";
import { table } from "../../../common/table";
import { allocateTask, DEFAULT_LEVELS, DEFAULT_STEP } from "../arithmetic/design/voltages/allocate";
import { numberOf, wholeNumber } from "./number-flags";
import { integerIn } from "./options";
import { examples, printResult } from "./output";

export function addVoltages(program: Command): void {
  program
    .command("voltages")
    .description("choose a supply voltage for each gate of an overclocked ripple adder")
    .requiredOption("--width <bits>", "of each operand", wholeNumber)
    .requiredOption("--period <ps>", "of the clock", numberOf("a number of picoseconds"))
    .option(
      "--energy <share>",
      "find the least error for this share of the energy at the highest voltage",
      numberOf("a share such as 0.6 or 60%"),
    )
    .option("--error <mean>", "find the least energy for this average error", numberOf("a number"))
    .option("--levels <n>", "how many supplies there may be", integerIn(1, 16), DEFAULT_LEVELS)
    .option(
      "--step <volts>",
      "between the supplies to choose from",
      numberOf("volts"),
      DEFAULT_STEP,
    )
    .option("--gates <file.csv>", "delays and energies: gate,voltage,delay[,energy][,leakage]")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        ["The least error for 60% of the energy", "voltages --width 16 --period 400 --energy 0.6"],
        ["The least energy for an error", "voltages --width 32 --period 600 --error 100000"],
      ),
    )
    .action((flags: AllocationRequest & { json?: boolean }) => {
      const result = allocateTask.run(flags);
      const { voltages } = result.optimized;
      const bits = Array.from({ length: flags.width }, (_, bit) => [
        String(bit),
        ...voltages.slice(3 * bit, 3 * bit + 3).map(String),
      ]);
      printResult(flags.json, result, () => [
        ...table(outcomeRows(result), [1, 2, 3]),
        ...result.notices,
        "",
        "Optimized voltages",
        ...table([["bit", ...GATE_TITLES], ...bits], [0]),
        "",
        "Least average error at each energy",
        ...table(tradeoffRows(result), [0, 1, 2, 3]),
      ]);
    });
}
