// An array whose words are only written at constant addresses is registers, as a delay line is.
import { NeedsGates, quote } from "../../runtime/errors";
import { Bit, bitsOf, type Cell, numberIn, type Rtlil, type Signal } from "../rtl/rtlil";
import { type Contents, memoryOf } from "../rtl/unknowns";
import { constantSignal, isConstant, valueOf } from "./logic";

/** An address as the number that it stands for. Only one as wide as an integer can be negative. */
export function addressOf(bits: Signal): number {
  return Number(bits.length >= 32 ? BigInt.asIntN(bits.length, valueOf(bits)) : valueOf(bits));
}

/** In the order in which they take effect. */
export function writesOf({ writes }: Contents): Cell[] {
  return writes.toSorted((a, b) => numberIn(a, "PORTID") - numberIn(b, "PORTID"));
}

/** Replaces the ports of each such array by registers and multiplexers. */
export function arraysToRegisters(rtlil: Rtlil, memories: Map<string, Contents>): void {
  const reads = new Map<string, Cell[]>([...memories.keys()].map((name) => [name, []]));
  for (const cell of rtlil.cells)
    if (cell.type.startsWith("$memrd")) reads.get(memoryOf(cell))?.push(cell);
  const gone = new Set<Cell>();
  for (const memory of memories.values()) {
    const own = reads.get(memory.name) ?? [];
    const isNarrow = ({ pins }: Cell): boolean =>
      pins.ADDR.length < 32 && pins.ADDR.at(-1) !== Bit.Zero;
    // A cell does not say whether its address is signed.
    if (memory.offset < 0 && [...own, ...memory.writes].some(isNarrow))
      throw new NeedsGates(
        `The array ${quote(memory.name.slice(1))} has negative indices, so each index into it must be an integer of 32 bits.`,
      );
    const addressed = memory.writes.length > 0 ? memory.writes : own;
    if (!addressed.every(({ pins }) => isConstant(pins.ADDR))) continue;
    if (!replace(rtlil, memory, own)) continue;
    for (const cell of [...own, ...memory.writes]) gone.add(cell);
  }
  rtlil.cells = rtlil.cells.filter((cell) => !gone.has(cell));
}

/** It declines if two clocks write one word. */
function replace(rtlil: Rtlil, memory: Contents, reads: Cell[]): boolean {
  const { name, width, size, offset, words } = memory;
  const isInside = (address: number): boolean => address >= offset && address < offset + size;
  const writes = new Map<number, Cell[]>();
  for (const cell of writesOf(memory)) {
    const address = addressOf(cell.pins.ADDR);
    if (isInside(address) && !writes.get(address)?.push(cell)) writes.set(address, [cell]);
  }
  const clockOf = (cell: Cell): string => `${cell.pins.CLK} ${numberIn(cell, "CLK_POLARITY")}`;
  if (memory.writes.some((cell) => !numberIn(cell, "CLK_ENABLE"))) return false;
  if ([...writes.values()].some((cells) => new Set(cells.map(clockOf)).size > 1)) return false;

  const add = (type: string, pins: Cell["pins"], parameters = {}): unknown =>
    rtlil.cells.push({ type, name: `$cell${rtlil.cells.length}`, parameters, pins });
  const wire = (bits: number): Signal => bitsOf(rtlil.addWire(`$word${rtlil.wires.length}`, bits));
  const unknown = new Array<number>(width).fill(Bit.X);
  const values = new Map([...words].filter(([address]) => isInside(address)));
  for (const [address, cells] of writes) {
    const digits = (words.get(address) ?? unknown).map((bit) => "01"[bit] ?? "x");
    const attributes = { init: `${width}'${digits.reverse().join("")}`, src: memory.src ?? "" };
    const Q = bitsOf(rtlil.addWire(`${name}[${address}]`, width, { attributes }));
    let D = Q;
    for (const { pins } of cells)
      add("$bwmux", { A: D, B: pins.DATA, S: pins.EN, Y: (D = wire(width)) });
    add(
      "$dff",
      { CLK: cells[0].pins.CLK, D, Q },
      { CLK_POLARITY: cells[0].parameters.CLK_POLARITY },
    );
    values.set(address, Q);
  }
  for (const { ADDR, DATA } of reads.map(({ pins }) => pins)) {
    if (isConstant(ADDR)) {
      add("$buf", { A: values.get(addressOf(ADDR)) ?? unknown, Y: DATA });
      continue;
    }
    const reached = [...values].filter(
      ([address]) => ADDR.length >= 32 || (address >= 0 && address < 2 ** ADDR.length),
    );
    const S = wire(reached.length);
    reached.forEach(([address], at) =>
      add("$eq", { A: ADDR, B: constantSignal(address, ADDR.length), Y: [S[at]] }),
    );
    add("$pmux", {
      A: unknown.map(() => Bit.Zero),
      B: reached.flatMap(([, bits]) => bits),
      S,
      Y: DATA,
    });
  }
  return true;
}
