// A circuit, or its difference from another, as the bytes of a file.
import type { DrawingFormat } from "../../../common/drawing/formats";
import { gatesIn, type Mark, MARKS, type Part } from "../../../common/drawing/picture";
import { writeBlif } from "../formats/blif/writer";
import type { Circuit } from "../formats/circuit";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import { simplifyTask } from "../rewrite/simplify";
import type { Job } from "../runtime/job";
import { diffOf } from "./diff";
import { writeDot } from "./dot";
import { layOut } from "./layout/layout";
import { diagramOf } from "./parts";
import { spellForPdf, writePdf, writeSvg } from "./sheet";

const SHEET = { longestCaption: 120, mostSlots: 3_000_000 };

export interface Drawing {
  title: string;
  parts: Part[];
}

export function drawingOf(netlist: Netlist, exact: Netlist | undefined, job: Job): Drawing {
  const { parts } = exact ? diffOf(exact, netlist, job) : diagramOf(netlist);
  return { title: netlist.name, parts };
}

export async function render(
  { title, parts }: Drawing,
  format: DrawingFormat,
  job: Job,
): Promise<Buffer> {
  if (format === "svg") return Buffer.from(writeSvg(layOut(parts, SHEET, job), title));
  if (format !== "pdf") return Buffer.from(writeDot(parts, title));
  const spelt = parts.map((part) => ({ ...part, name: spellForPdf(part.name) }));
  return writePdf(layOut(spelt, SHEET, job), title);
}

export function countGates(parts: Part[]): number {
  return parts.reduce((count, part) => count + gatesIn(part).length, 0);
}

export function countMarks(parts: Part[]): Record<Mark, number> {
  const counts = MARKS.map((mark) => [mark, parts.filter((part) => part.mark === mark).length]);
  return Object.fromEntries(counts) as Record<Mark, number>;
}

/** Without buffers, inverter pairs, constants and dead logic. Simplifying sees the top module only. */
export async function simplified(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
): Promise<Netlist> {
  const { netlist } = circuit;
  const isFlat = circuit.copies.length === 1;
  const source = isFlat ? circuit.source : { path: "flat.blif", text: writeBlif(netlist) };
  const reading = isFlat ? { ...options, format: circuit.format } : {};
  const { text } = await simplifyTask.run({ source, read: reading }, job);
  return { ...soundCircuit(read({ ...source, text }, reading)).netlist, name: netlist.name };
}
