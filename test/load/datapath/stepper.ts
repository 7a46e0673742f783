// Runs a design in integers, as a simulator of Verilog would: inputs change, and clocks have edges.
import type { Node } from "../../../server/src/datapath/datapath";
import type { Design } from "../../../server/src/datapath/design";
import { compute } from "../../../server/src/datapath/evaluate";

/** What has no start value starts at 0. */
export class Stepper {
  private readonly inputs = new Map<string, bigint>();
  private registers: bigint[];
  private readonly memories: bigint[][];
  private values: bigint[] = [];

  constructor(private readonly design: Design) {
    const { registers, memories } = design.datapath;
    this.registers = registers.map(({ start }) => start ?? 0n);
    this.memories = memories.map(({ start }) => start.map((word) => word ?? 0n));
  }

  valueOf(node: Node): bigint {
    return this.values[node];
  }

  /** Changes inputs with no edge, in which latches take their values. */
  set(values: Record<string, number | bigint>): void {
    for (const [name, value] of Object.entries(values)) this.inputs.set(name, BigInt(value));
    if (this.design.datapath.inputs.some(({ kind }) => kind === "tick")) this.advance();
    this.settle();
  }

  /** Gives a clock its new level, which is an edge. */
  clock(name: string, level: number): void {
    const edge = `${level ? "posedge" : "negedge"} ${name}`;
    this.inputs.set(name, BigInt(level)).set(edge, 1n);
    if (this.design.pins.some((pin) => pin.name === edge)) this.advance();
    this.inputs.delete(edge);
    this.set({});
  }

  private advance(): void {
    const { registers, memories } = this.design.datapath;
    const values = this.settle();
    this.registers = registers.map(({ next }) => values[next]);
    memories.forEach(({ writes, size }, index) => {
      for (const { enable, address, data } of writes)
        if (values[enable] && values[address] < size)
          this.memories[index][Number(values[address])] = values[data];
    });
  }

  private settle(): bigint[] {
    const { cells, inputs } = this.design.datapath;
    const values: bigint[] = [];
    for (const cell of cells) {
      const { op, index, operands } = cell;
      if (op === "input") values.push(this.inputs.get(inputs[index].name) ?? 0n);
      else if (op === "register") values.push(this.registers[index]);
      else if (op === "read") values.push(this.memories[index][Number(values[operands[0]])]);
      else values.push(compute(cells, cell, (node) => values[node]));
    }
    return (this.values = values);
  }
}
