// Adds cells to a datapath. Equal cells are shared, constants are folded and wiring is normalised.
import type { Cell, Datapath, Input, Node, Op, Register } from "./datapath";
import { emptyDatapath } from "./datapath";
import { compute } from "./evaluate";

const keyOf = ({ op, width, operands, signed, index, value }: Cell): string =>
  `${op} ${width} ${operands.join()} ${Number(signed)} ${index} ${value}`;

/** Their values are not functions of their operands alone, or they mark a place. */
const UNFOLDED = new Set<Op>(["constant", "input", "register", "read", "call", "site"]);

export class DatapathBuilder {
  private readonly known = new Map<string, Node>();

  /** It adds to `datapath` in place. */
  constructor(readonly datapath: Datapath = emptyDatapath()) {
    datapath.cells.forEach((cell, node) => this.known.set(keyOf(cell), node));
  }

  cell(node: Node): Cell {
    return this.datapath.cells[node];
  }

  widthOf(node: Node): number {
    return this.cell(node).width;
  }

  /** Any cell, as it is but for the folding of constants. */
  add(op: Op, width: number, operands: Node[], more: Partial<Cell> = {}): Node {
    const { signed = false, index = 0, value = 0n } = more;
    const cell: Cell = { op, width, operands, signed, index, value };
    const { cells } = this.datapath;
    if (!UNFOLDED.has(op) && operands.every((one) => cells[one].op === "constant"))
      return this.constant(
        compute(cells, cell, (one) => cells[one].value),
        width,
      );
    const key = keyOf(cell);
    let node = this.known.get(key);
    if (node === undefined) this.known.set(key, (node = cells.push(cell) - 1));
    return node;
  }

  constant(value: bigint, width: number): Node {
    return this.add("constant", width, [], { value: BigInt.asUintN(width, value) });
  }

  input(name: string, width: number, kind: Input["kind"] = "port"): Node {
    const { inputs } = this.datapath;
    const node = this.add("input", width, [], { index: inputs.length });
    inputs.push({ name, node, kind });
    return node;
  }

  /** It holds its value until its `next` is set. */
  register(name: string, width: number, start?: bigint, signed = false): Register {
    const { registers } = this.datapath;
    const node = this.add("register", width, [], { index: registers.length });
    registers.push({ name, node, next: node, start, signed });
    return registers[registers.length - 1];
  }

  binary(op: "add" | "sub" | "mul" | "and" | "or" | "xor", a: Node, b: Node): Node {
    return this.add(op, this.widthOf(a), [a, b]);
  }

  not(a: Node): Node {
    const { op, width, operands } = this.cell(a);
    return op === "not" ? operands[0] : this.add("not", width, [a]);
  }

  mux(select: Node, whenOne: Node, whenZero: Node): Node {
    const { op, value } = this.cell(select);
    if (op === "constant" || whenOne === whenZero) return value ? whenOne : whenZero;
    return this.add("mux", this.widthOf(whenOne), [select, whenOne, whenZero]);
  }

  slice(a: Node, from: number, width: number): Node {
    const cell = this.cell(a);
    const [inner] = cell.operands;
    if (from === 0 && width === cell.width) return a;
    if (cell.op === "slice") return this.slice(inner, cell.index + from, width);
    if (cell.op === "extend") {
      const own = this.widthOf(inner);
      if (from >= own && !cell.signed) return this.constant(0n, width);
      const start = Math.min(from, own - 1);
      return this.resize(
        this.slice(inner, start, Math.min(width, own - start)),
        width,
        cell.signed,
      );
    }
    if (cell.op !== "concat") return this.add("slice", width, [a], { index: from });
    const parts: Node[] = [];
    let offset = 0;
    for (const part of cell.operands) {
      const low = Math.max(from - offset, 0);
      const high = Math.min(from + width - offset, this.widthOf(part));
      if (low < high) parts.push(this.slice(part, low, high - low));
      offset += this.widthOf(part);
    }
    return this.concat(parts);
  }

  /** Cuts or extends. */
  resize(a: Node, width: number, signed: boolean): Node {
    const cell = this.cell(a);
    if (width <= cell.width) return this.slice(a, 0, width);
    if (cell.op === "extend" && (signed || !cell.signed))
      return this.resize(cell.operands[0], width, cell.signed);
    return this.add("extend", width, [a], { signed });
  }

  /** Lowest part first. Neighbours from one word are joined, and zeros or signs on top become an extension. */
  concat(parts: Node[]): Node {
    const width = parts.reduce((sum, part) => sum + this.widthOf(part), 0);
    const joined: Node[] = [];
    for (const part of parts.flatMap((one) => this.partsOf(one))) {
      const both = joined.length > 0 ? this.join(joined[joined.length - 1], part) : undefined;
      if (both === undefined) joined.push(part);
      else joined[joined.length - 1] = both;
    }
    if (joined.length === 1) return joined[0];
    const top = this.cell(joined[joined.length - 1]);
    if (top.op === "constant" && top.value === 0n)
      return this.resize(this.concat(joined.slice(0, -1)), width, false);
    if (top.op === "extend")
      return this.resize(this.concat([...joined.slice(0, -1), top.operands[0]]), width, true);
    return this.add("concat", width, joined);
  }

  /** None is a concatenation or an extension by zeros. */
  private partsOf(node: Node): Node[] {
    const { op, width, operands, signed } = this.cell(node);
    if (op === "concat") return operands;
    if (op !== "extend") return [node];
    const inner = this.partsOf(operands[0]);
    const added = width - this.widthOf(operands[0]);
    if (!signed) return [...inner, this.constant(0n, added)];
    const top = inner[inner.length - 1];
    return [...inner.slice(0, -1), this.resize(top, this.widthOf(top) + added, true)];
  }

  private join(low: Node, high: Node): Node | undefined {
    const [a, b] = [this.cell(low), this.cell(high)];
    const width = a.width + b.width;
    if (a.op === "constant" && b.op === "constant")
      return this.constant(a.value | (b.value << BigInt(a.width)), width);
    if (a.op === "constant" || b.op === "constant") return undefined;
    const core = b.op === "extend" ? b.operands[0] : high;
    if (this.widthOf(core) === 1 && core === this.slice(low, a.width - 1, 1))
      return this.resize(low, width, true);
    const next = this.cell(core);
    const follows =
      a.op === "slice" &&
      next.op === "slice" &&
      a.operands[0] === next.operands[0] &&
      a.index + a.width === next.index;
    if (!follows) return undefined;
    return this.resize(this.slice(a.operands[0], a.index, a.width + next.width), width, true);
  }
}
