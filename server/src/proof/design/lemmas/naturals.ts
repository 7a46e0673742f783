// The integer that a node would be if its sums and products never wrapped.
import type { Cell, Node } from "../../../datapath/datapath";
import {
  greatest,
  hull,
  type Interval,
  minus,
  plus,
  point,
  scaled,
  shiftInto,
  spanOf,
  times,
  windowOf,
} from "../../../datapath/interval";
import { FALSE, type Literal, type Xag } from "../../../netlist/xag";

const ARITHMETIC = { add: plus, sub: minus, mul: times };
/** Bits, beyond twice the width. Without a limit, a chain of products has numbers of any size. */
export const MOST_EXCESS = 16;
const BIT = windowOf(1, false);

/**
 * A node's **natural** is an integer that equals it modulo 2^width. That of a sum, a difference, a
 * product or an inverse is computed from its operands' naturals, and that of a slice is its
 * operand's, divided and rounded down. An extension's is its operand as it reads it. A concatenation
 * reads its parts unsigned, but takes the natural of the top one. A constant's is signed. Any
 * other node's is its bits, read as signed just if its interval holds a negative number.
 */
export class Naturals {
  private readonly ranges: (Interval | undefined)[] = [];

  /** The list may grow. Inputs, registers and memories may have any value. */
  constructor(private readonly cells: Cell[]) {}

  /** Undefined if the natural may be far wider than the node. */
  of(node: Node): Interval | undefined {
    const { ranges, cells } = this;
    while (ranges.length <= node) {
      const cell = cells[ranges.length];
      const range = this.derive(cell);
      ranges.push(
        range === BIT || (range && !(spanOf(range) >> BigInt(2 * cell.width + MOST_EXCESS)))
          ? range
          : undefined,
      );
    }
    return ranges[node];
  }

  /** What to add to the natural to get the node read in this way, if that is always the same. */
  shiftOf(node: Node, signed: boolean): bigint | undefined {
    const range = this.of(node);
    return range && shiftInto(range, this.cells[node].width, signed);
  }

  /** Holds the node, read in this way. */
  readingOf(node: Node, signed: boolean): Interval {
    const [range, shift] = [this.of(node), this.shiftOf(node, signed)];
    if (!range || shift === undefined) return windowOf(this.cells[node].width, signed);
    return plus(range, point(shift));
  }

  /** The fewest low bits of which the node always is the extension. At least 1. */
  bitsOf(node: Node, signed: boolean): number {
    const { low, high } = this.readingOf(node, signed);
    const size = greatest(greatest(~low, high), 0n);
    return size === 0n ? 1 : size.toString(2).length + Number(signed);
  }

  /** New variables, as few as the node's range needs. */
  freeBitsOf(graph: Xag, node: Node): Literal[] {
    const { width } = this.cells[node];
    const [plain, withSign] = [false, true].map((signed) => this.bitsOf(node, signed));
    const own = Array.from({ length: Math.min(plain, withSign) }, () =>
      graph.append(0, FALSE, FALSE),
    );
    const fill = withSign < plain ? own[own.length - 1] : FALSE;
    return Array.from({ length: width }, (_, bit) => own[bit] ?? fill);
  }

  private derive({ op, width, operands, signed, index, value }: Cell): Interval | undefined {
    const [a, b] = [this.ranges[operands[0]], this.ranges[operands[1]]];
    switch (op) {
      case "constant":
        return point(BigInt.asIntN(width, value));
      case "add":
      case "sub":
      case "mul":
        return a && b && ARITHMETIC[op](a, b);
      case "not":
        return a && minus(point(-1n), a);
      case "slice":
        return a && { low: a.low >> BigInt(index), high: a.high >> BigInt(index) };
      case "extend":
        return this.readingOf(operands[0], signed);
      case "concat":
        return operands.slice(0, -1).reduceRight(
          (high: Interval | undefined, part) => {
            const weight = 1n << BigInt(this.cells[part].width);
            return high && plus(scaled(high, weight), this.readingOf(part, false));
          },
          this.ranges[operands[operands.length - 1]],
        );
      case "mux": {
        const [plain, withSign] = [false, true].map((sign) =>
          hull(this.readingOf(operands[1], sign), this.readingOf(operands[2], sign)),
        );
        return spanOf(withSign) < spanOf(plain) ? withSign : plain;
      }
      case "div": {
        const [dividend, divisor] = operands.map((operand) => this.readingOf(operand, false));
        if (signed || divisor.low === 0n) return windowOf(width, signed);
        return { low: dividend.low / divisor.high, high: dividend.high / divisor.low };
      }
      default:
        return width === 1 ? BIT : windowOf(width, false);
    }
  }
}
