import path from "node:path";
import {
  DRAWING_FORMATS,
  type DrawingFormat,
  drawingFormatOf,
} from "../../../common/drawing/formats";
import type { BatchResult, DrawingOrder } from "../../../common/results";
import { type BatchRequest, ordersFor } from "../drawing/batch";
import type { Pair } from "../drawing/scene";
import { batchTask, type RenderRequest, renderTask } from "../drawing/tasks";
import { isFolder } from "../formats/save";
import type { Opened } from "../load/open";
import { READ_OPTIONS, readOptionsFrom } from "../load/options";
import { InputError } from "../runtime/errors";
import { choices, text, toggle } from "../runtime/option-kinds";
import { checkOptions, type Given, type Values } from "../runtime/options";
import { type Caller, perform } from "./caller";
import { checkOutput, outputTo } from "./shared-options";

export const DRAW_OPTIONS = {
  ...READ_OPTIONS,
  ...outputTo(""),
  output: text({
    isRequired: true,
    help: "A .dot, .gv, .svg or .pdf file, or a folder.",
    flag: { short: "o", argument: "file" },
  }),
  format: choices(DRAWING_FORMATS, {
    help: `What a folder gets, of ${DRAWING_FORMATS.join(", ")}.`,
    flag: { argument: "list", shown: "dot" },
  }),
  simplify: toggle({ help: "Leaves out buffers, inverter pairs, constants and dead logic." }),
  against: text({
    help: "Marks the gates that differ from this circuit.",
    flag: { argument: "exact" },
  }),
};

/** Draws netlists, or folders of them. A bad file is reported, and the rest go on. */
export function draw(
  inputs: string[],
  given: Given<typeof DRAW_OPTIONS>,
  caller: Caller<string>,
): Promise<BatchResult> {
  const options = checkOptions(DRAW_OPTIONS, given, caller.spell);
  const { simplify, against } = options;
  return drawOrders(
    {
      orders: ordersOf(inputs, options, caller),
      read: readOptionsFrom(options),
      simplify,
      against,
      force: options.force,
    },
    caller,
  );
}

/** The same for files that are named already, as the editor does once the user has agreed to them. */
export function drawOrders(request: BatchRequest, caller: Caller<string>): Promise<BatchResult> {
  return perform(batchTask, request, caller);
}

/** The bytes of one drawing: of a circuit, or of the changes in a pair. */
export function drawing(
  drawn: Opened | Pair,
  { format, simplify }: { format: DrawingFormat; simplify?: boolean },
  caller: Caller,
): Promise<Uint8Array> {
  const of = ({ circuit, options }: Opened): RenderRequest["subject"] =>
    simplify ? { source: circuit.source, read: options } : { approximate: circuit.netlist };
  return perform(renderTask, { subject: "circuit" in drawn ? of(drawn) : drawn, format }, caller, {
    stopping: "terminate",
  });
}

function ordersOf(
  inputs: string[],
  options: Values<typeof DRAW_OPTIONS>,
  caller: Caller,
): DrawingOrder[] {
  const { output } = options;
  if (isFolder(output) || /[\\/]$/.test(output) || path.extname(output) === "")
    return ordersFor(inputs, output, options.format ?? ["dot"]);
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
  if (options.format?.some((other) => other !== format))
    throw new InputError(`--format is for a folder. The ending of ${output} gives its format.`);
  checkOutput(options, options.against ? [...inputs, options.against] : inputs, caller);
  return [{ file: inputs[0], outputs: [output] }];
}
