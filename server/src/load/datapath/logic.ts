// A checked design's cells in one form, in which it is plain which bits each bit depends on.
import { inputsOf, outputPinOf } from "../rtl/drivers";
import { Bit, bitsOf, type Cell, numberIn, type Rtlil, type Signal } from "../rtl/rtlil";

/** A cell of RTLIL, or some of its bits. */
export interface Part {
  type: string;
  output: Signal;
  /** Bit i of the output depends on bit i of each. Empty unless the part is bitwise. */
  aligned: Signal[];
  /** Every bit of the output depends on all of these. */
  whole: Signal[];
  /** Absent if we have made the part, or cut it from a cell. */
  cell?: Cell;
}

const BITWISE = /^\$(buf|pos|not|and|or|xor|xnor)$/;
const SHIFT = /^\$(ss?h[lr]|shiftx?)$/;

export const isConstant = (signal: Signal): boolean => signal.every((bit) => bit <= Bit.Z);

/** Of constant bits, with x as 0. */
export function valueOf(signal: Signal): bigint {
  return BigInt(`0b0${signal.reduceRight((digits, bit) => digits + Number(bit === Bit.One), "")}`);
}

export function constantSignal(value: number, width: number): Signal {
  return Array.from({ length: width }, (_, at) => Math.floor(value / 2 ** at) & 1);
}

/** An operand, cut or extended as its cell reads it. */
export function operandOf(cell: Cell, pin: "A" | "B", width: number): Signal {
  const bits = cell.pins[pin];
  if (bits.length >= width) return bits.length > width ? bits.slice(0, width) : bits;
  const fill = numberIn(cell, `${pin}_SIGNED`) ? (bits.at(-1) ?? Bit.Zero) : Bit.Zero;
  return bits.concat(new Array<number>(width - bits.length).fill(fill));
}

function wordsOf(signal: Signal, width: number): Signal[] {
  return Array.from({ length: signal.length / width }, (_, at) =>
    signal.slice(at * width, (at + 1) * width),
  );
}

/** The bits that a shift by a constant gives. */
function shifted(cell: Cell): Signal {
  const { type, pins } = cell;
  const isSigned = type.startsWith("$shift") && numberIn(cell, "B_SIGNED") > 0;
  const amount = Number(BigInt.asIntN(pins.B.length + Number(!isSigned), valueOf(pins.B)));
  const width = Math.max(pins.A.length, pins.Y.length);
  const bits = type === "$shiftx" ? pins.A : operandOf(cell, "A", width);
  const fill = type === "$sshr" && numberIn(cell, "A_SIGNED") ? bits[width - 1] : Bit.Zero;
  return pins.Y.map(
    (_, at) =>
      bits[type.endsWith("l") ? at - amount : at + amount] ??
      (type.endsWith("l") ? Bit.Zero : fill),
  );
}

/** Of a cell without state. A shift by a constant is a `$buf`. */
export function partOf(cell: Cell): Part {
  const { type, pins } = cell;
  const output = pins[outputPinOf(cell) as string];
  const width = output.length;
  const part = (aligned: Signal[], whole: Signal[] = []): Part => ({
    type,
    output,
    aligned,
    whole,
    cell,
  });
  if (BITWISE.test(type))
    return part([operandOf(cell, "A", width), ...(pins.B ? [operandOf(cell, "B", width)] : [])]);
  if (SHIFT.test(type) && isConstant(pins.B)) return { ...part([shifted(cell)]), type: "$buf" };
  if (type === "$mux" || type === "$pmux")
    return part([pins.A, ...wordsOf(pins.B, width)], [pins.S]);
  if (type === "$bmux") return part(wordsOf(pins.A, width), [pins.S]);
  if (type === "$bwmux") return part([pins.A, pins.B, pins.S]);
  if (type.startsWith("$memrd")) return part([], [pins.ADDR]);
  return part(
    [],
    inputsOf(cell).map(([, bits]) => bits),
  );
}

/** Bits `from` up to `to` of a bitwise part. */
export function slicePart({ type, output, aligned, whole }: Part, from: number, to: number): Part {
  const cut = (signal: Signal): Signal => signal.slice(from, to);
  return { type, output: cut(output), aligned: aligned.map(cut), whole };
}

/** The stretches of a signal, where a new one starts at each position that `isCut` picks. */
export function stretchesOf(
  width: number,
  isCut: (at: number) => boolean,
): [from: number, to: number][] {
  const stretches: [number, number][] = [];
  for (let from = 0, to = 1; from < width; from = to++) {
    while (to < width && !isCut(to)) to++;
    stretches.push([from, to]);
  }
  return stretches;
}

export class Logic {
  parts: Part[] = [];
  /** For each bit, the part that drives it and its position there. */
  readonly driverOf: (Part | undefined)[];
  readonly positionOf: number[];

  constructor(readonly rtlil: Rtlil) {
    this.driverOf = new Array<Part | undefined>(rtlil.wireOf.length).fill(undefined);
    this.positionOf = new Array<number>(rtlil.wireOf.length).fill(0);
  }

  get size(): number {
    return this.rtlil.wireOf.length;
  }

  /** Bits that nothing drives yet. */
  wire(width: number): Signal {
    const wire = this.rtlil.addWire(`$made${this.rtlil.wires.length}`, width);
    while (this.driverOf.length < this.size) {
      this.driverOf.push(undefined);
      this.positionOf.push(0);
    }
    return bitsOf(wire);
  }

  add(part: Part): Signal {
    this.parts.push(part);
    part.output.forEach((bit, at) => {
      this.driverOf[bit] = part;
      this.positionOf[bit] = at;
    });
    return part.output;
  }

  bitwise(type: string, aligned: Signal[], output = this.wire(aligned[0].length)): Signal {
    return this.add({ type, output, aligned, whole: [] });
  }

  mux(
    select: number,
    whenOne: Signal,
    whenZero: Signal,
    output = this.wire(whenOne.length),
  ): Signal {
    return this.add({ type: "$mux", output, aligned: [whenZero, whenOne], whole: [[select]] });
  }

  /** The bit that says whether an unsigned signal has this value. */
  equals(signal: Signal, value: number): number {
    if (value >= 2 ** signal.length) return Bit.Zero;
    if (isConstant(signal)) return Number(valueOf(signal) === BigInt(value));
    const whole = [signal, constantSignal(value, signal.length)];
    return this.add({ type: "$eq", output: this.wire(1), aligned: [], whole })[0];
  }

  /** Whether two bits are plainly equal, as those of a mask that is made of one select are. */
  areSame(one: number, other: number): boolean {
    const pairs = [[one, other]];
    const seen = new Set<number>();
    for (const [a, b] of pairs) {
      if (a === b || seen.has(a * this.size + b)) continue;
      seen.add(a * this.size + b);
      const part = this.driverOf[a];
      if (!part || part !== this.driverOf[b] || part.aligned.length === 0 || part.type === "$ff")
        return false;
      for (const bits of part.aligned)
        pairs.push([bits[this.positionOf[a]], bits[this.positionOf[b]]]);
    }
    return true;
  }
}
