// A site as a sum of products and weighted bits, where it is one.
import { type Cell, coneOfNodes, type Node } from "../../datapath/datapath";
import {
  holds,
  type Interval,
  plus,
  point,
  scaled,
  times,
  windowOf,
} from "../../datapath/interval";
import { lowerCell } from "../../datapath/lower";
import { bitLength, numberFromBits, type Vector } from "../../netlist/bit-vectors";
import { type Literal, TRUE, Xag } from "../../netlist/xag";
import { type Integer, type Local, numberOf } from "./local";

/** `factor` × left × right. */
export interface Product {
  left: Integer;
  right: Integer;
  factor: bigint;
}

/** It equals the site modulo 2^width. */
export interface Sum {
  constant: bigint;
  /** By the literal of an input. */
  weights: Map<Literal, bigint>;
  /** Each factor is a power of two or its negative. */
  products: Product[];
}

/** A sum while it is read. */
interface Form {
  constant: bigint;
  numbers: { of: Integer; factor: bigint }[];
  products: Product[];
}

export function sumOf(local: Local): Sum | undefined {
  const { datapath, root, leafOf } = local;
  const { cells } = datapath;
  const wires = new Xag(local.inputCount);
  const vectors = new Map<Node, Vector>();
  const forms = new Map<Node, Form | undefined>();
  /** The sign of an operand that fills its context shows in no bit. */
  const signs = new Set(
    local.bits.flatMap((bits, leaf) =>
      local.operands[leaf].signed ? [bits[bits.length - 1]] : [],
    ),
  );
  const formOf = (node: Node): Form | undefined => {
    const vector = vectors.get(node);
    if (!vector) return forms.get(node);
    const top = vector[vector.length - 1];
    const of = numberOf(vector, top > TRUE ? signs.has(top & ~1) : true);
    return vector.every((bit) => bit <= TRUE)
      ? {
          constant: BigInt.asIntN(vector.length, numberFromBits(vector)),
          numbers: [],
          products: [],
        }
      : { constant: 0n, numbers: [{ of, factor: 1n }], products: [] };
  };
  for (const node of coneOfNodes(datapath, [root])) {
    const cell = cells[node];
    const leaf = leafOf.get(node);
    const given = cell.operands.map((operand) => vectors.get(operand));
    if (leaf !== undefined) vectors.set(node, local.bits[leaf]);
    else if (isWiring(cell, cells) && given.every((vector) => vector !== undefined))
      vectors.set(node, lowerCell(wires, cell, given));
    else {
      const operands = cell.operands.map(formOf);
      const isKnown = operands.every((form) => form !== undefined);
      forms.set(node, isKnown ? combined(cell, cells, operands) : undefined);
    }
  }
  const form = formOf(root);
  return form?.products.every(({ factor }) => isPowerOfTwo(factor)) ? flattened(form) : undefined;
}

function isWiring({ op, operands }: Cell, cells: Cell[]): boolean {
  if (op === "shl" || op === "shr") return cells[operands[1]].op === "constant";
  if (op === "and" || op === "or" || op === "xor")
    return operands.some((operand) => cells[operand].op === "constant");
  return ["constant", "slice", "concat", "extend", "not"].includes(op);
}

function combined(cell: Cell, cells: Cell[], forms: Form[]): Form | undefined {
  const [a, b] = forms;
  /** Whether the bits of an operand spell its form, and not just equal it modulo their range. */
  const fits = (position: number, signed: boolean): boolean =>
    holds(windowOf(cells[cell.operands[position]].width, signed), rangeOfForm(forms[position]));
  switch (cell.op) {
    case "add":
      return joined([a, b]);
    case "sub":
      return joined([a, multiple(b, -1n)]);
    case "not":
      return { ...multiple(a, -1n), constant: -a.constant - 1n };
    case "mul":
      return productOf(a, b);
    case "shl": {
      const { op, value } = cells[cell.operands[1]];
      return op === "constant" && value < cell.width ? multiple(a, 1n << value) : undefined;
    }
    case "slice":
      return cell.index === 0 ? a : undefined;
    case "extend":
      return fits(0, cell.signed) ? a : undefined;
    case "concat": {
      let shift = 0;
      const parts = cell.operands.map((operand, at) => {
        const { op, value, width } = cells[operand];
        const form = op === "constant" ? { ...forms[at], constant: value } : forms[at];
        const isRight = op === "constant" || at === forms.length - 1 || fits(at, false);
        shift += width;
        return isRight ? multiple(form, 1n << BigInt(shift - width)) : undefined;
      });
      return parts.every((part) => part !== undefined) ? joined(parts) : undefined;
    }
    default:
      return undefined;
  }
}

function joined(forms: Form[]): Form {
  return {
    constant: forms.reduce((sum, { constant }) => sum + constant, 0n),
    numbers: forms.flatMap(({ numbers }) => numbers),
    products: forms.flatMap(({ products }) => products),
  };
}

function multiple({ constant, numbers, products }: Form, by: bigint): Form {
  const scale = <Part extends { factor: bigint }>(parts: Part[]): Part[] =>
    by === 0n ? [] : parts.map((part) => ({ ...part, factor: part.factor * by }));
  return { constant: constant * by, numbers: scale(numbers), products: scale(products) };
}

/** A sum as a factor is not multiplied out, since adding first is smaller. */
function productOf(a: Form, b: Form): Form | undefined {
  const sizeOf = ({ numbers, products }: Form): number => numbers.length + 2 * products.length;
  if (sizeOf(a) === 0) return multiple(b, a.constant);
  if (sizeOf(b) === 0) return multiple(a, b.constant);
  if (sizeOf(a) > 1 || sizeOf(b) > 1) return undefined;
  const [[left], [right]] = [a.numbers, b.numbers];
  const product = { left: left.of, right: right.of, factor: left.factor * right.factor };
  return joined([
    multiple(a, b.constant),
    multiple({ ...b, constant: 0n }, a.constant),
    { constant: 0n, numbers: [], products: [product] },
  ]);
}

function isPowerOfTwo(factor: bigint): boolean {
  const size = factor < 0n ? -factor : factor;
  return size === 1n << BigInt(bitLength(size) - 1);
}

/** What a bit of an integer adds when it is 1. */
function weightOf({ bits, signed }: Integer, at: number): bigint {
  return (signed && at === bits.length - 1 ? -1n : 1n) << BigInt(at);
}

export function rangeOfInteger(of: Integer): Interval {
  return of.bits.reduce<Interval>(
    (sum, bit, at) =>
      plus(sum, scaled(bit > TRUE ? { low: 0n, high: 1n } : point(BigInt(bit)), weightOf(of, at))),
    point(0n),
  );
}

function rangeOfForm({ constant, numbers, products }: Form): Interval {
  return [
    ...numbers.map(({ of, factor }) => scaled(rangeOfInteger(of), factor)),
    ...products.map(({ left, right, factor }) =>
      scaled(times(rangeOfInteger(left), rangeOfInteger(right)), factor),
    ),
  ].reduce(plus, point(constant));
}

function flattened({ constant, numbers, products }: Form): Sum {
  const weights = new Map<Literal, bigint>();
  for (const { of, factor } of numbers) {
    of.bits.forEach((bit, at) => {
      const weight = factor * weightOf(of, at);
      if (bit & 1) constant += weight;
      if (bit > TRUE)
        weights.set(bit & ~1, (weights.get(bit & ~1) ?? 0n) + (bit & 1 ? -weight : weight));
    });
  }
  return { constant, weights, products };
}
