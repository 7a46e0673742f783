// Designs of one expression, made without Yosys, and checks of operators for them.
import assert from "node:assert/strict";
import type { Operator } from "../../server/src/allocate/operator";
import { curveOf } from "../../server/src/allocate/operators/curve";
import type { Curve } from "../../server/src/allocate/operators/points";
import { DatapathBuilder } from "../../server/src/datapath/builder";
import type { Node } from "../../server/src/datapath/datapath";
import type { Design } from "../../server/src/datapath/design";
import { compute } from "../../server/src/datapath/evaluate";
import type { Expression } from "../../server/src/datapath/expression";
import { holds, point } from "../../server/src/datapath/interval";
import { Random } from "../../server/src/engines/random";
import { constantVector, numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate } from "../../server/src/netlist/xag";

/** Every node is `width` bits wide, as in one Verilog context. */
export class Terms {
  readonly builder = new DatapathBuilder();
  readonly leaves: Node[] = [];

  constructor(
    readonly width: number,
    readonly signed: boolean,
  ) {}

  leaf(node: Node, signed = this.signed): Node {
    this.leaves.push(this.builder.resize(node, this.width, signed));
    return this.leaves[this.leaves.length - 1];
  }

  input(width: number, signed = this.signed): Node {
    return this.leaf(this.builder.input(`in${this.leaves.length}`, width), signed);
  }

  number(value: number): Node {
    return this.leaf(this.builder.constant(BigInt(value), this.width));
  }

  op(op: "add" | "sub" | "mul" | "and" | "div" | "shl" | "shr", a: Node, b: Node): Node {
    const signed = this.signed && (op === "div" || op === "shr");
    return this.marked(this.builder.add(op, this.width, [a, b], { signed }));
  }

  /** a < b ? below : otherwise */
  ifLess(a: Node, b: Node, below: Node, otherwise: Node): Node {
    const less = this.builder.add("less", 1, [a, b], { signed: this.signed });
    return this.marked(this.builder.mux(less, below, otherwise));
  }

  private marked(node: Node): Node {
    return this.builder.add("site", this.width, [node], { index: node });
  }
}

export interface Sample {
  curve: Curve;
  /** The leaves' values and the exact result, for some inputs: all of them, if they are few. */
  cases(): { leaves: bigint[]; exact: bigint }[];
}

const CASES = 1024;

export function sampleOf(
  width: number,
  signed: boolean,
  build: (terms: Terms) => Node,
  used = width,
): Sample {
  const terms = new Terms(width, signed);
  const root = build(terms);
  const { builder, leaves } = terms;
  const { datapath } = builder;
  const node = builder.slice(root, 0, used);
  const design = {
    datapath,
    inputs: [],
    outputs: [{ name: "y", node, signed, msb: used - 1, lsb: 0 }],
    words: [{ name: "y", node, signed, bits: [], modulo: false }],
    pins: [],
    assumptions: [],
    exactWhen: [],
    signals: new Map(),
    name: "m",
  } satisfies Design;
  const expression = (one: Node): Expression =>
    ({ node: one, signed, used, operands: [] }) as Expression;
  const curve = curveOf(design, { root: expression(root), leaves: leaves.map(expression) });
  assert.ok(curve, "The site has no curve.");
  const widths = datapath.inputs.map((input) => datapath.cells[input.node].width);
  const total = widths.reduce((sum, one) => sum + one, 0);
  const random = new Random(1);
  const draw = (index: number): bigint[] => {
    let rest = BigInt(index);
    return widths.map((own) => {
      if (2 ** total > CASES) {
        // Errors are largest where the low bits are all alike.
        const [fill, low] = [random.word() & 1, (random.word() >>> 0) % (own + 1)];
        return numberFromBits(
          Array.from({ length: own }, (_, at) => (at < low ? fill : random.word() & 1)),
        );
      }
      const value = BigInt.asUintN(own, rest);
      rest >>= BigInt(own);
      return value;
    });
  };
  const all = Array.from({ length: Math.min(2 ** total, CASES) }, (_, index) => {
    const [inputs, values] = [draw(index), [] as bigint[]];
    for (const cell of datapath.cells)
      values.push(
        cell.op === "input"
          ? inputs[cell.index]
          : compute(datapath.cells, cell, (one) => values[one]),
      );
    return { leaves: leaves.map((leaf) => values[leaf]), exact: values[node] };
  });
  return { curve, cases: () => all };
}

export function resultOf({ graph, outputs, operands }: Operator, leaves: bigint[]): bigint {
  const pattern = operands.flatMap(({ width }, leaf) => constantVector(leaves[leaf], width));
  return numberFromBits(evaluate(graph, pattern, outputs));
}

export function checkLemma(sample: Sample, operator: Operator): void {
  const { width } = sample.curve;
  const { error, ranges } = operator.lemma;
  /** The first integer from `low` on that equals `value` in the result's bits. */
  const from = (low: bigint, value: bigint): bigint => low + BigInt.asUintN(width, value - low);
  for (const { leaves, exact } of sample.cases()) {
    const result = resultOf(operator, leaves);
    const what = `${leaves.join()} give ${result} for ${exact}, beyond ${error.low} to ${error.high}`;
    const difference = from(error.low, result - exact);
    assert.ok(difference <= error.high, what);
    if (!ranges || ranges.exact.high - ranges.exact.low >= 1n << BigInt(width)) continue;
    const integer = from(ranges.exact.low, exact);
    assert.ok(holds(ranges.exact, point(integer)), what);
    if (error.high - error.low < 1n << BigInt(width))
      assert.ok(holds(ranges.approximate, point(integer + difference)), `${what}, or its range`);
  }
}

const product = (left: number, right: number) => (t: Terms) =>
  t.op("mul", t.input(left), t.input(right));

export const SUMS: Record<string, () => Sample> = {
  "an unsigned product": () => sampleOf(10, false, product(5, 5)),
  "a signed product": () => sampleOf(16, true, product(8, 8)),
  "a signed product of odd widths in a wide context": () => sampleOf(32, true, product(7, 5)),
  "a product of mixed signs": () =>
    sampleOf(14, true, (t) => t.op("mul", t.input(6), t.input(6, false))),
  "the low bits of a product": () => sampleOf(16, false, product(8, 8), 11),
  "a signed square": () =>
    sampleOf(16, true, (t) => {
      const a = t.input(8);
      return t.op("mul", a, t.leaf(a));
    }),
  "a product with a hidden one": () =>
    sampleOf(12, false, (t) => {
      const one = t.builder.constant(1n, 1);
      const [a, b] = ["a", "b"].map((name) =>
        t.leaf(t.builder.concat([t.builder.input(name, 5), one])),
      );
      return t.op("mul", a, b);
    }),
  "a difference of products with a bias": () =>
    sampleOf(16, true, (t) =>
      t.op(
        "add",
        t.op("sub", product(6, 6)(t), t.op("shl", product(6, 6)(t), t.number(1))),
        t.input(14),
      ),
    ),
  "constant multiples": () =>
    sampleOf(20, true, (t) =>
      t.op(
        "add",
        t.op("mul", t.input(5), t.number(-2403)),
        t.op("mul", t.number(731), t.input(5, false)),
      ),
    ),
  "a blend": () =>
    sampleOf(12, false, (t) => {
      const [a, b, w] = [t.input(4), t.input(4), t.input(5)];
      return t.op("add", t.op("mul", t.op("sub", t.number(32), w), a), t.op("mul", b, w));
    }),
  "a value less an eighth of it": () =>
    sampleOf(10, false, (t) => {
      const y = t.input(10);
      return t.op("sub", y, t.op("shr", t.leaf(y), t.number(3)));
    }),
};

const gap = (width: number) => (t: Terms) => {
  const [a, b] = [t.input(width), t.input(width)];
  return t.ifLess(a, b, t.op("sub", t.leaf(b), t.leaf(a)), t.op("sub", t.leaf(a), t.leaf(b)));
};

const fraction = (width: number) => (t: Terms) => {
  const { builder } = t;
  const above = builder.concat([builder.constant(0n, width), builder.input("a", width)]);
  const below = builder.concat([builder.input("b", width - 1), builder.constant(1n, 1)]);
  return t.op("div", t.leaf(above), t.leaf(below));
};

export const SHAPES = { product, gap, fraction };

export const OTHERS: Record<string, () => Sample> = {
  "a distance": () => sampleOf(5, false, gap(5)),
  "a wide signed distance": () => sampleOf(11, true, gap(10)),
  "a magnitude": () =>
    sampleOf(9, true, (t) => {
      const [a, zero] = [t.input(8), t.number(0)];
      return t.ifLess(a, zero, t.op("sub", zero, a), a);
    }),
  "a maximum": () =>
    sampleOf(5, true, (t) => {
      const [a, b] = [t.input(5), t.input(5)];
      return t.ifLess(a, b, b, a);
    }),
  "a rounded value": () =>
    sampleOf(12, false, (t) => t.op("shr", t.op("add", t.input(10), t.number(4)), t.number(3))),
  "a mask": () => sampleOf(5, false, (t) => t.op("and", t.input(5), t.input(5))),
  "a quotient": () => sampleOf(8, false, (t) => t.op("div", t.input(6), t.input(4))),
  "a signed quotient": () => sampleOf(8, true, (t) => t.op("div", t.input(6), t.input(4))),
  "a quotient by a normalised divisor": () => sampleOf(14, false, fraction(7), 8),
};
