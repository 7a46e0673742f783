// Draws files, and whole folders of them. A bad file is reported, and the rest go on.
import fs from "node:fs";
import path from "node:path";
import { type DrawingFormat, drawingFormatOf } from "../../../common/drawing/formats";
import type { BatchResult, DrawingOrder } from "../../../common/results";
import { isAiger } from "../formats/aiger/reader";
import { Files } from "../formats/files";
import { outputFormatOf } from "../formats/formats";
import { isFolder, makeFolder, save } from "../formats/save";
import { loadNetlist, readGates } from "../load/open";
import { type ReadOptions, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { Cancelled, describeFileError, InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import { countGates, countMarks, drawingOf, render, simplified } from "./export";

export interface BatchRequest {
  orders: DrawingOrder[];
  read: ReadOptions;
  simplify?: boolean;
  against?: string;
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
  const open = async (file: string): Promise<Netlist> => {
    const { access } = request.read;
    // An editor's files pass through `Files`, which knows unsaved text and workspace trust.
    const text = access && new Files(access).read(file);
    const { source, format } =
      text && !isAiger(text.text) ? { source: text, format: undefined } : loadNetlist(file);
    const options = { ...request.read, format };
    const circuit = soundCircuit(await readGates(source, options, job));
    return request.simplify ? simplified(circuit, options, job) : circuit.netlist;
  };
  const exact = request.against === undefined ? undefined : await open(request.against);
  const result: BatchResult = { drawn: [], failed: [] };
  for (const { file, outputs } of request.orders) {
    job.throwIfCancelled();
    job.report(file);
    try {
      const drawing = drawingOf(await open(file), exact, job);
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
