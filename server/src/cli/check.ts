import type { Command } from "commander";
import { checkBudget } from "../approximate/stated-budget";
import type { Diagnostic } from "../formats/diagnostics";
import { positionAt } from "../formats/source";
import { loadNetlist, readGates } from "../load/open";
import { hasErrors, read, type ReadResult } from "../load/read";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { defaultJobs } from "../runtime/workers";
import { describeLibraryCost, libraryCost } from "../weights/library-cost";
import { signalProbabilities } from "../weights/probability";
import {
  type CommonFlags,
  Exit,
  type JobFlags,
  readOptions,
  timedJob,
  withBudgetFlags,
  withCommonFlags,
  withJobFlags,
} from "./options";
import { examples, printResult } from "./output";

export function addCheck(program: Command): void {
  withJobFlags(withBudgetFlags(withCommonFlags(program.command("check"))), 60)
    .description("report faults in netlists and check their budgets; exits 1 on an error")
    .argument("<file...>")

    .addHelpText(
      "after",
      examples(
        [
          "Look for faults, and check the budgets that the files state",
          "check examples/multiplier6.blif examples/adder16.v",
        ],
        [
          "Check a budget that the file does not state",
          "check small.blif --reference examples/multiplier6.blif --budget wce=1%",
        ],
      ),
    )
    .action(check);
}

async function checkFile(file: string, flags: CommonFlags): Promise<ReadResult> {
  const { source, format } = loadNetlist(file);
  const options = { ...readOptions(flags), format };
  // A testbench or a package has no gates to check.
  return /\boutput\b/.test(source.text)
    ? readGates(source, options, new Job())
    : read(source, options);
}

function located({
  source,
  start,
  severity,
  code,
  message,
}: Diagnostic): Record<string, string | number> {
  const { line, character } = positionAt(source, start);
  return { file: source.path, line: line + 1, column: character + 1, severity, code, message };
}

async function check(files: string[], flags: CommonFlags & JobFlags): Promise<void> {
  const diagnostics: ReturnType<typeof located>[] = [];
  const notes: string[] = [];
  const libraryCosts: object[] = [];
  const budgets: object[] = [];
  const job = timedJob(flags);
  for (const [index, file] of files.entries()) {
    const result = await checkFile(file, flags);
    diagnostics.push(...result.diagnostics.map(located));
    if (result.behavioural)
      notes.push(`${file}: not checked, since no module in it has an output.`);
    const circuit = hasErrors(result) ? undefined : result.circuit;
    if (circuit && flags.budget && !circuit.reference)
      throw new InputError(`--budget needs a reference for ${file}. Give --reference.`);
    const share = job.until(
      Date.now() + (job.deadline - Date.now()) / Math.min(files.length - index, 2),
    );
    const budget =
      circuit &&
      (await checkBudget(circuit, readOptions(flags), flags.jobs ?? defaultJobs(), share));
    if (budget) {
      diagnostics.push(...budget.diagnostics.map(located));
      budgets.push({ file, verdict: budget.verdict, error: budget.error });
      notes.push(`${file}: ${budget.summary}`);
      if (budget.verdict === "undecided") process.exitCode = Exit.Undecided;
    }
    const netlist = circuit?.netlist;
    const cost = netlist?.cells && libraryCost(netlist, signalProbabilities(netlist, new Job()));
    if (cost) {
      libraryCosts.push({ file, ...cost });
      notes.push(`${file}: ${describeLibraryCost(cost)}`);
    }
  }
  const count = (severity: string): number =>
    diagnostics.filter((one) => one.severity === severity).length;
  const counted = (number: number, noun: string): string =>
    `${number} ${noun}${number === 1 ? "" : "s"}`;
  printResult(flags.json, { diagnostics, budgets, libraryCosts }, () => [
    ...diagnostics.map(
      (one) =>
        `${one.file}:${one.line}:${one.column} ${one.severity}: ${one.message} [${one.code}]`,
    ),
    ...notes,
    `${counted(files.length, "file")}: ${counted(count("error"), "error")}, ${counted(count("warning"), "warning")}`,
  ]);
  if (count("error") > 0) process.exitCode = Exit.CheckFailed;
}
