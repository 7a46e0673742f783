// Flags that several commands share.
import { type Command, InvalidArgumentError } from "commander";
import { DIRECTIVE_NAMES, type DirectiveFlags } from "../formats/directives";
import { checkWritable, isSameFile } from "../formats/save";
import type { ReadOptions } from "../load/read";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";

export enum Exit {
  Done,
  CheckFailed,
  BadInput,
  Undecided,
}

export interface CommonFlags extends DirectiveFlags {
  json?: boolean;
  oneWord?: boolean;
  signed?: boolean;
}

export interface JobFlags {
  time?: number;
  jobs?: number;
  seed: number;
}

export interface OutputFlags {
  output: string;
  force?: boolean;
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function integerIn(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError("Give a positive number of seconds.");
}

export function withCommonFlags(command: Command): Command {
  return command
    .option("--json", "print one JSON object")
    .option("--one-word", "read all outputs as one number, first declared lowest")
    .option("--signed", "read words as two's complement")
    .option(
      "--word <spec>",
      "declare a word, lowest bit first: 'sum signed = s[0] s[1] ovf'",
      collect,
    )
    .option("--keep <outputs>", "outputs that must stay exact", collect)
    .option("--probability <spec>", "how likely inputs are to be 1: 'a[7]=0.1 b[*]=0.3'", collect)
    .option("--library <file>", "a Liberty or genlib cell library", collect)
    .option("--top <name>", "the top module or model", collect);
}

export function withBudgetFlags(command: Command): Command {
  return command
    .option("--reference <file>", "the circuit that errors are measured against", collect)
    .option("--budget <limits>", "limits on the error: 'wce=100 er=0.3'", collect);
}

export function withJobFlags(command: Command, defaultSeconds: number): Command {
  return command
    .option("--time <seconds>", "wall time of the whole command", seconds, defaultSeconds)
    .option("--jobs <n>", "threads (default: one a core)", integerIn(1, 256))
    .option("--seed <n>", "seed of the random choices", integerIn(0, 2 ** 32), 1);
}

export function withOutputFlags(command: Command, description: string): Command {
  return command
    .requiredOption("-o, --output <file>", description)
    .option("--force", "allow the output to replace an input file");
}

export function checkOutput({ output, force }: OutputFlags, inputs: string[]): void {
  checkWritable(output);
  if (!force && inputs.some((input) => isSameFile(input, output))) {
    throw new InputError(
      `${output} is the input file. Give another name, or --force to replace it.`,
    );
  }
}

export function readOptions(flags: CommonFlags): ReadOptions {
  const directives = Object.fromEntries(DIRECTIVE_NAMES.map((name) => [name, flags[name]]));
  return { oneWord: flags.oneWord, signed: flags.signed, flags: directives };
}

/** A job that ends when the command's time is up. The first Ctrl-C cancels it; the second exits. */
export function commandJob<Progress>(
  flags: JobFlags,
  report?: (progress: Progress) => void,
): Job<Progress> {
  let interrupted = false;
  process.on("SIGINT", () => {
    if (interrupted) process.exit(130);
    interrupted = true;
  });
  return new Job(() => interrupted, report, timedJob(flags).deadline);
}

/** A job that ends when the command's time is up, and that Ctrl-C simply kills. */
export function timedJob({ time = Infinity }: JobFlags): Job {
  return new Job().until(performance.timeOrigin + time * 1000);
}
