import path from "node:path";
import type { Command } from "commander";
import type { ApproximateProgress } from "../../../common/approximation";
import { costRows, summarise } from "../../../common/approximation-text";
import { figureLines } from "../../../common/figures";
import { table } from "../../../common/table";
import { approximateTask } from "../approximate/approximate";
import { DEFAULT_SECONDS } from "../approximate/request";
import { encode } from "../formats/encoding";
import { resolveNamed } from "../formats/files";
import { isSameFile, save } from "../formats/save";
import { withDirectives } from "../formats/with-directives";
import { outputFormatOf } from "../formats/write";
import { read, soundCircuit } from "../load/read";
import { type TraceFile, traceOf } from "../load/traces";
import type { GivenLimits } from "../metrics/limits";
import { provedWrite } from "../rewrite/proved-write";
import { InputError } from "../runtime/errors";
import { runInWorker } from "../runtime/workers";
import { openCircuit } from "./input";
import {
  checkOutput,
  commandJob,
  type CommonFlags,
  Exit,
  type JobFlags,
  type OutputFlags,
  readOptions,
  withBudgetFlags,
  withCommonFlags,
  withJobFlags,
  withOutputFlags,
} from "./options";
import { examples, printResult, ProgressBar } from "./output";
import { type SearchFlags, searchOptions, withSearchFlags } from "./search-options";
import { withTraceFlags } from "./trace-options";

interface Flags
  extends CommonFlags, JobFlags, OutputFlags, GivenLimits, TraceFile, Omit<SearchFlags, "seed"> {
  record?: boolean;
}

export function addApproximate(program: Command): void {
  const command = withOutputFlags(
    withBudgetFlags(withCommonFlags(program.command("approximate"))),
    "where the smaller netlist goes",
  );
  withJobFlags(command, DEFAULT_SECONDS)
    .description("make a smaller circuit whose error is proved to stay within a budget")
    .argument("<file>")
    .option("--wce <error>", "worst-case error: a number, or a percentage of the output range")
    .option("--med <mean>", "mean error distance: a number, or a percentage of the output range")
    .option("--mse <mean>", "mean squared error")
    .option("--er <share>", "error rate: the share of inputs with a wrong bit")
    .option("--mred <share>", "mean relative error distance")
    .option("--mhd <mean>", "mean number of wrong bits")
    .option("--maxhd <bits>", "most wrong bits on any input")
    .option("--record", "state the reference and the budget in the result, for 'check' to guard");
  withTraceFlags(withSearchFlags(command), "take means and power on these input vectors")
    .addHelpText(
      "after",
      examples(
        [
          "never off by more than 1% of the range",
          "approximate examples/multiplier6.blif --wce 1% -o small.blif",
        ],
        [
          "the least power under two limits",
          "approximate examples/multiplier6.blif --med 8 --wce 60 --objective power -o cool.blif",
        ],
      ),
    )
    .action(approximate);
}

async function approximate(file: string, flags: Flags): Promise<void> {
  checkOutput(flags, [file]);
  const { circuit, encoding } = await openCircuit(file, readOptions(flags));
  const { source, format } = circuit;
  const reference = circuit.reference
    ? resolveNamed(circuit.reference.text, circuit.reference)
    : file;
  if ((flags.record || circuit.reference) && isSameFile(reference, flags.output)) {
    throw new InputError(
      `${flags.output} is the reference that the error is measured against. Give another name.`,
    );
  }
  const options = { ...readOptions(flags), format };
  const outputFormat = outputFormatOf(flags.output) ?? format;
  if (outputFormat !== format && (circuit.netlist.boxes.length > 0 || flags.record)) {
    throw new InputError(
      `With latches or --record, the result keeps its format. Write it as ${format}, then use 'inexact convert'.`,
    );
  }
  const bar = new ProgressBar(flags.effort ?? flags.time ?? DEFAULT_SECONDS);
  const job = commandJob(flags, ({ stage, areaBefore, area, areaUnit }: ApproximateProgress) => {
    bar.text = `${stage}: ${areaBefore} → ${area} ${areaUnit}`;
  });
  const { wce, med, mse, er, mred, mhd, maxhd } = flags;
  const request = {
    ...searchOptions(flags),
    source,
    read: options,
    limits: { wce, med, mse, er, mred, mhd, maxhd },
    trace: traceOf(flags, circuit.netlist),
  };
  const { text: bare, ...result } = await runInWorker(approximateTask, request, job).finally(() =>
    bar.close(),
  );
  const states = flags.record || circuit.reference?.source === source;
  const named = `inexact: reference ${path.relative(path.dirname(flags.output), reference).replaceAll(path.sep, "/")}`;
  const text = states
    ? withDirectives(bare, format === "blif", [named, ...result.directives])
    : bare;
  if (result.outcome === "undecided") process.exitCode = Exit.Undecided;
  else if (outputFormat === format) save(flags.output, encode(text, encoding));
  else
    save(
      flags.output,
      await provedWrite(
        soundCircuit(read({ path: file, text }, options)).netlist,
        flags.output,
        outputFormat,
      ),
    );
  const known = Object.entries(result.error).filter(([, figure]) => figure.status !== "unknown");
  printResult(flags.json, { file: flags.output, ...result }, () => [
    summarise(result),
    `Outputs: ${result.reading}`,
    "",
    ...table([["", "before", "after"], ...costRows(result)], [1, 2]),
    "",
    ...figureLines(Object.fromEntries(known)),
    ...(result.notes.length > 0 ? ["", ...result.notes] : []),
    ...(result.outcome === "undecided" ? [] : ["", `Wrote ${flags.output}`]),
  ]);
}
