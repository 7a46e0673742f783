import path from "node:path";
import { Argument } from "commander";
import { BUDGET_METRICS } from "../../../common/choices";
import { figureText } from "../../../common/figures";
import type { SweepResult, SweepRow, SweepStep } from "../../../common/results";
import { table } from "../../../common/table";
import * as service from "../service";
import { defineCommand, type Run } from "./command";
import { Exit, printError, showStatus } from "./output";
import { catchInterrupt } from "./signals";

export const sweep = defineCommand({
  name: "sweep",
  description: "approximate circuits under many budgets, and write the Pareto front",
  operands: [new Argument("[files...]", "without any, the sweep in the folder resumes")],
  options: service.OPTIONS.sweep,
  examples: [
    ["Three budgets", "sweep examples/multiplier6.blif --wce 8,32,1% -o front"],
    ["A range of mean errors, in 30 s", "sweep examples/adder16.v --metric med --time 30 -o front"],
    ["Resume after a kill", "sweep -o front"],
    ["On a cluster", "sweep *.blif --seeds 1-5 --slurm --sbatch '-p short -c 4' -o front"],
  ],
  async run([files]: [string[]], run) {
    let isInterrupted = (): boolean => false;
    const onProgress = (step: SweepStep): void => {
      // Jobs on a cluster must outlive a logout, so only Ctrl-C cancels them.
      const signals = run.options.slurm ? (["SIGINT"] as const) : undefined;
      if (step.kind === "started") isInterrupted = catchInterrupt(signals);
      else show(step);
    };
    const caller = { ...run.caller, onProgress, isCancelled: () => isInterrupted() };
    const result = await service
      .sweep(files, run.options, caller, process.argv[1])
      .finally(() => showStatus(""));
    const { folder, slurm } = result;
    if (!slurm) return report(result, run);
    run.print({ folder, slurm }, () => [
      `Submitted Slurm job ${slurm.array}. Job ${slurm.merge} writes ${path.join(folder, "front.csv")} after it.`,
    ]);
  },
});

function show(step: Exclude<SweepStep, { kind: "started" }>): void {
  if (step.kind === "submitted")
    printError(
      `Waiting for Slurm job ${step.array}; Ctrl-C cancels it. Its logs are in ${step.logs}.`,
    );
  else if (step.kind === "waiting") showStatus(`${step.recorded} points in the folder`);
  else {
    const { finished, total, id, area, areaUnit } = step;
    showStatus(
      `${finished + 1}/${total} ${id}${area === undefined ? "" : `: ${area} ${areaUnit}`}`,
    );
  }
}

function report(
  { folder, rows }: SweepResult,
  { options, print }: Run<typeof service.OPTIONS.sweep>,
): void {
  const failed = rows.filter(({ status }) => status === "failed");
  const open = rows.filter(({ status }) => status !== "failed" && status !== "done");
  for (const { id, message } of failed) printError(`${id} failed: ${message}`);
  for (const { id, status, message } of open)
    if (status === "pending" && message) printError(`${id}: ${message}`);
  process.exitCode =
    failed.length > 0 ? Exit.CheckFailed : open.length > 0 ? Exit.Undecided : Exit.Done;
  const front =
    options.front === false ? "" : ` The front is in ${path.join(folder, "front.csv")}.`;
  print({ folder, points: rows.filter(({ file }) => file), failed, unfinished: open }, () => [
    ...table(
      [
        ["circuit", "budget", "seed", "area", "power", "delay", "error", "front"],
        ...rows.map(cellsOf),
      ],
      [2, 3, 4, 5],
    ),
    "",
    `${rows.length - failed.length - open.length} of ${rows.length} points are done.${front}`,
    ...(failed.length + open.length > 0 ? ["Give the same command to try the rest again."] : []),
  ]);
}

function cellsOf(row: SweepRow): string[] {
  const limited = BUDGET_METRICS.filter((metric) => row.limits[metric] !== undefined);
  const errors = limited.flatMap((metric) => {
    const figure = row.error?.[metric];
    return figure ? [`${figureText(figure)}, ${figure.status}`] : [];
  });
  return [
    row.circuit,
    limited.map((metric) => `${metric}=${row.limits[metric]}`).join(" "),
    ...[row.seed, row.area, row.power, row.delay].map((value) => String(value ?? "")),
    [...errors, ...(row.status === "done" ? [] : [row.status])].join("; "),
    row.pareto ? "*" : "",
  ];
}
