// Finds what drives each bit of an elaborated design, before Yosys can optimise a fault away.
import { ReadFault } from "../../formats/diagnostics";
import { quote } from "../../runtime/errors";
import { PULL } from "./adapt";
import type { BoxInstance } from "./boxes";
import type { Places } from "./places";
import {
  Bit,
  bitName,
  bitsOf,
  type Cell,
  constantBits,
  FIRST_NET,
  isPublic,
  type Rtlil,
  type Signal,
  type Wire,
} from "./rtlil";

const UNDRIVEN = -1;

export function outputPinOf({ type }: Cell): string | undefined {
  if (/^\$mem(init|wr)/.test(type)) return undefined;
  return type.startsWith("$memrd") ? "DATA" : /dff|latch|^\$(sr|ff)$/.test(type) ? "Q" : "Y";
}

export function inputsOf(cell: Cell): [pin: string, signal: Signal][] {
  const output = outputPinOf(cell);
  return Object.entries(cell.pins).filter(([pin]) => pin !== output);
}

/**
 * A bit without one value of 0 or 1 is a fault only if it matters. So it is replaced by a new input,
 * and its fault is raised if the gates still read that input in the end.
 */
export class Drivers {
  /** By the name of the input that stands for it. */
  readonly faults = new Map<string, () => ReadFault>();
  /** The cell that drives each bit. */
  readonly cellOf: (Cell | undefined)[];
  /** For each bit, the bit that it copies; itself if a cell or a port drives it. */
  private readonly copies: Int32Array;
  /** The further drivers of bits that have several. */
  private readonly rivals = new Map<number, number[]>();
  private readonly standIns = new Map<number, number>();

  constructor(
    private readonly design: Rtlil,
    boxes: BoxInstance[],
    private readonly places: Places,
  ) {
    // Each driving pin gets bits of its own, so that two on one net are still told apart.
    const apart = (signal: Signal): Signal =>
      signal.map((bit) => {
        if (bit >= FIRST_NET && !driven.has(bit)) return driven.add(bit) && bit;
        const own = design.addWire(`$rival${design.wires.length}`, 1).first;
        driven.add(own);
        if (bit >= FIRST_NET) design.connections.push([[bit], [own]]);
        return own;
      });
    const driven = new Set(
      design.ports.flatMap((port) => (port.direction === "input" ? bitsOf(port) : [])),
    );
    const outputs = design.cells.map((cell) => {
      const pin = outputPinOf(cell);
      return pin && cell.pins[pin] ? (cell.pins[pin] = apart(cell.pins[pin])) : [];
    });
    for (const { module, pins } of boxes)
      for (const { name, direction } of module.ports)
        if (direction === "output" && pins[name]) pins[name] = apart(pins[name]);
    this.cellOf = new Array<Cell | undefined>(design.wireOf.length).fill(undefined);
    outputs.forEach((bits, index) =>
      bits.forEach((bit) => (this.cellOf[bit] = design.cells[index])),
    );
    this.copies = Int32Array.from(design.wireOf, (_, bit) =>
      bit < FIRST_NET || driven.has(bit) ? bit : UNDRIVEN,
    );
    for (const [target, value] of design.connections)
      target.forEach((bit, index) => this.connect(bit, value[index]));
    this.settleRivals();
    this.fillUndriven();
  }

  /** The constant, the driven bit, the undriven bit or the bit with rivals that a bit copies. */
  rootOf(bit: number): number {
    const { copies } = this;
    const path: number[] = [];
    let root = bit;
    while (copies[root] !== root && copies[root] !== UNDRIVEN && !this.rivals.has(root)) {
      const next = copies[root];
      // It is marked meanwhile, so that a circle of copies ends as an undriven bit.
      copies[root] = UNDRIVEN;
      path.push(root);
      root = next;
    }
    for (const step of path) if (step !== root) copies[step] = root;
    return root;
  }

  /** Whether nothing at all drives the bit. */
  isUndriven(bit: number): boolean {
    return this.copies[this.rootOf(bit)] === UNDRIVEN;
  }

  /** Whether the bit is one of the inputs that stand for faults. */
  isFault(bit: number): boolean {
    return this.faults.has(this.design.wireOf[bit]?.name ?? "");
  }

  /** What to read in place of a bit. `src` is where it is read. */
  valueOf(bit: number, src: string | undefined): number {
    const root = this.rootOf(bit);
    if (root === Bit.Z) return this.standIn(() => this.places.threeState(src));
    if (this.copies[root] !== UNDRIVEN && !this.rivals.has(root)) return root;
    if (!this.standIns.has(root))
      this.standIns.set(
        root,
        this.standIn(() => this.faultOf(root)),
      );
    return this.standIns.get(root) as number;
  }

  /** Rewrites the design so that each bit has one driver, and only registers have start values. */
  repair(): void {
    const { design } = this;
    const wires = [...design.wires];
    design.connections = [];
    for (const wire of wires.filter(
      ({ direction }) => direction === "input" || direction === "inout",
    )) {
      const isDriven = (bit: number): boolean =>
        wire.direction === "input" ? this.rivals.has(bit) : !this.isUndriven(bit);
      const bit = bitsOf(wire).find(isDriven);
      if (bit !== undefined) throw this.faultOf(bit);
    }
    for (const cell of design.cells) {
      // A long case of constants has become a table.
      if (cell.type.startsWith("$meminit") && cell.pins.DATA.includes(Bit.Z))
        throw this.places.threeState(cell.src);
      if (cell.type === "$tribuf") {
        const { A, EN, Y } = cell.pins;
        cell.type = "$mux";
        cell.pins = { A: A.map(() => Bit.Z), B: A, S: EN, Y };
      }
      for (const [pin, signal] of inputsOf(cell))
        cell.pins[pin] = signal.map((bit) => this.valueOf(bit, cell.src));
    }
    for (const wire of wires) {
      const { src, init } = wire.attributes;
      const bits = bitsOf(wire);
      const isOwn = (bit: number): boolean => this.copies[bit] === bit;
      // Only names and ports need values that no cell reads.
      const copied =
        isPublic(wire) && wire.direction !== "inout" ? bits.filter((bit) => !isOwn(bit)) : [];
      const needed = copied.filter((bit) => wire.direction || this.isSound(bit));
      if (needed.length > 0)
        design.connections.push([needed, needed.map((bit) => this.valueOf(bit, src))]);
      if (init === undefined) continue;
      const starts = constantBits(init);
      const isStored = (bit: number): boolean => this.cellOf[bit]?.pins.Q !== undefined;
      const digits = bits.map((bit, index) =>
        isStored(bit) ? "01xx"[starts[index] ?? Bit.X] : "x",
      );
      wire.attributes.init = `${wire.width}'${digits.reverse().join("")}`;
    }
    // An output's bit with rivals is driven by one of them, and must be a fault all the same.
    for (const wire of wires.filter(({ direction }) => direction === "output")) {
      const bit = bitsOf(wire).find((one) => this.rivals.has(one));
      if (bit !== undefined) throw this.faultOf(bit);
    }
  }

  private isSound(bit: number): boolean {
    const root = this.rootOf(bit);
    return root !== Bit.Z && this.copies[root] !== UNDRIVEN && !this.rivals.has(root);
  }

  private connect(target: number, value: number): void {
    if (target < FIRST_NET) [target, value] = [value, target];
    if (target < FIRST_NET || target === value) return;
    if (this.copies[target] === UNDRIVEN) this.copies[target] = value;
    else this.rivals.set(target, [...(this.rivals.get(target) ?? []), value]);
  }

  /** A driver that is z, undriven or the same as another is no rival. */
  private settleRivals(): void {
    for (const [bit, others] of [...this.rivals]) {
      const own = this.copies[bit];
      const roots = [own, ...others].map((one) => this.rootOf(one));
      const floating = roots.filter((root) => root !== bit && this.copies[root] === UNDRIVEN);
      // A port that is declared in the wrong direction passes its value the other way.
      for (const root of floating) this.copies[root] = bit;
      const isReal = (root: number): boolean =>
        root !== Bit.Z && !floating.includes(root) && (root !== bit || own === bit);
      const real = [...new Set(roots.filter(isReal))];
      if (real.length > 1) this.rivals.set(bit, real);
      else if (this.rivals.delete(bit)) this.copies[bit] = real[0] ?? UNDRIVEN;
    }
  }

  /** A variable that nothing assigns keeps its start value, and a `tri1` net is pulled up. */
  private fillUndriven(): void {
    for (const wire of this.design.wires) {
      const { init, [PULL]: pull } = wire.attributes;
      if (init === undefined && pull === undefined) continue;
      const values = constantBits(init ?? pull);
      bitsOf(wire).forEach((bit, index) => {
        const value = values[init === undefined ? 0 : index];
        const root = this.rootOf(bit);
        if (value > Bit.One) return;
        if (this.copies[root] === UNDRIVEN) this.copies[root] = value;
        else if (root === Bit.Z) this.copies[bit] = value;
      });
    }
  }

  private standIn(fault: () => ReadFault): number {
    const { design } = this;
    const wire = design.addWire(`$fault${this.faults.size}`, 1, { direction: "input" });
    this.faults.set(wire.name, fault);
    return wire.first;
  }

  /** The cells whose outputs can reach these bits. */
  coneOf(signal: Signal): Cell[] {
    const cells = new Set<Cell>();
    const add = (bits: Signal): void => {
      for (const bit of bits) {
        const cell = bit < this.cellOf.length && this.cellOf[this.rootOf(bit)];
        if (cell) cells.add(cell);
      }
    };
    add(signal);
    for (const cell of cells) for (const [, bits] of inputsOf(cell)) add(bits);
    return [...cells];
  }

  private faultOf(bit: number): ReadFault {
    const { design, places } = this;
    const isAlias = (one: Wire | undefined, at: number): boolean =>
      !!one && isPublic(one) && at < this.copies.length && this.rootOf(at) === bit;
    const named = isAlias(design.wireOf[bit], bit) ? bit : design.wireOf.findIndex(isAlias);
    const wire = design.wireOf[named] ?? (design.wireOf[bit] as Wire);
    const name = named < 0 ? "A net" : quote(bitName(wire, named));
    const place = places.ofWire(wire);
    if (wire.direction === "inout") {
      const message = `${quote(wire.name.slice(1))} is an inout port that carries logic, which is not supported. Split it into an input, an output and an enable.`;
      return new ReadFault("unsupported", place, message);
    }
    const rivals = this.rivals.get(bit);
    if (!rivals) return new ReadFault("undriven-net", place, `${name} has no driver.`);
    const switched = rivals
      .map((one) => this.cellOf[one])
      .find(
        (cell) =>
          cell &&
          (cell.type === "$tribuf" ||
            inputsOf(cell).some(([, bits]) =>
              bits.some((one) => this.isFault(one) || this.rootOf(one) === Bit.Z),
            )),
      );
    if (switched) return places.threeState(switched.src);
    return new ReadFault("multiple-drivers", place, `${name} has more than one driver.`);
  }
}
