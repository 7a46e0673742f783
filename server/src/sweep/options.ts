// The options of a sweep, by what they bear on.
import { APPROXIMATION_OPTIONS } from "../approximate/options";
import { READ_OPTIONS } from "../load/options";
import { forEachLimit, parseLimit, worstCaseParts } from "../metrics/limits";
import { LIMIT_NAMES, type LimitName, METRICS } from "../metrics/metrics";
import { JOB_OPTIONS } from "../runtime/job-options";
import {
  choice,
  duration,
  isNumeral,
  type Numeral,
  option,
  text,
  texts,
  toggle,
  wholeNumber,
} from "../runtime/option-kinds";
import type { Option, OptionKind, Values } from "../runtime/options";
import { DEFAULT_SECONDS } from "../search/options";
import { MOST_POINTS, MOST_TASKS, type Shard } from "./plan";
import { DEFAULT_POINTS } from "./range";

/** Those that bear on a point's result. The plan keeps the ones that were given, by these names. */
export const POINT_OPTIONS = {
  independent: toggle({ help: "Never starts a point from a tighter budget's result." }),
  ...READ_OPTIONS,
  ...APPROXIMATION_OPTIONS,
};
export type PointValues = Values<typeof POINT_OPTIONS>;

const listOf = (text: string): string[] => text.split(",").map((part) => part.trim());

function limitList(metric: LimitName): Option<string[], Numeral | Numeral[]> {
  return {
    help: `Limits on the ${METRICS[metric].title}. A flag has commas between them.`,
    wanted: "a limit, or a list of limits",
    accept(input) {
      const limits = [input].flat();
      if (limits.length === 0 || !limits.every(isNumeral)) return undefined;
      const parts = limits.flatMap((limit) =>
        metric === "wce" ? worstCaseParts(String(limit)) : { value: String(limit) },
      );
      for (const { value } of parts) parseLimit(metric, value, 1n);
      return limits.map(String);
    },
    type: "number | bigint | string | (number | bigint | string)[]",
    schema: { type: "array" },
    text: { argument: "list", parse: (text, earlier = []) => [...earlier, ...listOf(text)] },
  };
}

const SEEDS: OptionKind<number[]> = {
  wanted: "a list of seeds",
  accept: (seeds) =>
    Array.isArray(seeds) &&
    seeds.length > 0 &&
    seeds.every((seed) => JOB_OPTIONS.seed.accept(seed) !== undefined)
      ? seeds
      : undefined,
  type: "number[]",
  schema: { type: "array" },
  text: {
    argument: "list",
    wanted: "seeds such as 1,2,7 or 1-5",
    parse: (text) =>
      listOf(text).flatMap((part) => {
        const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
        const count = Number(last) - Number(first) + 1;
        return count >= 1 && count <= MOST_POINTS
          ? Array.from({ length: count }, (_, offset) => Number(first) + offset)
          : NaN;
      }),
  },
};

/** Those that say which points there are. */
export const PLAN_OPTIONS = {
  ...forEachLimit(limitList),
  metric: choice(LIMIT_NAMES, {
    help: "Picks a range of limits on this figure, as it does when no limit is given.",
    flag: { shown: "wce" },
  }),
  points: wholeNumber({
    least: 1,
    most: 1000,
    help: "How many limits to pick.",
    flag: { shown: String(DEFAULT_POINTS) },
  }),
  seed: JOB_OPTIONS.seed,
  seeds: option(SEEDS, {
    help: "Runs every budget with each of these seeds. A flag takes `1,2,7` or `1-5`.",
    conflicts: ["seed"],
  }),
};
export type PlanValues = Values<typeof PLAN_OPTIONS>;

const SHARD: OptionKind<Shard> = {
  wanted: "{ index, count }, with the index from 1 to the count",
  accept: (shard) =>
    [shard?.index, shard?.count].every(Number.isInteger) &&
    shard.index >= 1 &&
    shard.index <= shard.count
      ? shard
      : undefined,
  type: "{ index: number; count: number }",
  schema: { type: "object" },
  text: {
    argument: "i/n",
    wanted: "I/N, with I from 1 to N",
    parse(text) {
      const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
      return { index, count };
    },
  },
};

/** Those that need `slurm`. */
export const SLURM_OPTIONS = {
  sbatch: texts({
    help: "Options for sbatch: `--partition=short --mem=4G`.",
    flag: { argument: "options" },
  }),
  slurmTasks: wholeNumber({
    least: 1,
    most: MOST_POINTS,
    help: "The most tasks in the array.",
    flag: { shown: String(MOST_TASKS) },
  }),
  slurmRunning: wholeNumber({
    least: 1,
    most: MOST_POINTS,
    help: "The most tasks that run at once.",
  }),
  detach: toggle({ help: "Returns once the jobs are submitted." }),
};

/** Those that say how and where the points run. They may differ when a sweep resumes. */
export const RUN_OPTIONS = {
  output: text({
    isRequired: true,
    help: "The folder that the results and the front go to.",
    flag: { short: "o", argument: "folder" },
  }),
  force: toggle({ help: "Redoes finished points, replacing their files." }),
  seconds: duration({
    help: "The wall time of the whole sweep.",
    flag: { name: "time", shown: `${DEFAULT_SECONDS} for each point` },
  }),
  secondsEach: duration({
    help: "The wall time of each point.",
    conflicts: ["effort"],
    flag: { name: "time-each" },
  }),
  jobs: JOB_OPTIONS.jobs,
  shard: option(SHARD, { help: "Does only one of several parts of the points." }),
  front: toggle({
    usual: true,
    help: "Writes the tables. Turned off, it leaves them to a later merge.",
    flag: { name: "no-front" },
  }),
  merge: toggle({
    help: "Runs nothing, and writes the tables from the points in the folder.",
    conflicts: ["shard", "slurm", "force", "front"],
  }),
  slurm: toggle({
    help: "Submits the points as a Slurm job array, and waits for it.",
    conflicts: ["shard", "front"],
  }),
  ...SLURM_OPTIONS,
};
