// Adder substitution: algebra copes with a ripple adder, but not with a prefix tree.
import { fullAdder } from "../../netlist/full-adder";
import { coneOf, FALSE, type Literal, TRUE, Xag, type XagData } from "../../netlist/xag";
import type { CircuitPair } from "../sat/fraig-pair";
import { enumerateCuts } from "./cuts";
import { carryOf, type Signature, Signatures, sumOf, ZERO } from "./signatures";

const [XOR, XNOR] = [0b01100110, 0b10011001];
/** Columns tried in all, for each output, before the search gives up. */
const STEPS_PER_COLUMN = 60;
const MOST_CARRY_INS = 24;

/**
 * The circuit, and beside it the same with a ripple adder over what seem to be the two addends of
 * its final adder. That the two are equal is still to be proved.
 */
export function withRippleAdder(
  own: XagData,
  outputs: Literal[],
  hasCarryIn: boolean,
): CircuitPair | undefined {
  const search = new AddendSearch(own, outputs);
  const carried = hasCarryIn ? search.withCarryIn() : undefined;
  const addends = carried?.addends ?? search.run();
  if (!addends) return undefined;
  const carryIn = carried?.carryIn ?? FALSE;
  const graph = new Xag(own.inputCount, own.size);
  const copies = graph.import(own, graph.inputs(), [...outputs, ...addends.flat(), carryIn]);
  const first = copies.splice(0, outputs.length);
  let carry = copies[copies.length - 1];
  const second = first.map((_, column) => {
    const [x, y] = copies.slice(2 * column, 2 * column + 2);
    const added = fullAdder(graph, x, y, carry);
    carry = added.carry;
    return added.sum;
  });
  return { graph, first, second };
}

/** For each output, the two literals that seem to be added there; `FALSE` where one is missing. */
export function findAddends(graph: XagData, outputs: Literal[]): Literal[][] | undefined {
  return new AddendSearch(graph, outputs).run();
}

class AddendSearch {
  /** For each node, the literals that it is an XOR of. */
  private readonly parts = new Map<number, Literal[]>();
  private readonly circuit: Signatures;
  private steps = 0;

  constructor(
    private readonly graph: XagData,
    private readonly outputs: Literal[],
  ) {
    const circuit = (this.circuit = new Signatures(graph, outputs));
    enumerateCuts(graph, coneOf(graph, outputs), (node, [x, y, z], table) => {
      if (z !== 0 || (table !== XOR && table !== XNOR)) return;
      const first = circuit.find(circuit.of(node * 2));
      this.parts.set(first >> 1, [...(this.parts.get(first >> 1) ?? []), x * 2, y * 2]);
    });
  }

  /** The adder starts as low as it can. */
  run(): Literal[][] | undefined {
    const { outputs } = this;
    for (let low = 0; low < outputs.length - 2; low++) {
      const upper = this.from(low, ZERO, true);
      if (upper) return [...outputs.slice(0, low).map((output) => [output, FALSE]), ...upper];
    }
    return undefined;
  }

  /** The adder spans all outputs, and a gate near the lowest is a carry from bits that are lost. */
  withCarryIn(): { carryIn: Literal; addends: Literal[][] } | undefined {
    const { left, right, inputCount } = this.graph;
    const near = new Set([this.outputs[0] >> 1]);
    for (const node of near)
      if (node > inputCount && near.size < MOST_CARRY_INS)
        near.add(left[node] >> 1).add(right[node] >> 1);
    for (const node of [...near].slice(1)) {
      for (const carryIn of [node * 2, node * 2 + 1]) {
        const addends = this.from(0, this.circuit.of(carryIn));
        this.steps = 0;
        if (addends) return { carryIn, addends };
      }
    }
    return undefined;
  }

  /** Given the carry into a column, the XOR of its addends is known. */
  private from(column: number, carry: Signature, isFirst = false): Literal[][] | undefined {
    const { circuit, outputs } = this;
    if (column === outputs.length) return [];
    if (this.steps++ > STEPS_PER_COLUMN * outputs.length) return undefined;
    const isTop = column + 1 === outputs.length;
    for (const [x, y] of this.choices(outputs[column], carry, isTop)) {
      const next = carryOf(circuit.of(x), circuit.of(y), carry);
      if (!isTop && next.every((word) => word === 0) && (isFirst || column + 3 < outputs.length))
        continue;
      const upper = this.from(column + 1, next);
      if (upper) return [[x, y], ...upper];
    }
    return undefined;
  }

  /** Pairs of literals whose XOR with the carry is this output, the likeliest addends first. */
  private choices(output: Literal, carry: Signature, isTop: boolean): Literal[][] {
    const { circuit } = this;
    const wanted = sumOf(circuit.of(output), carry);
    const half = circuit.find(wanted);
    const alone =
      half < 0
        ? []
        : [
            [half, FALSE],
            [half ^ 1, TRUE],
          ];
    // Synthesis may have added the carry to one addend first, so that their own XOR is gone.
    const parts = (literal: Literal): Literal[] =>
      this.parts.get(circuit.find(circuit.of(literal)) >> 1) ?? [];
    const near = half < 0 ? parts(output).flatMap((part) => [part, ...parts(part)]) : parts(half);
    const pairs = new Map<number, Literal[][]>();
    for (const x of near) {
      const y = circuit.find(sumOf(wanted, circuit.of(x)));
      if (y > TRUE)
        pairs.set(Math.max(x, y) >> 1, [
          [x, y],
          [x ^ 1, y ^ 1],
        ]);
    }
    return isTop && half >= 0 ? alone : [...[...pairs.values()].flat(), ...alone];
  }
}
