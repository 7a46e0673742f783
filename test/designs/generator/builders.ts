// The two ways to build a generated design: for the oracle, and for the product.
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Cell, Node, Op } from "../../../server/src/datapath/datapath";

/** Shares, folds and normalises nothing, so that the oracle does not lean on the product's builder. */
export class PlainBuilder extends DatapathBuilder {
  override add(op: Op, width: number, operands: Node[], more: Partial<Cell> = {}): Node {
    const cell: Cell = { op, width, operands, signed: false, index: 0, value: 0n, ...more };
    return this.datapath.cells.push(cell) - 1;
  }

  override not(a: Node): Node {
    return this.add("not", this.widthOf(a), [a]);
  }

  override mux(select: Node, whenOne: Node, whenZero: Node): Node {
    return this.add("mux", this.widthOf(whenOne), [select, whenOne, whenZero]);
  }

  override slice(a: Node, from: number, width: number): Node {
    return this.add("slice", width, [a], { index: from });
  }

  override resize(a: Node, width: number, signed: boolean): Node {
    if (width <= this.widthOf(a)) return this.slice(a, 0, width);
    return this.add("extend", width, [a], { signed });
  }

  override concat(parts: Node[]): Node {
    const width = parts.reduce((sum, part) => sum + this.widthOf(part), 0);
    return this.add("concat", width, parts);
  }
}

/** Makes wiring of shifts by a constant and of constant masks, as the loader does. */
export class WiringBuilder extends DatapathBuilder {
  override add(op: Op, width: number, operands: Node[], more: Partial<Cell> = {}): Node {
    const [a, b] = operands;
    if (!["shl", "shr", "and", "or"].includes(op) || this.cell(b).op !== "constant")
      return super.add(op, width, operands, more);
    const { value } = this.cell(b);
    const fill = more.signed ? this.slice(a, width - 1, 1) : this.constant(0n, 1);
    const bitAt = (at: number): Node => (at < 0 || at >= width ? fill : this.slice(a, at, 1));
    const bits = Array.from({ length: width }, (_, at) => {
      if (op === "shl" || op === "shr") return bitAt(at + Number(op === "shr" ? value : -value));
      const mask = (value >> BigInt(at)) & 1n;
      return mask === BigInt(op === "and") ? bitAt(at) : this.constant(mask, 1);
    });
    return this.concat(bits);
  }
}
