import path from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import {
  DRAWING_FORMATS,
  type DrawingFormat,
  drawingFormatOf,
} from "../../../common/drawing/formats";
import { drawBatch, type Drawn, isFolder, type Order, ordersFor } from "../drawing/batch";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import {
  checkOutput,
  type CommonFlags,
  Exit,
  type OutputFlags,
  readOptions,
  withCommonFlags,
  withOutputFlags,
} from "./options";
import { printable, printResult } from "./output";

interface DrawFlags extends CommonFlags, OutputFlags {
  format?: DrawingFormat[];
  simplify?: boolean;
  against?: string;
}

const EXAMPLES = `
Examples:
  inexact draw adder.v -o adder.svg
  inexact draw small.blif --against exact.blif -o changes.pdf
  inexact draw circuits -o drawings --format gv,pdf --simplify`;

export function addDraw(program: Command): void {
  withOutputFlags(
    withCommonFlags(program.command("draw")),
    "a .dot, .gv, .svg or .pdf file, or a folder",
  )
    .description("draw netlists, or their changes from an exact circuit")
    .argument("<file...>", "netlists, or folders of them")
    .option("--format <list>", "what a folder gets, of dot, gv, svg, pdf (default: dot)", formats)
    .option("--simplify", "leave out buffers, inverter pairs, constants and dead logic")
    .option("--against <exact>", "mark the gates that differ from this circuit")
    .addHelpText("after", EXAMPLES)
    .action(draw);
}

function formats(text: string): DrawingFormat[] {
  return [...new Set(text.split(","))].map((name) => {
    const format = drawingFormatOf(`.${name.trim()}`);
    if (format) return format;
    throw new InvalidArgumentError(`Give one or more of ${DRAWING_FORMATS.join(", ")}.`);
  });
}

function ordersOf(inputs: string[], flags: DrawFlags): Order[] {
  const { output } = flags;
  if (isFolder(output) || /[\\/]$/.test(output) || path.extname(output) === "")
    return ordersFor(inputs, output, flags.format ?? ["dot"]);
  const format = drawingFormatOf(output);
  if (!format) {
    throw new InputError(
      `Cannot tell the format of ${output}. End it in .dot, .gv, .svg or .pdf, or in / for a folder.`,
    );
  }
  if (inputs.length > 1 || isFolder(inputs[0])) {
    throw new InputError(
      `Several netlists need a folder to be drawn to, as in: -o drawings --format ${format}`,
    );
  }
  if (flags.format?.some((other) => other !== format))
    throw new InputError(`--format is for a folder. The ending of ${output} gives its format.`);
  checkOutput(flags, flags.against ? [...inputs, flags.against] : inputs);
  return [{ file: inputs[0], outputs: [output] }];
}

function describe({ outputs, changes }: Drawn): string {
  const counts = Object.entries(changes ?? {}).map(([mark, count]) => `${count} ${mark}`);
  return `Wrote ${outputs.join(", ")}${changes ? `: ${counts.join(", ")}` : ""}`;
}

async function draw(inputs: string[], flags: DrawFlags): Promise<void> {
  const { simplify, against } = flags;
  const request = { orders: ordersOf(inputs, flags), read: readOptions(flags), simplify, against };
  const result = await drawBatch(request, new Job());
  for (const { message } of result.failed) console.error(printable(message));
  if (flags.json || result.drawn.length > 0)
    printResult(flags.json, result, () => result.drawn.map(describe));
  if (result.failed.length > 0) process.exitCode = Exit.BadInput;
}
