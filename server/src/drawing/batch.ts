// Draws files, and whole folders of them. A bad file is reported, and the rest go on.
import fs from "node:fs";
import path from "node:path";
import { type DrawingFormat, drawingFormatOf } from "../../../common/drawing/formats";
import type { BatchResult, DrawingOrder } from "../../../common/results";
import { outputFormatOf } from "../formats/formats";
import { identityOf, isFolder, makeFolder, save } from "../formats/save";
import { loadNamed, loadNetlist, type Opened, openLoaded } from "../load/open";
import { partnerOptions, requireFit } from "../load/partner";
import type { ReadOptions } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { Cancelled, describeFileError, InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { countGates, countMarks, drawingOf, render, simplified } from "./export";

export interface BatchRequest {
  orders: DrawingOrder[];
  read: ReadOptions;
  simplify?: boolean;
  against?: string;
  /** Whether a drawing may replace a file that was read. */
  force?: boolean;
}

/** The netlists in a folder and below it, by their paths from it. Hidden folders are passed over. */
function netlistsIn(folder: string, below = ""): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(path.join(folder, below), { withFileTypes: true });
  } catch (error) {
    throw new InputError(`Cannot read ${path.join(folder, below)}: ${describeFileError(error)}.`);
  }
  return entries.flatMap((entry) => {
    const name = path.join(below, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return netlistsIn(folder, name);
    return outputFormatOf(name) ? [name] : [];
  });
}

/** Names the drawings of files and folders inside `target`. No two get the same name. */
export function ordersFor(
  inputs: string[],
  target: string,
  formats: DrawingFormat[],
): DrawingOrder[] {
  const found = [...new Set(inputs)].flatMap((input) => {
    if (!isFolder(input)) return [{ file: input, name: path.basename(input) }];
    const names = netlistsIn(input).sort();
    if (names.length === 0) throw new InputError(`${input} holds no BLIF, Verilog or AIGER file.`);
    return names.map((name) => ({ file: path.join(input, name), name }));
  });
  const stemOf = (name: string): string => name.slice(0, name.length - path.extname(name).length);
  // Some disks do not tell capitals from small letters.
  const uses = new Map<string, number>();
  for (const stem of found.map(({ name }) => stemOf(name).toLowerCase()))
    uses.set(stem, (uses.get(stem) ?? 0) + 1);
  const taken = new Set<string>();
  return found.map(({ file, name }) => {
    const wanted = uses.get(stemOf(name).toLowerCase()) === 1 ? stemOf(name) : name;
    let stem = wanted;
    for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${wanted}-${copy}`;
    taken.add(stem.toLowerCase());
    return { file, outputs: formats.map((format) => path.join(target, `${stem}.${format}`)) };
  });
}

/** Reports each file's name as it starts on it. */
export async function drawBatch(request: BatchRequest, job: Job<string>): Promise<BatchResult> {
  const open = (file: string, options: ReadOptions): Promise<Opened> =>
    // An editor's files pass through `Files`, which knows unsaved text and workspace trust.
    openLoaded(options.access ? loadNamed(file, options.access) : loadNetlist(file), options, job);
  const drawnOf = async ({ circuit, options }: Opened): Promise<Netlist> =>
    request.simplify ? simplified(circuit, options, job) : circuit.netlist;
  const { read, against } = request;
  const first = against === undefined ? undefined : await open(against, { ...read, partner: {} });
  const exact = first && (await drawnOf(first));
  const reading = first ? partnerOptions(first.circuit, read) : read;
  const spared = new Set(request.orders.map(({ file }) => identityOf(file)));
  const spare = (opened: Opened): void => {
    for (const file of [opened.circuit.source.path, ...opened.inputs.map((input) => input.path)])
      spared.add(identityOf(file));
  };
  if (first) spare(first);
  const result: BatchResult = { drawn: [], failed: [] };
  for (const { file, outputs } of request.orders) {
    job.throwIfCancelled();
    job.report(file);
    try {
      const opened = await open(file, reading);
      if (first) requireFit(first.passedOver, opened.passedOver);
      spare(opened);
      const lost = outputs.find((output) => spared.has(identityOf(output) ?? ""));
      if (lost && !request.force)
        throw new InputError(
          `${lost} is an input file. Give another name, or --force to replace it.`,
        );
      const drawing = drawingOf(await drawnOf(opened), exact, job);
      for (const output of outputs) {
        const bytes = await render(drawing, drawingFormatOf(output) ?? "dot", job);
        makeFolder(path.dirname(output));
        save(output, bytes);
      }
      const changes = exact && countMarks(drawing.parts);
      result.drawn.push({ file, outputs, gates: countGates(drawing.parts), changes });
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      const { message } = error as Error;
      result.failed.push({
        file,
        message: message.includes(file) ? message : `${file}: ${message}`,
      });
    }
  }
  return result;
}
