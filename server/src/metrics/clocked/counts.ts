// Logic that counts how often an accumulator has added, as `cycles` means it.
import { accumulatorOf } from "../../datapath/accumulator";
import type { DatapathBuilder } from "../../datapath/builder";
import { allOf } from "../../datapath/conditions";
import type { Node, Register } from "../../datapath/datapath";
import type { SumLoop } from "../../datapath/sum-loops";
import { talliesOf, type Tally } from "../../datapath/tallies";
import { bitLength } from "../../netlist/bit-vectors";

/** A count stops at one more than is allowed. */
export class Counts {
  /** For each register and each read: whether its word has added too often. */
  readonly isPast = new Map<Node, Node>();
  /** Each says whether a word is about to add once too often. */
  readonly overruns: Node[] = [];
  private readonly width: number;

  constructor(
    private readonly builder: DatapathBuilder,
    private readonly most: number,
  ) {
    this.width = bitLength(BigInt(most + 1));
  }

  followRegister(register: Register): void {
    const { builder } = this;
    const { adds, loads } = accumulatorOf(builder, register);
    const count = this.counterOf(register);
    const tally = { depends: builder.not(loads), hasAdded: adds, count: count.node };
    count.next = builder.mux(loads, this.number(0), this.stored(tally));
  }

  followLoop({ stores }: SumLoop): void {
    const { builder } = this;
    const { cells, registers, memories } = builder.datapath;
    const [counters, shadows] = [new Map<Register, Register>(), new Map<number, number>()];
    const countAt = (node: Node): Node => {
      const { op, operands, index } = cells[node];
      if (op === "register") {
        const counter = this.counterOf(registers[index]);
        counters.set(registers[index], counter);
        return counter.node;
      }
      if (!shadows.has(index)) {
        const { name, size, start } = memories[index];
        const counts = { width: this.width, start: start.map(() => 0n), signed: false };
        shadows.set(
          index,
          memories.push({ ...counts, name: `adds:${name}`, size, writes: [] }) - 1,
        );
      }
      const count = builder.add("read", this.width, operands, { index: shadows.get(index) });
      this.isPast.set(node, this.equals(count, this.most + 1));
      return count;
    };
    const tallyOf = talliesOf(builder, new Map(stores.map((node) => [node, countAt(node)])));
    // What is only read out of a memory has a count too.
    cells.forEach(({ op, index }, node) => op === "read" && shadows.has(index) && countAt(node));
    for (const [{ next }, counter] of counters) counter.next = this.stored(tallyOf(next));
    for (const [index, shadow] of shadows)
      memories[shadow].writes = memories[index].writes.map((write) => ({
        ...write,
        data: this.stored(tallyOf(write.data), write.enable),
      }));
  }

  private counterOf({ name, node }: Register): Register {
    const counter = this.builder.register(`adds:${name}`, this.width, 0n);
    this.isPast.set(node, this.equals(counter.node, this.most + 1));
    return counter;
  }

  /** The count with which a value is stored, if it is while `enable` holds. */
  private stored({ hasAdded, count }: Tally, ...enable: Node[]): Node {
    const { builder, most } = this;
    this.overruns.push(allOf(builder, [...enable, hasAdded, this.equals(count, most)]));
    const grows = allOf(builder, [hasAdded, builder.not(this.equals(count, most + 1))]);
    return builder.mux(grows, builder.binary("add", count, this.number(1)), count);
  }

  private equals(count: Node, value: number): Node {
    return this.builder.add("eq", 1, [count, this.number(value)]);
  }

  private number(value: number): Node {
    return this.builder.constant(BigInt(value), this.width);
  }
}
