// Random formulas over narrow words, changes to them, and what a lemma allows.
import type { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Cell, Node } from "../../../server/src/datapath/datapath";
import { compute } from "../../../server/src/datapath/evaluate";
import type { Interval } from "../../../server/src/datapath/interval";
import type { Random } from "../../../server/src/engines/random";
import type { Lemma } from "../../../server/src/proof/design/lemma";

const ARITHMETIC = ["add", "add", "sub", "mul", "mul", "mul", "not", "concat", "slice"] as const;
const OTHERS = ["and", "or", "xor", "mux", "less", "eq", "div", "mod", "shl", "shr"] as const;

export interface Formula {
  op: (typeof ARITHMETIC)[number] | (typeof OTHERS)[number] | "leaf" | "constant" | "call";
  width: number;
  /** How it extends its operands. */
  signed: boolean;
  /** Picks the leaf, the constant or the first bit. */
  number: number;
  operands: Formula[];
}

const pick = <Item>(random: Random, items: readonly Item[]): Item =>
  items[random.below(items.length)];

export function formulaOf(random: Random, depth: number, others: number): Formula {
  const leaf = random.below(5) > 0 ? "leaf" : "constant";
  const inner = pick(
    random,
    random.fraction() < others ? OTHERS : (ARITHMETIC as readonly Formula["op"][]),
  );
  const op = depth === 0 || random.below(8) === 0 ? leaf : inner;
  const count = { leaf: 0, constant: 0, not: 1, slice: 1, mux: 3 }[op as string] ?? 2;
  return {
    op,
    width: 1 + random.below(3) + (op === "constant" ? 1 : 3) * depth,
    signed: random.below(3) === 0,
    number: random.below(64),
    operands: Array.from({ length: count }, () => formulaOf(random, depth - 1, others)),
  };
}

/** Each part changes with this probability. */
export function changed(random: Random, formula: Formula, chance: number): Formula {
  const copy = {
    ...formula,
    operands: formula.operands.map((one) => changed(random, one, chance)),
  };
  if (random.fraction() >= chance) return copy;
  const constant: Formula = { ...copy, op: "constant", width: 1, number: 0, operands: [] };
  const rounded: Formula = {
    ...copy,
    op: "concat",
    operands: [constant, { ...copy, op: "slice", number: 1, operands: [copy] }],
  };
  const nudged: Formula = {
    ...copy,
    op: "add",
    operands: [copy, { ...constant, width: 2, number: 1 }],
  };
  const wrong = pick(random, [
    rounded,
    nudged,
    { ...copy, operands: copy.operands.toReversed() },
    { ...copy, signed: !copy.signed },
    { ...copy, width: Math.max(1, copy.width + random.below(5) - 2) },
    { ...copy, number: random.below(64) },
    copy.operands.at(0) ?? constant,
  ]);
  if (random.below(2) === 0) return wrong;
  const grandchildren = copy.operands.flatMap((one) =>
    one.operands.length > 0 ? one.operands : one,
  );
  return {
    ...copy,
    op: "call",
    operands: [wrong, ...pick(random, [copy.operands, grandchildren])],
  };
}

/** A call is only marked if `marks` is set. */
export function build(
  builder: DatapathBuilder,
  formula: Formula,
  leaves: Node[],
  marks = false,
): Node {
  const { op, width, signed, number } = formula;
  const own = formula.operands.map((operand) => build(builder, operand, leaves, marks));
  const [a, b, c] = own.map((operand) => builder.resize(operand, width, signed));
  switch (op) {
    case "leaf":
      return leaves[number % leaves.length];
    case "constant":
      return builder.constant(BigInt(number), width);
    case "call":
      return marks ? builder.add(op, builder.widthOf(own[0]), own) : own[0];
    case "not":
      return builder.not(a);
    case "concat":
      return builder.concat(own);
    case "slice": {
      const from = number % builder.widthOf(own[0]);
      return builder.slice(own[0], from, Math.min(width, builder.widthOf(own[0]) - from));
    }
    case "mux":
      return builder.mux(builder.slice(a, 0, 1), b, c);
    case "less":
    case "eq":
      return builder.add(op, 1, [a, b], { signed: signed && op === "less" });
    case "shl":
    case "shr":
      return builder.add(op, width, [a, own[1]], { signed: signed && op === "shr" });
    default:
      return builder.add(op, width, [a, b], { signed: signed && (op === "div" || op === "mod") });
  }
}

/** `given` answers for the inputs and the registers, and for any other cell that it wants to. */
export function valuesOf(
  cells: Cell[],
  given: (cell: Cell, values: bigint[]) => bigint | undefined,
): bigint[] {
  const values: bigint[] = [];
  for (const cell of cells)
    values.push(given(cell, values) ?? compute(cells, cell, (node) => values[node]));
  return values;
}

/** Whether there are integers for these two results, as the lemma says. */
export function allows({ error, ranges }: Lemma, width: number, x: bigint, y: bigint): boolean {
  const first = ({ low }: Interval, value: bigint): bigint =>
    low + BigInt.asUintN(width, value - low);
  if (!ranges) return first(error, y - x) <= error.high;
  const { exact, approximate } = ranges;
  for (let own = first(exact, x); own <= exact.high; own += 1n << BigInt(width)) {
    const low = own + error.low > approximate.low ? own + error.low : approximate.low;
    const other = first({ low, high: low }, y);
    if (other <= approximate.high && other <= own + error.high) return true;
  }
  return false;
}
