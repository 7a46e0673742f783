import path from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { type Report, reportLines } from "../../../common/figures";
import { certificate } from "../export/miter-file";
import { save } from "../formats/save";
import { type TraceFile, traceOf } from "../load/traces";
import { compareTask } from "../metrics/compare-task";
import { type EngineName, ENGINES, type MetricName, METRICS } from "../metrics/findings";
import { parseBound } from "../metrics/limits";
import { buildMiter } from "../metrics/miter";
import type { Netlist } from "../netlist/netlist";
import { outputRange } from "../netlist/words";
import { InputError } from "../runtime/errors";
import { defaultJobs } from "../runtime/workers";
import { openCircuit } from "./input";
import {
  checkOutput,
  type CommonFlags,
  Exit,
  type JobFlags,
  readOptions,
  timedJob,
  withCommonFlags,
  withJobFlags,
} from "./options";
import { examples, printResult } from "./output";
import { withTraceFlags } from "./trace-options";

interface Flags extends TraceFile, CommonFlags, JobFlags {
  metrics?: MetricName[];
  engine?: EngineName;
  miter?: string;
  wce?: string;
}

function metricList(text: string): MetricName[] {
  return text.split(",").map((name) => {
    const metric = METRICS.find((known) => known === name.trim().toLowerCase());
    if (metric) return metric;
    throw new InvalidArgumentError(`The metrics are ${METRICS.join(", ")}.`);
  });
}

export function addCompare(program: Command): void {
  const command = withJobFlags(withCommonFlags(program.command("compare")), 60);
  withTraceFlags(command, "measure on these input vectors", ["engine", "miter"])
    .description("measure the error of one circuit against another")
    .argument("<exact>")
    .argument("<approximate>")
    .option("--metrics <names>", `some of ${METRICS.join(",")}`, metricList)
    .addOption(new Option("--engine <name>", "use only this engine").choices(ENGINES))
    .option(
      "--miter <file>",
      "write the worst-case claim as .aig, .aag or .cnf, for any solver to recheck",
    )
    .option("--wce <error>", "the claim that --miter writes (default: the worst case found)")
    .addHelpText(
      "after",
      examples(
        ["Every error figure", "compare examples/multiplier6.blif small.blif"],
        [
          "Two of them, for a script",
          "compare examples/multiplier6.blif small.blif --metrics wce,er --json",
        ],
        [
          "On your own inputs, under a header such as a,b",
          "compare examples/multiplier6.blif small.blif --trace inputs.csv",
        ],
        [
          "Write the claim for another solver to recheck",
          "compare examples/multiplier6.blif small.blif --miter claim.cnf",
        ],
      ),
    )
    .action(run);
}

async function run(exactFile: string, approximateFile: string, flags: Flags): Promise<void> {
  const format = path.extname(flags.miter ?? "").slice(1);
  if (flags.miter) checkOutput({ output: flags.miter }, [exactFile, approximateFile]);
  if (flags.miter && !["aig", "aag", "cnf"].includes(format))
    throw new InputError("End the name of --miter in .aig, .aag or .cnf.");
  if (flags.wce && !flags.miter)
    throw new InputError(
      "--wce only says what --miter claims. To check a budget, use 'inexact check --reference EXACT --budget wce=N'.",
    );
  const exact = (await openCircuit(exactFile, readOptions(flags))).circuit.netlist;
  // The words are the exact circuit's, and flags that name its ports need not fit the other.
  const { oneWord, signed, library } = flags;
  const approximate = (await openCircuit(approximateFile, { oneWord, signed, flags: { library } }))
    .circuit.netlist;
  const trace = traceOf(flags, exact);
  const metrics =
    flags.miter && !flags.wce && flags.metrics ? [...flags.metrics, "wce" as const] : flags.metrics;
  const request = {
    exact,
    approximate,
    metrics,
    trace,
    engine: flags.engine,
    seed: flags.seed,
    jobs: flags.jobs ?? defaultJobs(),
  };
  const report = await compareTask.run(request, timedJob(flags));
  if (flags.miter) {
    const bound = claimOf(exact, report, flags.wce);
    save(
      flags.miter,
      certificate(exact, buildMiter(exact, approximate), bound, format as "aig" | "aag" | "cnf"),
    );
    report.notices.push(
      `${flags.miter} is unsatisfiable exactly if the worst-case error is at most ${bound}.`,
    );
  }
  // One engine is not expected to give every figure, unless they are asked for by name.
  const owed = Object.entries(report.error).filter(
    ([name]) => metrics ?? (!flags.engine && name !== "maxhd" && name !== "pwce"),
  );
  const isOpen = owed.some(
    ([, { status, bound }]) => status === "unknown" || (bound && flags.engine !== "sampling"),
  );
  const isEmpty =
    !metrics && Object.values(report.error).every(({ status }) => status === "unknown");
  if (isOpen || isEmpty) process.exitCode = Exit.Undecided;
  printResult(flags.json, report, () => reportLines(report));
}

function claimOf(exact: Netlist, { error }: Report, given: string | undefined): bigint {
  const text = given ?? error.wce?.value;
  if (text === undefined)
    throw new InputError("No worst case was found for --miter to claim. Give one with --wce.");
  return parseBound(text, outputRange(exact.words));
}
