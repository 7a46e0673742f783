// A site as a sum of products and weighted bits, where it is one.
import { type Cell, coneOfNodes, type Node } from "../../datapath/datapath";
import {
  greatest,
  holds,
  hull,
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
import { not } from "./listing";
import { type Integer, type Local, numberOf } from "./local";
import { needsNoGate } from "./needs-no-gate";

/** left × right. */
export interface Factors {
  left: Integer;
  right: Integer;
  /** In a blend, other × ¬right is added. It has the width and sign of `left`. */
  other?: Integer;
}

export interface Product extends Factors {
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
    else if (
      (needsNoGate(cell, cells) || isMasking(cell, cells)) &&
      given.every((vector) => vector !== undefined)
    )
      vectors.set(node, lowerCell(wires, cell, given));
    else {
      const operands = cell.operands.map(formOf);
      const isKnown = operands.every((form) => form !== undefined);
      forms.set(node, isKnown ? combined(cell, cells, operands, cells[root].width) : undefined);
    }
  }
  const form = formOf(root);
  return form?.products.every(({ factor }) => isPowerOfTwo(factor)) ? flattened(form) : undefined;
}

function isMasking({ op, operands }: Cell, cells: Cell[]): boolean {
  const isBitwise = op === "and" || op === "or" || op === "xor";
  return isBitwise && operands.some((operand) => cells[operand].op === "constant");
}

/** The result equals the cell in its low `used` bits. */
function combined(cell: Cell, cells: Cell[], forms: Form[], used: number): Form | undefined {
  const [a, b] = forms;
  /** Whether the bits of an operand spell its form, as far as the result is used. */
  const fits = (position: number, signed: boolean): boolean =>
    cells[cell.operands[position]].width >= used ||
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
  [a, b] = [a, b].map(withInverse);
  const [[left], [right]] = [a.numbers, b.numbers];
  const product = { left: left.of, right: right.of, factor: left.factor * right.factor };
  return joined([
    multiple(a, b.constant),
    multiple({ ...b, constant: 0n }, a.constant),
    { constant: 0n, numbers: [], products: [product] },
  ]);
}

/** 255 − x is the inverse of a byte, and 256 − x is one more. */
function withInverse(form: Form): Form {
  const [{ of, factor }] = form.numbers;
  const constant = form.constant + 1n - (1n << BigInt(of.bits.length));
  if (factor !== -1n || of.signed || constant < 0n || constant > 1n) return form;
  return { ...form, constant, numbers: [{ of: { ...of, bits: not(of.bits) }, factor: 1n }] };
}

/** In a × w + b × ¬w, each bit of w chooses one of two rows. So there are half as many to add. */
function withBlends(products: Product[]): Product[] {
  const result: Product[] = [];
  const open = new Map<string, { at: number; left: Integer; right: Integer }>();
  for (const product of products) {
    const { factor } = product;
    const turns = [
      [product.left, product.right],
      [product.right, product.left],
    ].filter(([, right]) => !right.signed);
    const keyOf = (left: Integer, by: Vector): string =>
      `${factor} ${left.signed} ${left.bits.length} ${by.join()}`;
    const partners = turns.map(([left, right]) => open.get(keyOf(left, not(right.bits))));
    const turn = partners.findIndex((one) => one && !result[one.at].other);
    const partner = partners[turn];
    if (partner) {
      result[partner.at] = {
        left: partner.left,
        right: partner.right,
        other: turns[turn][0],
        factor,
      };
      continue;
    }
    for (const [left, right] of turns)
      open.set(keyOf(left, right.bits), { at: result.length, left, right });
    result.push(product);
  }
  return result;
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

export const isSquare = ({ left, right, other }: Factors): boolean =>
  !other && left.signed === right.signed && left.bits.join() === right.bits.join();

export function rangeOfProduct(factors: Factors): Interval {
  const { left, right, other } = factors;
  if (other)
    return scaled(
      hull(rangeOfInteger(left), rangeOfInteger(other)),
      windowOf(right.bits.length, false).high,
    );
  const range = times(rangeOfInteger(left), rangeOfInteger(right));
  return isSquare(factors) ? { ...range, low: greatest(range.low, 0n) } : range;
}

function rangeOfForm({ constant, numbers, products }: Form): Interval {
  return [
    ...numbers.map(({ of, factor }) => scaled(rangeOfInteger(of), factor)),
    ...products.map((product) => scaled(rangeOfProduct(product), product.factor)),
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
  return { constant, weights, products: withBlends(products) };
}
