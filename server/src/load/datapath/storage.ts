// Flip-flops and latches of every kind, as plain registers with multiplexers around them.
import { NeedsGates, quote } from "../../runtime/errors";
import type { Pin } from "../../datapath/design";
import { Bit, type Cell, constantBits, FIRST_NET, numberIn, type Signal } from "../rtl/rtlil";
import { type Contents, memoryOf } from "../rtl/unknowns";
import { writesOf } from "./arrays";
import { isConstant, type Logic, type Part } from "./logic";

/** An edge of a clock, or the level at which a reset or a latch is active. */
export interface Trigger {
  bit: number;
  isHigh: boolean;
}

export interface Stored {
  /** A `$ff`, which takes its one input at every cycle. */
  part: Part;
  /** The bits of the variable that it holds. */
  variable: Signal;
  /** The net of its clock, if it has one. */
  clock?: number;
}

export interface StoredArray {
  contents: Contents;
  /** Bits that stand for any of its words. */
  word: Signal;
  reads: Part[];
  writes: { enable: Signal; tick: number; clock: number; address: Signal; data: Signal }[];
}

export class Storage {
  readonly registers: Stored[] = [];
  readonly memories = new Map<string, StoredArray>();
  /** With several, or beside a latch, each has a bit that says whether it has an edge. */
  readonly clocks: (Trigger & { tick: number })[] = [];
  readonly resets: Trigger[] = [];
  /** What acts on a variable without a clock edge. */
  readonly controls: { kind: Pin["kind"]; name: string; variable: Signal; signal: Signal }[] = [];

  /** `cells` are those with state. The logic has all others already. */
  constructor(
    private readonly logic: Logic,
    cells: Cell[],
    contents: Map<string, Contents>,
  ) {
    for (const cell of cells) if (cell.pins.CLK) this.clockOf(cell);
    if (this.clocks.length > 1 || cells.some(({ type }) => /latch|^\$sr$/.test(type)))
      for (const clock of this.clocks) [clock.tick] = logic.wire(1);
    for (const cell of cells) if (cell.pins.Q) this.addRegister(cell);
    for (const part of logic.parts.filter(({ type }) => type.startsWith("$memrd"))) {
      const name = memoryOf(part.cell as Cell);
      if (!this.memories.has(name))
        this.memories.set(name, this.arrayOf(contents.get(name) as Contents));
      this.memories.get(name)?.reads.push(part);
    }
  }

  /** The net behind any inverters and buffers. */
  private triggerOf(cell: Cell, pin: string): Trigger {
    const { driverOf, positionOf } = this.logic;
    let [bit, isHigh] = [cell.pins[pin][0], numberIn(cell, `${pin}_POLARITY`) > 0];
    const seen = new Set<Part>();
    for (let part; (part = driverOf[bit]) && !seen.has(part); seen.add(part)) {
      if (/^\$(buf|pos|not)$/.test(part.type)) bit = part.aligned[0][positionOf[bit]];
      else if (part.type === "$logic_not" && part.whole[0].length === 1 && positionOf[bit] === 0)
        [bit] = part.whole[0];
      else break;
      if (part.type.endsWith("not")) isHigh = !isHigh;
    }
    return { bit, isHigh };
  }

  /** A constant clock never ticks. */
  private clockOf(cell: Cell): Trigger & { tick: number } {
    const { bit, isHigh } = this.triggerOf(cell, "CLK");
    if (bit < FIRST_NET) return { bit, isHigh, tick: Bit.Zero };
    const known = this.clocks.find((clock) => clock.bit === bit && clock.isHigh === isHigh);
    return known ?? this.clocks[this.clocks.push({ bit, isHigh, tick: Bit.One }) - 1];
  }

  private addRegister(cell: Cell): void {
    const { logic } = this;
    const { type, pins } = cell;
    const variable = pins.Q;
    const constant = (name: string): Signal => {
      const bits = constantBits(cell.parameters[name].replace("signed ", ""));
      return variable.map((_, at) => bits[at] ?? Bit.Zero);
    };
    const when = (pin: string, value: Signal, otherwise: Signal): Signal => {
      const [whenZero, whenOne] = numberIn(cell, `${pin}_POLARITY`)
        ? [otherwise, value]
        : [value, otherwise];
      return pins[pin].length === 1
        ? logic.mux(pins[pin][0], whenOne, whenZero)
        : logic.bitwise("$bwmux", [whenZero, whenOne, pins[pin]]);
    };
    const forces: [pin: string, name: string, value: Signal][] = [];
    if (pins.EN && !pins.CLK) forces.push(["EN", "enable", pins.D]);
    if (pins.ARST) forces.push(["ARST", "reset", constant("ARST_VALUE")]);
    if (pins.ALOAD) forces.push(["ALOAD", "reset", pins.AD]);
    if (pins.SET) forces.push(["SET", "set", variable.map(() => Bit.One)]);
    if (pins.CLR) forces.push(["CLR", "reset", variable.map(() => Bit.Zero)]);
    const forced = (value: Signal): Signal =>
      forces.reduce((held, [pin, , to]) => when(pin, to, held), value);
    for (const [pin, name] of forces.filter(([one]) => !isConstant(pins[one]))) {
      this.controls.push({
        kind: pin === "EN" ? "enable" : "reset",
        name,
        variable,
        signal: pins[pin],
      });
      if (pin !== "EN") this.resets.push(this.triggerOf(cell, pin));
    }

    const held = forces.length > 0 ? logic.wire(variable.length) : variable;
    if (held !== variable) logic.bitwise("$buf", [forced(held)], variable);
    const clock = pins.CLK && this.clockOf(cell);
    let next = clock || type === "$ff" ? pins.D : variable;
    if (clock) {
      if (pins.SRST && type === "$sdffce") next = when("SRST", constant("SRST_VALUE"), next);
      if (pins.EN) next = when("EN", next, held);
      if (pins.SRST && type !== "$sdffce") next = when("SRST", constant("SRST_VALUE"), next);
      if (clock.tick !== Bit.One) next = logic.mux(clock.tick, next, held);
      next = forced(next);
    }
    const part = { type: "$ff", output: held, aligned: [next], whole: [] };
    logic.add(part);
    this.registers.push({ part, variable, clock: clock?.bit });
  }

  private arrayOf(contents: Contents): StoredArray {
    const writes = writesOf(contents).map((cell) => {
      if (!numberIn(cell, "CLK_ENABLE"))
        throw new NeedsGates(
          `The memory ${quote(contents.name.slice(1))} is written without a clock.`,
        );
      const { tick, bit } = this.clockOf(cell);
      return {
        enable: cell.pins.EN,
        tick,
        clock: bit,
        address: cell.pins.ADDR,
        data: cell.pins.DATA,
      };
    });
    return { contents, word: this.logic.wire(contents.width), reads: [], writes };
  }
}
