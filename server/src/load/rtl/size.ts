// How many gates a design will have at least, from its word-level cells.
import { ReadFault } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import { inputsOf } from "./drivers";
import type { Places } from "./places";
import { Bit, type Cell, FIRST_NET, type Rtlil, stringIn } from "./rtlil";

/** Low figures, so that what is refused is certain to be too large. */
const GATES = { fullAdder: 4, multiplexer: 2 };

function gatesOf(cell: Cell): number {
  const { A: a = [], B: b = [], Y: y = [] } = cell.pins;
  const varying = (bits: number[]): number => new Set(bits.filter((bit) => bit >= FIRST_NET)).size;
  const live = (bits: number[]): number =>
    Math.min(y.length, varying(bits) + bits.filter((bit) => bit === Bit.One).length / 4);
  if (varying(inputsOf(cell).flatMap(([, bits]) => bits)) === 0) return 0;
  if (cell.type === "$mul") {
    const [rows, columns] = [live(a), live(b)];
    const cutOff = Math.max(rows + columns - y.length, 0) ** 2 / 2;
    return (rows * columns - cutOff) * GATES.fullAdder;
  }
  if (cell.type === "$div" || cell.type === "$mod")
    return (varying(a) * varying(b) * GATES.fullAdder) / 2;
  if (cell.type === "$add" || cell.type === "$sub")
    return Math.min(varying(a), varying(b)) * GATES.fullAdder;
  if (/^\$ss?h[lr]$/.test(cell.type)) {
    const width = Math.min(varying(a), y.length);
    return width * Math.min(varying(b), Math.log2(width + 1));
  }
  if (cell.type === "$pmux") return varying(b);
  return /mux$/.test(cell.type) || /^\$(and|x?or)$/.test(cell.type)
    ? Math.min(varying(a), varying(b))
    : 0;
}

/** Refuses a design that is far past the limit, before the long work of mapping it. */
export function checkSize(design: Rtlil, mostGates: number, places: Places): void {
  const parts = design.cells.map((cell) => ({
    gates: gatesOf(cell),
    src: cell.src,
    what: cell.type === "$mul" ? "This product" : "This operation",
  }));
  for (const { name, width, size, src } of design.memories) {
    const isItsPort = (kind: string) => (cell: Cell) =>
      cell.type.startsWith(kind) &&
      stringIn(cell.parameters.MEMID) === name &&
      cell.pins.ADDR.some((bit) => bit >= FIRST_NET);
    const [reads, writes] = ["$memrd", "$memwr"].map((kind) =>
      design.cells.filter(isItsPort(kind)),
    );
    const reach = ({ pins }: Cell): number =>
      Math.min(size, 2 ** pins.ADDR.filter((bit) => bit >= FIRST_NET).length);
    const words = Math.max(0, ...writes.map(reach));
    // Yosys makes a multiplexer for each word even of a table that is mostly empty.
    const gates =
      writes.length > 0
        ? words * width * GATES.multiplexer * (1 + Math.min(reads.length, 1))
        : size / 4;
    const what = `The memory ${quote(name.slice(1))}, of ${(width * size).toLocaleString("en")} bits,`;
    parts.push({ gates: Math.max(gates, size / 4), src, what });
  }
  const total = parts.reduce((sum, { gates }) => sum + gates, 0);
  if (total <= mostGates) return;
  const largest = parts.reduce((best, part) => (part.gates > best.gates ? part : best));
  const count = (gates: number): string => Math.ceil(gates).toLocaleString("en");
  const limit = `the limit of ${mostGates.toLocaleString("en")}`;
  const isAlone = largest.gates > mostGates;
  const message = isAlone
    ? `${largest.what} needs at least ${count(largest.gates)} gates, which is past ${limit}. Make it smaller, or make it a black box.`
    : `The design needs at least ${count(total)} gates, which is past ${limit}. Take a part of it with --top, or make it smaller with -G.`;
  throw new ReadFault("limit-exceeded", isAlone ? places.of(largest.src) : places.top, message);
}
