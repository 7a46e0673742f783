import fs from "node:fs";
import path from "node:path";
import type { ApproximateProgress } from "../../../common/approximation";
import {
  BASELINES,
  type Design,
  type Kind,
  KINDS,
  type ParetoSet,
} from "../../../common/arithmetic/design";
import { ADDERS, PPGS, TREES } from "../../../common/arithmetic/multipliers";
import { searchTask } from "../arithmetic/design/adders/pareto-set";
import { type GenerateRequest, generateTask } from "../arithmetic/design/generate";
import type { Format } from "../formats/circuit";
import { DIRECTIVES } from "../formats/directives";
import { ENDINGS_TEXT, FORMATS, requireOutputFormat } from "../formats/formats";
import { checkWritable, isFolder, makeFolder, save } from "../formats/save";
import { read, soundCircuit } from "../load/read";
import { TRACE_OPTIONS } from "../load/traces";
import { InputError } from "../runtime/errors";
import { JOB_OPTIONS } from "../runtime/job-options";
import { choice, numeral, text, texts, toggle, wholeNumber } from "../runtime/option-kinds";
import { checkOptions, type Given } from "../runtime/options";
import { pool } from "../runtime/pool";
import { SEARCH_OPTIONS } from "../search/options";
import { type Caller, jobOf, perform, spell } from "./caller";
import { checkOutput, outputTo, SEARCH_TIME } from "./shared-options";

const ARCHITECTURE = {
  ppg: choice(PPGS, { help: "A multiplier's partial products.", flag: { heading: "Exact:" } }),
  tree: choice(TREES, { help: "A multiplier's compressor tree." }),
  adder: choice(ADDERS, { help: "The adder, or a multiplier's final one." }),
};

const CELLS = {
  baseline: choice(BASELINES, {
    help: "A classic adder, of a number of bits or for a mean error.",
    flag: { heading: "Adders of given cells:" },
  }),
  bits: wholeNumber({ help: "How many low bits of the baseline are approximate." }),
  cells: text({
    help: "The cell of each bit, highest first: `5 exact, ama1, 2 or`.",
    flag: { argument: "list" },
  }),
};

const ORDER = {
  width: wholeNumber({
    isRequired: true,
    help: "The bits of each operand.",
    flag: { argument: "bits" },
  }),
  ...outputTo(`A ${ENDINGS_TEXT} file. For a search of adders, a folder.`),
  force: toggle({ help: "Allows the output to replace an input, or files in the folder." }),
  format: choice(["v", "blif"], {
    help: "The format of a design that no file's ending names, as those of a search.",
    flag: { argument: "ending", shown: "v" },
  }),
  med: numeral({
    help: "The mean error distance to design for. It may be a percentage of the output range.",
    flag: { heading: "To a target:" },
  }),
};

const INPUTS = {
  probability: { ...DIRECTIVES.probability, flag: { heading: "Inputs (default: uniform):" } },
  images: texts({
    help: "Counts the probabilities in PNG images. Of two, one is a and one b.",
    flag: { argument: "files..." },
  }),
  trace: text({
    help: "Counts the probabilities in a CSV file with the columns a and b.",
    flag: { argument: "file.csv" },
  }),
  traceRadix: TRACE_OPTIONS.traceRadix,
};

const TIME = {
  seconds: { ...SEARCH_TIME, flag: { ...SEARCH_TIME.flag, heading: "With --refine or --search:" } },
  ...JOB_OPTIONS,
};

export const GENERATE_OPTIONS = {
  ...ORDER,
  costs: text({
    help: "What the cells cost: `paper`, `transistors`, `area`, or `exact=70,apad1=45`.",
    flag: { argument: "costs" },
  }),
  refine: toggle({
    help: "Then shrinks the circuit as `approximate` does, under the same target.",
  }),
  ...ARCHITECTURE,
  ...CELLS,
  ...INPUTS,
  ...TIME,
  effort: { ...SEARCH_OPTIONS.effort, setting: undefined },
};

export const SEARCH_ADDERS_OPTIONS = {
  ...ORDER,
  er: numeral({ help: "The limit on the error rate." }),
  chain: numeral({ help: "The limit on the length of a carry chain, in cells." }),
  area: numeral({ help: "The limit on the area, in µm²." }),
  power: numeral({ help: "The limit on the gate area that switches in an addition, in µm²." }),
  ...INPUTS,
  ...TIME,
};

/** Designs an adder or a multiplier, exact or to a target. `search` is how a refinement searches. */
export async function generate(
  kind: Kind,
  given: Given<typeof GENERATE_OPTIONS>,
  caller: Caller<ApproximateProgress>,
  search: Given<typeof SEARCH_OPTIONS & typeof JOB_OPTIONS> = {},
): Promise<Design> {
  if (!KINDS.includes(kind)) throw new InputError(`The kind must be one of ${KINDS.join(", ")}.`);
  const options = checkOptions(GENERATE_OPTIONS, given, caller.spell);
  const { output, images = [], trace, refine, effort, seed, jobs, seconds } = options;
  const refuse = (names: (keyof typeof given)[], use: string): void => {
    const stray = names.find((name) => given[name] !== undefined);
    if (stray) throw new InputError(`${spell(caller, stray)} is only for ${use}.`);
  };
  if (kind === "adder") refuse(["ppg", "tree"], "multipliers");
  else refuse(["baseline", "cells"], "adders");
  if (output !== undefined) refuse(["format"], "'generate adder --search'");
  if (!refine) refuse(["effort"], spell(caller, "refine"));
  const outputFormat =
    output === undefined ? formatNamed(options.format) : requireOutputFormat(output);
  checkOutput(options, trace ? [...images, trace] : images, caller);

  const format = outputFormat === "verilog" ? "verilog" : "blif";
  const refinement = checkOptions(
    { ...SEARCH_OPTIONS, ...JOB_OPTIONS },
    { effort, seed, jobs, ...search },
    caller.spell,
  );
  const request: GenerateRequest = { ...options, kind, format, refinement };
  // Cancelling a refinement keeps what it has found; other work simply ends.
  const design = await (refine
    ? pool.run(generateTask, request, jobOf(caller, seconds))
    : perform(generateTask, request, caller, { stopping: "terminate" }));
  if (output === undefined) return design;
  const asGraph = (): Buffer =>
    FORMATS[outputFormat].write(
      soundCircuit(read({ path: output, text: design.text }, { format })).netlist,
    );
  save(output, outputFormat === format ? design.text : asGraph());
  return design;
}

/** Searches for the adders with the best trade-offs of mean error and power-area. */
export async function searchAdders(
  given: Given<typeof SEARCH_ADDERS_OPTIONS>,
  caller: Caller,
): Promise<ParetoSet & { files: string[] }> {
  const options = checkOptions(SEARCH_ADDERS_OPTIONS, given, caller.spell);
  const { output, force, seconds } = options;
  if (output !== undefined && fs.existsSync(output) && !isFolder(output))
    throw new InputError(`${output} is a file, and --search writes a folder. Give another name.`);
  const format = formatNamed(options.format);
  const found = await pool.run(searchTask, { ...options, format }, jobOf(caller, seconds));
  if (output === undefined) return { ...found, files: [] };
  const written = found.points.map(({ name, text }) => ({
    file: path.join(output, name + FORMATS[format].endings[0]),
    text,
  }));
  saveAll(output, written, force, caller);
  return { ...found, files: written.map(({ file }) => file) };
}

function formatNamed(ending: "v" | "blif" | undefined): Format {
  return ending === "blif" ? "blif" : "verilog";
}

/** Writes none of the files if one would replace a different file unasked. */
function saveAll(
  folder: string,
  files: { file: string; text: string }[],
  force: boolean | undefined,
  caller: Caller,
): void {
  makeFolder(folder);
  for (const { file, text } of files) {
    checkWritable(file);
    if (!force && fs.existsSync(file) && fs.readFileSync(file, "utf8") !== text)
      throw new InputError(
        `${file} exists. Give another folder, or ${spell(caller, "force")} to replace it.`,
      );
  }
  for (const { file, text } of files) save(file, text);
}
