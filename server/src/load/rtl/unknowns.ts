// Warns where a simulator would show an x. The gates have a 0 or a 1 there.
import { Random } from "../../engines/random";
import type { Diagnostics } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import { type Drivers, inputsOf, outputPinOf } from "./drivers";
import { evaluate, integerOf, isBitwise } from "./evaluate";
import type { Places } from "./places";
import { Bit, type Cell, FIRST_NET, numberIn, type Rtlil, type Signal, stringIn } from "./rtlil";

const [FEW_PATTERNS, MOST_PATTERNS] = [40, 200];
/** Patterns times bits of pins. It takes about half a second. */
const MOST_WORK = 4_000_000;
const CONSEQUENCE = "The gates give a 0 or a 1 there, and a proof is about those gates.";

/** A signal that leaves the logic, and where it is declared. */
export interface Observed {
  signal: Signal;
  src?: string;
}

/** What is known of a memory before the first clock. */
export interface Contents {
  name: string;
  width: number;
  size: number;
  offset: number;
  src?: string;
  words: Map<number, Signal>;
  writes: Cell[];
}

export const memoryOf = ({ parameters }: Cell): string => stringIn(parameters.MEMID);

export function contentsOf({ memories, cells }: Rtlil): Map<string, Contents> {
  const all = new Map(
    memories.map((one): [string, Contents] => [one.name, { ...one, words: new Map(), writes: [] }]),
  );
  const ports = cells.filter(({ type }) => /^\$mem(init|wr)/.test(type));
  for (const cell of ports.sort((a, b) => numberIn(a, "PRIORITY") - numberIn(b, "PRIORITY"))) {
    const contents = all.get(memoryOf(cell));
    if (cell.type.startsWith("$memwr")) contents?.writes.push(cell);
    if (!cell.type.startsWith("$meminit") || cell.pins.ADDR.some((bit) => bit > Bit.One)) continue;
    const [first, width] = [
      Number(integerOf(cell.pins.ADDR, cell.pins.ADDR.length >= 32)),
      numberIn(cell, "WIDTH"),
    ];
    for (let word = 0; word * width < cell.pins.DATA.length; word++) {
      const before = contents?.words.get(first + word);
      const bits = cell.pins.DATA.slice(word * width, (word + 1) * width);
      const isSet = (index: number): boolean => cell.pins.EN?.[index] !== Bit.Zero;
      contents?.words.set(
        first + word,
        bits.map((bit, index) => (isSet(index) ? bit : (before?.[index] ?? Bit.X))),
      );
    }
  }
  return all;
}

/** The cells that the observed signals depend on, each after those it reads, as far as loops allow. */
function orderOf(observed: Observed[], drivers: Drivers, memories: Map<string, Contents>): Cell[] {
  const order: Cell[] = [];
  const seen = new Set<Cell>();
  const cellsOf = (bits: Signal): Cell[] => [
    ...new Set(bits.flatMap((bit) => drivers.cellOf[bit] ?? [])),
  ];
  const roots = cellsOf(observed.flatMap(({ signal }) => signal));
  for (const root of roots) {
    const stack: { cell: Cell; isReady: boolean }[] = [{ cell: root, isReady: false }];
    for (let top; (top = stack.pop());) {
      const { cell, isReady } = top;
      if (isReady) order.push(cell);
      if (isReady || seen.has(cell)) continue;
      seen.add(cell);
      stack.push({ cell, isReady: true });
      for (const read of cellsOf(inputsOf(cell).flatMap(([, bits]) => bits))) {
        if (outputPinOf(cell) === "Q") roots.push(read);
        else stack.push({ cell: read, isReady: false });
      }
      if (cell.type.startsWith("$memrd"))
        roots.push(...(memories.get(memoryOf(cell))?.writes ?? []));
    }
  }
  return order;
}

/**
 * Simulates the design with random inputs and register contents, and gives the cells whose x reaches
 * an observed signal or is stored. Yosys fills its own multiplexers with x that nothing selects, so
 * the structure alone cannot tell.
 */
function originsOfX(
  design: Rtlil,
  order: Cell[],
  observed: Observed[],
  memories: Map<string, Contents>,
  drivers: Drivers,
  patterns: number,
): Set<Cell> {
  const values = new Uint8Array(design.wireOf.length);
  const origins = new Map<number, Cell>();
  const found = new Set<Cell>();
  const random = new Random(1);
  const floating = [...drivers.faults.keys()].map((name) => design.wire(name)?.first ?? Bit.X);
  const read = (signal: Signal): Signal => signal.map((bit) => values[bit]);
  const blame = (signal: Signal, reader?: Cell): void => {
    for (const bit of signal) {
      const origin = values[bit] === Bit.X && (origins.get(bit) ?? reader);
      if (origin) found.add(origin);
    }
  };
  const readMemory = (cell: Cell): Signal | undefined => {
    const { size, offset, words, writes } = memories.get(memoryOf(cell)) as Contents;
    const address = Number(integerOf(read(cell.pins.ADDR)) ?? NaN);
    const isInside = (address >= offset && address < offset + size) || offset < 0;
    if (isInside && (writes.length > 0 || offset < 0)) return undefined;
    return (isInside && words.get(address)) || cell.pins.DATA.map(() => Bit.X);
  };
  const stores = order.filter(
    (cell) => outputPinOf(cell) === "Q" || outputPinOf(cell) === undefined,
  );
  const logic = order.filter((cell) => /^(Y|DATA)$/.test(outputPinOf(cell) ?? ""));
  const work = order.reduce(
    (sum, { pins }) => sum + Object.values(pins).flat().length,
    values.length,
  );
  for (let pattern = 0; pattern < Math.min(patterns, 3 + MOST_WORK / work); pattern++) {
    const share = pattern < 2 ? pattern : [0.5, 0.5, 0.15, 0.85][pattern % 4];
    values.forEach(
      (_, bit) => (values[bit] = bit < FIRST_NET ? bit : Number(random.fraction() < share)),
    );
    for (const bit of floating) values[bit] = Bit.X;
    for (const cell of logic) {
      const inputs = inputsOf(cell);
      const output = cell.pins[outputPinOf(cell) as string];
      const pins = Object.fromEntries(inputs.map(([pin, bits]) => [pin, read(bits)]));
      const result = cell.type.startsWith("$memrd") ? readMemory(cell) : evaluate(cell, pins);
      if (!result) continue;
      const isFromNet = (bit: number): boolean =>
        values[bit] === Bit.X && drivers.cellOf[bit] !== undefined;
      const passed = result.includes(Bit.X)
        ? inputs.flatMap(([, bits]) => bits).find(isFromNet)
        : undefined;
      output.forEach((bit, index) => {
        values[bit] = Math.min(result[index], Bit.X);
        if (values[bit] === Bit.X) origins.set(bit, origins.get(passed ?? -1) ?? cell);
      });
    }
    for (const { signal } of observed) blame(signal);
    for (const cell of stores) {
      const { D, DATA, EN } = cell.pins;
      const active = cell.parameters.EN_POLARITY ? numberIn(cell, "EN_POLARITY") : Bit.One;
      const isTaken = (_: number, index: number): boolean =>
        !EN || values[EN[index] ?? EN[0]] === active;
      blame((D ?? DATA ?? []).filter(isTaken), cell);
    }
  }
  return found;
}

/** The cells with a constant x on a pin whose bit can reach an observed signal. */
function readersOfX(observed: Observed[], drivers: Drivers): Set<Cell> {
  const readers = new Set<Cell>();
  const reached = new Set(observed.flatMap(({ signal }) => signal));
  const indices = new Map<Cell, Map<number, number>>();
  for (const bit of reached) {
    const cell = drivers.cellOf[bit];
    if (!cell || (indices.has(cell) && !isBitwise(cell))) continue;
    const output = cell.pins[outputPinOf(cell) as string];
    if (!indices.has(cell)) indices.set(cell, new Map(output.map((one, index) => [one, index])));
    for (const [pin, bits] of inputsOf(cell)) {
      const isAligned = isBitwise(cell) && bits.length === output.length;
      const read = isAligned ? [bits[indices.get(cell)?.get(bit) ?? 0]] : bits;
      if (read.includes(Bit.X) && !(cell.type.startsWith("$memrd") && pin !== "ADDR"))
        readers.add(cell);
      for (const one of read) reached.add(one);
    }
  }
  return readers;
}

function causeOf({ type }: Cell): string | undefined {
  if (type === "$div" || type === "$mod") return "This gives x when the divisor is 0.";
  const isIndex = /^\$(shiftx|bmux|memrd)/.test(type);
  return isIndex
    ? "This gives x when the index is out of range, or the element has no value."
    : undefined;
}

/** Whether every address of a read is that of a word which has a value, or can be given one. */
function readsWord({ pins }: Cell, { size, offset, words, writes }: Contents): boolean {
  const [least, most] = [Bit.Zero, Bit.One].map((free) =>
    Number(integerOf(pins.ADDR.map((bit) => (bit > Bit.One ? free : bit)))),
  );
  if (least < offset || most >= offset + size) return false;
  for (let at = least; writes.length === 0 && at <= most; at++)
    if (words.get(at)?.includes(Bit.X) !== false) return false;
  return true;
}

export function warnOfUnknowns(
  design: Rtlil,
  drivers: Drivers,
  observed: Observed[],
  places: Places,
  warnings: Diagnostics,
): void {
  const memories = contentsOf(design);
  const order = orderOf(observed, drivers, memories);
  const warn = (src: string | undefined, cause?: string): void => {
    const written = cause === undefined ? places.nearestValue("x", src) : undefined;
    cause ??= written
      ? "This x can reach an output or a register."
      : "This can be x: it reads a bit that has no value, or a select is out of range.";
    warnings.add("unknown-value", written ?? places.of(src), `${cause} ${CONSEQUENCE}`);
  };
  const read = new Set(order.filter(({ type }) => type.startsWith("$memrd")).map(memoryOf));
  const unfilled = new Set<string>();
  for (const { name, size, offset, src, words, writes } of memories.values()) {
    const isFilled = ([at, bits]: [number, Signal]): boolean =>
      at >= offset && at < offset + size && !bits.includes(Bit.X);
    const missing = size - [...words].filter(isFilled).length;
    if (!read.has(name) || !name.startsWith("\\") || missing === 0 || offset < 0) continue;
    if (writes.length > 0 && words.size === 0) continue;
    unfilled.add(name);
    const message = `${missing} of the ${size} words of ${quote(name.slice(1))} have no start value, and read as x.`;
    warnings.add(
      "unknown-value",
      places.of(src),
      writes.length > 0 ? message : `${message} ${CONSEQUENCE}`,
    );
  }
  for (const { signal, src } of observed) if (signal.includes(Bit.X)) warn(src);
  const readers = readersOfX(observed, drivers);
  const mayMakeX = (cell: Cell): boolean =>
    causeOf(cell) !== undefined &&
    !(cell.parameters.MEMID && readsWord(cell, memories.get(memoryOf(cell)) as Contents));
  if (readers.size + drivers.faults.size === 0 && !order.some(mayMakeX)) return;
  // Then only a constant select past a vector's end can give an x, and no rare value of an operand.
  const isUnlikely =
    drivers.faults.size === 0 && !order.some(mayMakeX) && !places.nearestValue("x", undefined);
  const patterns = isUnlikely ? FEW_PATTERNS : MOST_PATTERNS;
  const origins = originsOfX(design, order, observed, memories, drivers, patterns);
  // A long case of constants has become a table.
  const isCase = (cell: Cell): boolean =>
    !!cell.parameters.MEMID && !memoryOf(cell).startsWith("\\");
  for (const cell of origins)
    if (!cell.parameters.MEMID || !unfilled.has(memoryOf(cell)))
      warn(cell.src, isCase(cell) ? undefined : causeOf(cell));
  // Random patterns miss an x that a rare condition selects.
  const [reader] = readers;
  if (origins.size === 0 && reader && places.nearestValue("x", reader.src)) warn(reader.src);
}
