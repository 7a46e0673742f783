import { type Command, InvalidArgumentError, Option } from "commander";
import { BUDGET_METRICS, type BudgetMetric } from "../../../common/choices";
import { DEFAULT_SECONDS } from "../approximate/request";
import type { TraceFile } from "../load/traces";
import { parseLimit } from "../metrics/limits";
import { type BudgetLists, MOST_POINTS, type Shard } from "../sweep/plan";
import { DEFAULT_POINTS } from "../sweep/range";
import {
  collect,
  type CommonFlags,
  integerIn,
  type JobFlags,
  type OutputFlags,
  withBudgetFlags,
  withCommonFlags,
  withJobFlags,
} from "./options";
import { type SearchFlags, withSearchFlags } from "./search-options";
import { withTraceFlags } from "./trace-options";

/** The flags that bear on a point's result. The plan keeps them. */
export interface Settings extends Omit<CommonFlags, "json">, SearchFlags, TraceFile {
  record?: boolean;
  independent?: boolean;
}

/** The flags that say which points there are. */
interface PlanFlags extends BudgetLists {
  metric?: BudgetMetric;
  points?: number;
  seeds?: number[];
}

/** The flags that say how and where the points run. */
interface RunFlags extends JobFlags, OutputFlags {
  json?: boolean;
  timeEach?: number;
  shard?: Shard;
  merge?: boolean;
  front: boolean;
  slurm?: boolean;
  sbatch?: string[];
  slurmTasks?: number;
  slurmRunning?: number;
  detach?: boolean;
}

export type SweepFlags = Settings & PlanFlags & RunFlags;

const PLAN_FLAGS: (keyof SweepFlags)[] = [...BUDGET_METRICS, "metric", "points", "seeds", "seed"];
export const SLURM_FLAGS: (keyof RunFlags)[] = ["sbatch", "slurmTasks", "slurmRunning", "detach"];
const RUN_FLAGS: (keyof RunFlags)[] = [
  "output",
  "force",
  "json",
  "time",
  "timeEach",
  "jobs",
  "shard",
  "merge",
  "front",
  "slurm",
  ...SLURM_FLAGS,
];

/** The names of the flags that the user gave, apart from those in `except`. */
function given(command: Command, except: string[]): string[] {
  return Object.keys(command.opts()).filter(
    (name) => command.getOptionValueSource(name) === "cli" && !except.includes(name),
  );
}

export function settingsOf(command: Command): Record<string, unknown> {
  const names = given(command, [...PLAN_FLAGS, ...RUN_FLAGS]);
  return Object.fromEntries(names.map((name) => [name, command.getOptionValue(name)]));
}

/** A flag that only a new plan can take, if one was given. */
export function planningFlag(command: Command): string | undefined {
  const [name] = given(command, RUN_FLAGS);
  return command.options.find((option) => option.attributeName() === name)?.long;
}

const listOf = (text: string): string[] => text.split(",").map((part) => part.trim());

function budgetList(metric: BudgetMetric): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    try {
      for (const budget of listOf(text)) parseLimit(metric, budget, 1n);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
    return [...earlier, ...listOf(text)];
  };
}

function seedList(text: string): number[] {
  return listOf(text).flatMap((part) => {
    const [first, last = first, extra] = part.split("-").map(integerIn(0, 2 ** 32));
    if (extra !== undefined || last < first || last - first >= MOST_POINTS)
      throw new InvalidArgumentError("Give seeds such as 1,2,7 or 1-5.");
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

function shard(text: string): Shard {
  const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Give I/N, with I from 1 to N.");
}

export function withSweepFlags(command: Command): Command {
  command.requiredOption("-o, --output <folder>", "where the netlists and the front go");
  for (const metric of BUDGET_METRICS)
    command.option(
      `--${metric} <list>`,
      `limits on ${metric}, with commas between`,
      budgetList(metric),
    );
  command
    .addOption(
      new Option("--metric <name>", "pick a range of limits on this figure (default: wce)").choices(
        BUDGET_METRICS,
      ),
    )
    .option(
      "--points <n>",
      `how many limits to pick (default: ${DEFAULT_POINTS})`,
      integerIn(1, 1000),
    )
    .addOption(
      new Option("--seeds <list>", "run every budget with each seed: 1,2,7 or 1-5")
        .argParser(seedList)
        .conflicts("seed"),
    )
    .option("--independent", "never start a point from a tighter budget's result")
    .option("--record", "state the reference and the budget in each netlist");
  withJobFlags(withSearchFlags(withBudgetFlags(withCommonFlags(command))), Infinity);
  withTraceFlags(command, "measure means and power on these input vectors");
  const time = command.options.find((option) => option.long === "--time") as Option;
  time.default(Infinity, `${DEFAULT_SECONDS} for each point`);
  return command
    .addOption(
      new Option("--time-each <seconds>", "wall time of each point")
        .argParser(time.parseArg as (text: string) => number)
        .conflicts("effort"),
    )
    .option("--force", "redo finished points, replacing their files")
    .option("--shard <i/n>", "do only the i-th of n parts of the points", shard)
    .option("--no-front", "leave the tables to a later --merge")
    .addOption(
      new Option(
        "--merge",
        "run nothing; write the tables from the points in the folder",
      ).conflicts(["shard", "slurm", "force", "front"]),
    )
    .addOption(
      new Option("--slurm", "submit the points as a Slurm job array, and wait").conflicts([
        "shard",
        "front",
      ]),
    )
    .option("--sbatch <options>", "options for sbatch: '--partition=short --mem=4G'", collect)
    .option(
      "--slurm-tasks <n>",
      "most tasks in the array (default: 1000)",
      integerIn(1, MOST_POINTS),
    )
    .option("--slurm-running <n>", "most tasks that run at once", integerIn(1, MOST_POINTS))
    .option("--detach", "return once the jobs are submitted");
}
