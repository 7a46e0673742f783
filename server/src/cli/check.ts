import { sequenceLines } from "../../../common/figures";
import * as service from "../service";
import { defineCommand } from "./command";
import { counted, Exit } from "./output";

export const check = defineCommand({
  name: "check",
  description: "report faults in netlists and check their budgets; exits 1 on an error",
  operands: ["<file...>"],
  options: service.OPTIONS.check,
  examples: [
    [
      "Look for faults, and check the budgets that the files state",
      "check examples/multiplier6.blif examples/adder16.v",
    ],
    [
      "Check a budget that the file does not state",
      "check small.blif --reference examples/multiplier6.blif --budget wce=1%",
    ],
  ],
  async run([files]: [string[]], { options, caller, print }) {
    const { diagnostics, budgets, libraryCosts, notes } = await service.check(
      files,
      options,
      caller,
    );
    const count = (severity: string): number =>
      diagnostics.filter((one) => one.severity === severity).length;
    print({ diagnostics, budgets, libraryCosts }, () => [
      ...diagnostics.map(
        (one) =>
          `${one.file}:${one.line}:${one.column} ${one.severity}: ${one.message} [${one.code}]`,
      ),
      ...notes,
      ...budgets.flatMap(({ counterexample, vcd }) =>
        counterexample ? [...sequenceLines(counterexample, vcd), ""] : [],
      ),
      `${counted(files.length, "file")}: ${counted(count("error"), "error")}, ${counted(count("warning"), "warning")}`,
    ]);
    if (count("error") > 0) process.exitCode = Exit.CheckFailed;
    else if (budgets.some(({ verdict }) => verdict === "undecided"))
      process.exitCode = Exit.Undecided;
  },
});
