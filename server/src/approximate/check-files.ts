// The faults in some files, and the budgets that they state.
import type { CheckResult } from "../../../common/results";
import type { Diagnostic } from "../formats/diagnostics";
import { positionAt } from "../formats/source";
import { loadNetlist, readGates } from "../load/open";
import { hasErrors, read, type ReadOptions, type ReadResult, soundCircuit } from "../load/read";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { describeLibraryCost, libraryCost } from "../weights/library-cost";
import { signalProbabilities } from "../weights/probability";
import { checkBudget } from "./stated-budget";

export const checkTask: Task<
  { files: string[]; options: ReadOptions; jobs: number },
  CheckResult,
  string
> = {
  name: "check",
  async run({ files, options, jobs }, job) {
    const found: CheckResult = { diagnostics: [], budgets: [], libraryCosts: [], notes: [] };
    for (const [index, file] of files.entries()) {
      job.throwIfCancelled();
      const result = await readFile(file, options, job);
      found.diagnostics.push(...result.diagnostics.map(located));
      if (result.behavioural)
        found.notes.push(`${file}: not checked, since no module in it has an output.`);
      if (!result.circuit || hasErrors(result)) continue;
      // The faults of every module are found, but a figure needs to know the top.
      if (result.tops && !result.circuit.reference) continue;
      const circuit = soundCircuit(result);
      if (options.flags?.budget && !circuit.reference)
        throw new InputError(`--budget needs a reference for ${file}. Give --reference.`);
      const budget = await checkBudget(
        circuit,
        options,
        jobs,
        job.share(1 / Math.min(files.length - index, 2)),
      );
      if (budget) {
        found.diagnostics.push(...budget.diagnostics.map(located));
        found.budgets.push({ file, verdict: budget.verdict, error: budget.error });
        found.notes.push(`${file}: ${budget.summary}`);
      }
      const { netlist } = circuit;
      const cost = netlist.cells && libraryCost(netlist, signalProbabilities(netlist, new Job()));
      if (cost) {
        found.libraryCosts.push({ file, ...cost });
        found.notes.push(`${file}: ${describeLibraryCost(cost)}`);
      }
    }
    return found;
  },
};

async function readFile(file: string, given: ReadOptions, job: Job<string>): Promise<ReadResult> {
  const { source, format } = loadNetlist(file);
  const options = { ...given, format };
  // A testbench or a package has no gates to check.
  return /\boutput\b/.test(source.text)
    ? readGates(source, options, job, job.report)
    : read(source, options);
}

function located({
  source,
  start,
  severity,
  code,
  message,
}: Diagnostic): CheckResult["diagnostics"][number] {
  const { line, character } = positionAt(source, start);
  return { file: source.path, line: line + 1, column: character + 1, severity, code, message };
}
