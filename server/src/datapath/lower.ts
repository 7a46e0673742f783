// Words as logic.
import { add, anyOf, constantVector, resize, subtract, type Vector } from "../netlist/bit-vectors";
import { FALSE, type Literal, TRUE, type Xag } from "../netlist/xag";
import { type Cell, coneOfNodes, type Datapath, type Node } from "./datapath";

/**
 * The bits of each node that `roots` need within one cycle. `given` is asked first for every node,
 * and must answer for the inputs, registers and reads that are reached.
 */
export function lowerCone(
  graph: Xag,
  datapath: Datapath,
  roots: Node[],
  given: (node: Node) => Vector | undefined,
): Map<Node, Vector> {
  const bits = new Map<Node, Vector>();
  const isGiven = (node: Node): boolean => {
    const vector = given(node);
    if (vector) bits.set(node, vector);
    return vector !== undefined;
  };
  for (const node of coneOfNodes(datapath, roots, isGiven)) {
    if (bits.has(node)) continue;
    const cell = datapath.cells[node];
    const operands = cell.operands.map((operand) => bits.get(operand) as Vector);
    bits.set(node, lowerCell(graph, cell, operands));
  }
  return bits;
}

/** Any cell but an input, a register or a read. */
export function lowerCell(graph: Xag, cell: Cell, operands: Vector[]): Vector {
  const { op, width, signed } = cell;
  const [a, b, c] = operands;
  switch (op) {
    case "constant":
      return constantVector(cell.value, width);
    case "add":
      return add(graph, a, b);
    case "sub":
      return subtract(graph, a, b);
    case "mul":
      return multiply(graph, a, b);
    case "div":
    case "mod":
      return divide(graph, a, b, signed)[op];
    case "and":
    case "or":
    case "xor":
      return a.map((bit, at) => graph[op](bit, b[at]));
    case "not":
      return a.map((bit) => bit ^ 1);
    case "eq":
      return [
        anyOf(
          graph,
          a.map((bit, at) => graph.xor(bit, b[at])),
        ) ^ 1,
      ];
    case "less":
      return [isLess(graph, a, b, signed)];
    case "parity":
      return [a.reduce((sum, bit) => graph.xor(sum, bit), FALSE)];
    case "mux":
      return choose(graph, a[0], b, c);
    case "slice":
      return a.slice(cell.index, cell.index + width);
    case "concat":
      return operands.flat();
    case "extend":
    case "call":
    case "site":
      return resize(a, width, signed);
    case "shl":
      return shiftDown(graph, a.toReversed(), b, FALSE).toReversed();
    case "shr":
      return shiftDown(graph, a, b, signed ? a[width - 1] : FALSE);
    case "input":
    case "register":
    case "read":
      throw new Error(`The bits of a cell of the kind '${op}' must be given.`);
  }
}

export function choose(graph: Xag, select: Literal, whenOne: Vector, whenZero: Vector): Vector {
  return whenOne.map((bit, at) => graph.mux(select, bit, whenZero[at]));
}

/** For vectors of one width. */
export function isLess(graph: Xag, a: Vector, b: Vector, signed: boolean): Literal {
  return a.reduce((less, bit, at) => {
    const deciding = signed && at === a.length - 1 ? bit : b[at];
    return graph.mux(graph.xor(bit, b[at]), deciding, less);
  }, FALSE);
}

function shiftDown(graph: Xag, value: Vector, amount: Vector, fill: Literal): Vector {
  return amount.reduce((bits, select, stage) => {
    const moved = bits.map((_, at) => bits[at + 2 ** stage] ?? fill);
    return choose(graph, select, moved, bits);
  }, value);
}

/** The bits of a vector without those that only extend it, and whether its top one is a sign. */
export function trimmed(vector: Vector): { bits: Vector; signed: boolean } {
  const top = vector[vector.length - 1];
  const own = vector.findLastIndex((bit) => bit !== top) + 1;
  return { bits: vector.slice(0, own + Number(top !== FALSE)), signed: top !== FALSE };
}

/** Columns of partial products, in which a negative one is inverted and its weight taken off a constant. */
function multiply(graph: Xag, a: Vector, b: Vector): Vector {
  const [left, right] = [trimmed(a), trimmed(b)];
  const columns = a.map((): Literal[] => []);
  let constant = 0n;
  left.bits.forEach((x, i) => {
    right.bits.slice(0, a.length - i).forEach((y, j) => {
      const isNegative =
        (left.signed && i === left.bits.length - 1) !==
        (right.signed && j === right.bits.length - 1);
      const bit = graph.and(x, y);
      if (bit === FALSE) return;
      if (isNegative) constant -= 1n << BigInt(i + j);
      columns[i + j].push(bit ^ Number(isNegative));
    });
  });
  constantVector(constant, a.length).forEach((bit, at) => bit === TRUE && columns[at].push(bit));
  return columns.map((bits, at) => {
    for (let next = 0; next + 1 < bits.length;) {
      const [x, y, z = FALSE] = bits.slice(next, (next = Math.min(next + 3, bits.length)));
      const [sum, carry] = add(graph, [x, FALSE], [y, FALSE], z);
      bits.push(sum);
      columns[at + 1]?.push(carry);
    }
    return bits.at(-1) ?? FALSE;
  });
}

/** Restoring division, with a remainder no wider than the divisor can be. */
function divide(graph: Xag, a: Vector, b: Vector, signed: boolean): Record<"div" | "mod", Vector> {
  const signOf = (vector: Vector): Literal => (signed ? vector[vector.length - 1] : FALSE);
  const negatedIf = (sign: Literal, vector: Vector): Vector =>
    add(
      graph,
      vector.map((bit) => graph.xor(bit, sign)),
      [],
      sign,
    );
  const sizeOf = (vector: Vector): Vector => {
    const { bits } = trimmed(vector);
    return signed
      ? negatedIf(signOf(vector), bits)
      : vector.slice(0, vector.findLastIndex(Boolean) + 1);
  };
  const [dividend, divisor] = [sizeOf(a), sizeOf(b)];
  const isByZero = anyOf(graph, divisor) ^ 1;
  const quotient = a.map(() => isByZero);
  let rest: Vector = [];
  for (let at = dividend.length - 1; at >= 0; at--) {
    rest = [dividend[at], ...rest.slice(0, divisor.length)];
    const [from, taken] = [rest, divisor].map((one) => resize(one, divisor.length + 2, false));
    const difference = subtract(graph, from, taken);
    const fits = difference[divisor.length + 1] ^ 1;
    quotient[at] = graph.or(fits, isByZero);
    rest = choose(graph, fits, difference.slice(0, rest.length), rest);
  }
  const remainder = negatedIf(signOf(a), resize(rest, a.length, false));
  return {
    div: negatedIf(graph.xor(signOf(a), signOf(b)), quotient),
    mod: choose(graph, isByZero, a, remainder),
  };
}
