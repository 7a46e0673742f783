// What a netlist gives inside a parent, by our own reading of its nodes and boxes.
import { applyTable, type Box, firstGate, type Netlist } from "../../server/src/netlist/netlist";
import type { Parent } from "./trial";

/** For each step, the bits of the parent's output wires, with a space between two wires. */
export type Trace = string[];

class Machine {
  private readonly values: Uint8Array;
  /** The level that each box last saw on its clock pin. */
  private readonly clocks = new Map<Box, number>();

  constructor(private readonly netlist: Netlist) {
    this.values = new Uint8Array(netlist.size);
    for (const box of netlist.boxes) {
      if (!["re", "fe", "ah", "al"].includes(box.kind))
        throw new Error(`The netlist has a box of kind '${box.kind}', which the design has not.`);
      this.store(box, Number(box.init === 1));
    }
  }

  set(bits: number[], value: number): void {
    bits.forEach((bit, place) => (this.values[bit + 1] = (value >> place) & 1));
  }

  output(position: number): number {
    return this.values[this.netlist.outputs[position]];
  }

  /** Lets the logic and the asynchronous pins act. No generated reset depends on a register. */
  settle(): void {
    this.propagate();
    if (this.netlist.boxes.length === 0) return;
    for (const box of this.netlist.boxes) {
      if (this.pin(box, "R")) this.store(box, 0);
      else if (this.pin(box, "S")) this.store(box, 1);
      // A flip-flop that only its reset ever changes may have become a latch.
      else if (box.kind === (this.pin(box, "C") ? "ah" : "al")) this.store(box, this.pin(box, "D"));
    }
    this.propagate();
  }

  /** Follows a change of the clock: all flip-flops that see their edge take their input at once. */
  tick(): void {
    this.propagate();
    const taken = this.netlist.boxes.flatMap((box) => {
      const [before, now] = [this.clocks.get(box), this.pin(box, "C")];
      this.clocks.set(box, now);
      const isEdge = now !== before && box.kind === (now ? "re" : "fe");
      return isEdge ? [{ box, value: this.pin(box, "D") }] : [];
    });
    for (const { box, value } of taken) this.store(box, value);
    this.settle();
  }

  private pin({ inputs }: Box, name: string): number {
    const pin = inputs.find((one) => one.name === name);
    return pin ? this.output(pin.net) : 0;
  }

  private store(box: Box, value: number): void {
    this.set([box.outputs[0].net], value);
  }

  private propagate(): void {
    const { values } = this;
    const { size, table, fanin0, fanin1 } = this.netlist;
    for (let node = firstGate(this.netlist); node < size; node++)
      values[node] = applyTable(table[node], values[fanin0[node]], values[fanin1[node]]) & 1;
  }
}

/** The trace that the parent would print. Throws if the netlist's ports do not fit it. */
export function evaluate(netlist: Netlist, parent: Parent): Trace {
  const pins = parent.pins.map((pin, position) => {
    const { name, direction, range } = pin;
    const port = parent.isByPosition
      ? netlist.ports[position]
      : netlist.ports.find((one) => one.name === name);
    if (port?.direction !== direction || port.bits.length !== (range?.width.value ?? 1))
      throw new Error(`The netlist has no port that fits '${name}'.`);
    return { ...pin, port };
  });
  const machine = new Machine(netlist);
  const apply = (values: Record<string, number>): void => {
    for (const { name, port } of pins) if (name in values) machine.set(port.bits, values[name]);
  };
  const outputs = pins.filter(({ direction }) => direction === "output");
  const sample = (): string =>
    outputs
      .map(({ port, width }) => {
        const bits = port.bits.map((bit) => machine.output(bit)).reverse();
        return bits.join("").padStart(width, String(port.signed ? bits[0] : 0));
      })
      .join(" ");
  return parent.vectors.flatMap((vector, index) => {
    apply(vector);
    machine.settle();
    const before = sample();
    if (parent.firstClock === undefined) return [before];
    apply({ clk: (parent.firstClock + index) % 2 });
    machine.tick();
    return [before, sample()];
  });
}
