import type { Command } from "commander";
import { verificationLines } from "../arithmetic/recognition/report";
import { verifyTask } from "../arithmetic/recognition/tasks";
import { Job } from "../runtime/job";
import { runInWorker } from "../runtime/workers";
import { openCircuit } from "./input";
import {
  type CommonFlags,
  Exit,
  type JobFlags,
  readOptions,
  timedJob,
  withCommonFlags,
  withJobFlags,
} from "./options";
import { examples, printResult, ProgressBar } from "./output";

const EXITS = { correct: Exit.Done, wrong: Exit.CheckFailed, unknown: Exit.Undecided };

export function addVerify(program: Command): void {
  withJobFlags(withCommonFlags(program.command("verify")), 120)
    .description("prove that a circuit multiplies, or find operands on which it does not")
    .argument("<file>")
    .addHelpText(
      "after",
      examples(
        ["Exit 0 if it is correct, 1 if wrong, 3 if unknown", "verify examples/multiplier6.blif"],
        ["In two's complement, for a script", "verify booth16.blif --signed --json"],
      ),
    )
    .action(run);
}

async function run(file: string, flags: CommonFlags & JobFlags): Promise<void> {
  const job = timedJob(flags);
  const { circuit } = await openCircuit(file, readOptions(flags), job);
  const bar = new ProgressBar(flags.time ?? Infinity);
  const shown = new Job<string>(undefined, (step) => (bar.text = step), job.deadline);
  const request = { netlist: circuit.netlist, seed: flags.seed };
  // A bar moves only while this thread is free.
  const result = await (process.stderr.isTTY
    ? runInWorker(verifyTask, request, shown).finally(() => bar.close())
    : verifyTask.run(request, shown));
  process.exitCode = EXITS[result.verdict];
  printResult(flags.json, result, () => verificationLines(result));
}
