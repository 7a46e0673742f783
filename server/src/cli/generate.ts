import fs from "node:fs";
import path from "node:path";
import { Argument, type Command, Option } from "commander";
import type { ApproximateProgress } from "../../../common/approximation";
import {
  BASELINES,
  type Design,
  type GivenSearchLimits,
  type Kind,
  KINDS,
} from "../../../common/arithmetic/design";
import { figureLines, figureText } from "../../../common/figures";
import { table } from "../../../common/table";
import { DEFAULT_SECONDS } from "../approximate/request";
import { searchTask } from "../arithmetic/design/adders/pareto-set";
import { costLines, inputsText } from "../arithmetic/design/design";
import { type GenerateRequest, generateTask } from "../arithmetic/design/generate";
import { describeFileError } from "../formats/files";
import { checkWritable, save } from "../formats/save";
import { requireOutputFormat, write } from "../formats/write";
import { ADDERS, PPGS, TREES } from "../generators/architecture";
import { read, soundCircuit } from "../load/read";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { runInWorker } from "../runtime/workers";
import { numberOf, wholeNumber } from "./number-flags";
import {
  checkOutput,
  collect,
  commandJob,
  type JobFlags,
  type OutputFlags,
  withJobFlags,
} from "./options";
import { examples, printResult, ProgressBar } from "./output";

interface Flags
  extends Omit<GenerateRequest, "kind" | "format">, GivenSearchLimits, JobFlags, OutputFlags {
  json?: boolean;
  search?: boolean;
  effort?: number;
  format?: "v" | "blif";
}

const ONLY_FOR_SEARCH = ["er", "chain", "area", "power", "format"] as const;
const ONLY_FOR_ADDERS = ["search", "baseline", "cells"] as const;
const ONLY_FOR_MULTIPLIERS = ["ppg", "tree"] as const;

export function addGenerate(program: Command): void {
  const choice = (flags: string, about: string, names: readonly string[]): Option =>
    new Option(flags, about).choices(names);
  const command = program
    .command("generate")
    .description("design an adder or a multiplier, exact or to a target error")
    .addArgument(new Argument("<kind>").choices(KINDS))
    .requiredOption("--width <bits>", "of each operand", wholeNumber)
    .requiredOption(
      "-o, --output <file>",
      "a .v, .blif, .aig or .aag file; with --search, a folder",
    )
    .option("--force", "allow the output to replace an input, or files in the folder")
    .option("--json", "print one JSON object")
    .optionsGroup("To a target:")
    .option("--med <mean>", "mean error distance: a number, or a percentage of the output range")
    .option("--costs <costs>", "of the cells: paper, transistors, area, or 'exact=70,apad1=45'")
    .option("--refine", "then shrink the circuit with 'approximate', under the same target")
    .optionsGroup("Exact:")
    .addOption(choice("--ppg <name>", "a multiplier's partial products", PPGS))
    .addOption(choice("--tree <name>", "a multiplier's compressor tree", TREES))
    .addOption(choice("--adder <name>", "the adder, or a multiplier's final one", ADDERS))
    .optionsGroup("Adders of given cells:")
    .addOption(choice("--baseline <name>", "a classic adder, with --bits or --med", BASELINES))
    .option("--bits <n>", "how many low bits of the baseline are approximate", wholeNumber)
    .option("--cells <list>", "the cell of each bit, highest first: '5 exact, ama1, 2 or'")
    .optionsGroup("Search of adders:")
    .addOption(
      new Option("--search", "write the best trade-offs of mean error and power-area").conflicts([
        "costs",
        "refine",
        "adder",
        "baseline",
        "bits",
        "cells",
      ]),
    )
    .option("--er <share>", "limit on the error probability")
    .option("--chain <cells>", "limit on the length of a carry chain")
    .option("--area <um2>", "limit on the area")
    .option("--power <um2>", "limit on the gate area that switches in an addition")
    .addOption(
      choice("--format <ending>", "of the files in the folder (default: v)", ["v", "blif"]),
    )
    .optionsGroup("Inputs (default: uniform):")
    .option("--probability <spec>", "how likely bits are to be 1: 'a[7]=0.1 b[*]=0.3'", collect)
    .option("--images <files...>", "count that in PNG images; of two, one is a and one b")
    .option("--trace <file.csv>", "count that in a trace with the columns a and b")
    .addOption(choice("--trace-radix <radix>", "of the trace's plain numbers", ["decimal", "hex"]))
    .optionsGroup("With --refine or --search:");
  withJobFlags(command, DEFAULT_SECONDS)
    .addOption(
      new Option("--effort <n>", "refine by fixed work in place of --time; 1 is about a second")
        .argParser(numberOf("a positive number", 1e6))
        .conflicts("time"),
    )
    .addHelpText(
      "after",
      examples(
        ["The cheapest adder for a mean error", "generate adder --width 8 --med 1.5 -o add8.v"],
        [
          "A multiplier, shrunk further by the search",
          "generate multiplier --width 8 --med 20 --refine -o mult8.v",
        ],
        [
          "The best adders for small operands",
          "generate adder --width 8 --search --med 8 --probability 'a[7]=0.05 b[7]=0.05' -o adders",
        ],
        [
          "An exact multiplier",
          "generate multiplier --width 16 --ppg booth --tree dadda --adder kogge-stone -o mult16.blif",
        ],
      ),
    )
    .action((kind: Kind, flags: Flags) => {
      checkFlags(kind, flags);
      return flags.search ? search(flags) : generate(kind, flags);
    });
}

function checkFlags(kind: Kind, flags: Flags): void {
  const refuse = (names: readonly (keyof Flags)[], use: string): void => {
    const given = names.find((name) => flags[name] !== undefined);
    if (given) throw new InputError(`--${given} is only for ${use}.`);
  };
  if (kind === "adder") refuse(ONLY_FOR_MULTIPLIERS, "multipliers");
  else refuse(ONLY_FOR_ADDERS, "adders");
  if (!flags.search) refuse(ONLY_FOR_SEARCH, "'generate adder --search'");
  if (!flags.refine) refuse(["effort"], "--refine");
}

async function generate(kind: Kind, flags: Flags): Promise<void> {
  const outputFormat = requireOutputFormat(flags.output);
  checkOutput(flags, [...(flags.images ?? []), ...(flags.trace ? [flags.trace] : [])]);
  const format = outputFormat === "verilog" ? "verilog" : "blif";
  const { effort, seed, jobs } = flags;
  const request: GenerateRequest = { ...flags, kind, format, refinement: { effort, seed, jobs } };
  const { text, ...design } = flags.refine
    ? await refined(request, flags)
    : await generateTask.run(request, new Job());
  const asGraph = (): Buffer =>
    write(soundCircuit(read({ path: flags.output, text }, { format })).netlist, outputFormat);
  save(flags.output, outputFormat === format ? text : asGraph());
  printResult(flags.json, { file: flags.output, ...design }, () => [
    `${design.name}: ${design.about}`,
    ...(design.notice ? [design.notice] : []),
    ...costLines(design),
    "",
    `Error, for ${inputsText(design.probability)}:`,
    ...figureLines(design.error),
    "",
    `Wrote ${flags.output}`,
  ]);
}

function refined(request: GenerateRequest, flags: Flags): Promise<Design> {
  const bar = new ProgressBar(flags.time ?? DEFAULT_SECONDS);
  const job = commandJob(flags, ({ stage, areaBefore, area }: ApproximateProgress) => {
    bar.text = `${stage}: ${areaBefore} → ${area} µm²`;
  });
  return runInWorker(generateTask, request, job).finally(() => bar.close());
}

async function search(flags: Flags): Promise<void> {
  const { output, format: ending = "v" } = flags;
  if (fs.existsSync(output) && !fs.statSync(output).isDirectory())
    throw new InputError(`${output} is a file, and --search writes a folder. Give another name.`);
  const bar = new ProgressBar(flags.time ?? DEFAULT_SECONDS);
  const request = { ...flags, format: ending === "v" ? "verilog" : "blif" } as const;
  const { points, ...found } = await runInWorker(searchTask, request, commandJob(flags)).finally(
    () => bar.close(),
  );
  const files = points.map(({ name, text }) => ({
    file: path.join(output, `${name}.${ending}`),
    text,
  }));
  saveAll(output, files, flags.force);
  const listed = points.map((point, at) => ({ file: files[at].file, ...point, text: undefined }));
  const baselines = found.baselines.map((baseline) => ({ ...baseline, text: undefined }));
  const row = ({ name, area, power, chain, error }: Design): string[] => [
    name,
    ...[area, power, chain].map(String),
    ...[error.med, error.er, error.wce].map((figure) => (figure ? figureText(figure) : "")),
  ];
  printResult(flags.json, { ...found, points: listed, baselines }, () => [
    ...table(
      [
        ["found", "area", "power", "chain", "med", "er", "wce"],
        ...points.map(row),
        ["", "", "", "", "", "", ""],
        ["classic", "", "", "", "", "", ""],
        ...found.baselines.map(row),
      ],
      [1, 2, 3, 4, 5, 6],
    ),
    "",
    `Area and power are in µm². Errors are exact, for ${inputsText(points[0].probability)}.`,
    ...(found.isComplete ? [] : ["The search was cut short. More --time may find better adders."]),
    `Wrote ${points.length} ${points.length === 1 ? "adder" : "adders"} to ${output}`,
  ]);
}

/** Writes none of the files if one would replace a different file unasked. */
function saveAll(folder: string, files: { file: string; text: string }[], force?: boolean): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder ${folder}: ${describeFileError(error)}.`);
  }
  for (const { file, text } of files) {
    checkWritable(file);
    if (!force && fs.existsSync(file) && fs.readFileSync(file, "utf8") !== text)
      throw new InputError(`${file} exists. Give another folder, or --force to replace it.`);
  }
  for (const { file, text } of files) save(file, text);
}
