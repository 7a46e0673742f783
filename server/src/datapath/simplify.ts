// The same design without marks and dead logic, and with no operator wider than it need be.
import { bitLength } from "../netlist/bit-vectors";
import { DatapathBuilder } from "./builder";
import { type Cell, type Datapath, type Node, sourcesOf } from "./datapath";
import { type Design, mapNodes, rootsOf } from "./design";
import { holds, type Interval, minus, plus, point, times, windowOf } from "./interval";

export interface Simplified {
  design: Design;
  /** At least the `used` low bits of an old node. Undefined if nothing reads it. */
  nodeOf(old: Node): Node | undefined;
  /** For each old node, how many of its low bits are read. */
  used: Int32Array;
}

type Keeps = (cell: Cell, node: Node) => boolean;

/**
 * `keeps` says which `site` and `call` marks stay. Nothing is folded or narrowed across one, so the
 * result is right whatever value a site gives. Every input stays. Registers keep their widths, but
 * with `cutsRegisters` they lose the top bits that nothing ever reads. `wholes` keep all their bits.
 */
export function simplify(
  design: Design,
  keeps: Keeps = () => false,
  {
    narrows = true,
    cutsRegisters = false,
    wholes = [],
  }: { narrows?: boolean; cutsRegisters?: boolean; wholes?: Node[] } = {},
): Simplified {
  const old = design.datapath;
  const used = usedBits(old, rootsOf(design).concat(wholes), keeps, cutsRegisters);
  const copier = new Copier(old, used, keeps, narrows, cutsRegisters);
  const nodeOf = (node: Node): Node | undefined =>
    used[node] > 0 ? copier.copies[node] : undefined;
  const signals = new Map<string, Node>();
  for (const [name, node] of design.signals)
    if (used[node] === old.cells[node].width) signals.set(name, copier.copies[node]);
  const { datapath } = copier.builder;
  return {
    design: { ...mapNodes(design, (node) => copier.copies[node]), datapath, signals },
    nodeOf,
    used,
  };
}

/** Low bits of these depend only on as many low bits of their operands. */
const LOW_FROM_LOW = new Set([
  "add",
  "sub",
  "mul",
  "and",
  "or",
  "xor",
  "not",
  "mux",
  "extend",
  "site",
]);

/** For each node, how many of its low bits the roots read. */
export function usedBits(
  datapath: Datapath,
  roots: Node[],
  keeps: Keeps,
  cutsRegisters: boolean,
): Int32Array {
  const { cells } = datapath;
  const used = new Int32Array(cells.length);
  const queue = new Set<Node>();
  const use = (node: Node, bits = Infinity): void => {
    const wanted = Math.min(bits, cells[node].width);
    if (wanted <= used[node]) return;
    used[node] = wanted;
    queue.add(node);
  };
  for (const root of roots) use(root);
  for (const node of queue) {
    queue.delete(node);
    const [cell, bits] = [cells[node], used[node]];
    const [first, ...rest] = cell.operands;
    if (LOW_FROM_LOW.has(cell.op)) for (const operand of cell.operands) use(operand, bits);
    else if (cell.op === "register" && cutsRegisters)
      use(datapath.registers[cell.index].next, bits);
    else if (cell.op === "slice") use(first, cell.index + bits);
    else if (cell.op === "concat") {
      let left = bits;
      for (const part of cell.operands) {
        use(part, left);
        left -= cells[part].width;
      }
    } else if (cell.op === "shl" || cell.op === "call") {
      use(first, bits);
      if (cell.op === "shl" || keeps(cell, node)) for (const operand of rest) use(operand);
    } else for (const source of sourcesOf(datapath, cell)) use(source);
  }
  return used;
}

const RANGES = { add: plus, sub: minus, mul: times };

class Copier {
  readonly builder = new DatapathBuilder();
  readonly copies: Node[] = [];
  /** What narrowed operators can be, which may be less than their width allows. */
  private readonly ranges = new Map<Node, Interval>();
  private readonly memories = new Map<number, number>();

  constructor(
    private readonly old: Datapath,
    used: Int32Array,
    private readonly keeps: Keeps,
    private readonly narrows: boolean,
    cutsRegisters: boolean,
  ) {
    const { builder, copies } = this;
    for (const { name, node, kind } of old.inputs)
      copies[node] = builder.input(name, old.cells[node].width, kind);
    const registers = old.registers.filter(({ node }) => used[node] > 0);
    for (const { name, node, start, signed } of registers) {
      const width = cutsRegisters ? used[node] : old.cells[node].width;
      copies[node] = builder.register(
        name,
        width,
        start && BigInt.asUintN(width, start),
        signed,
      ).node;
    }
    old.cells.forEach((cell, node) => {
      if (used[node] > 0) copies[node] ??= this.copy(cell, node, used[node]);
    });
    registers.forEach(({ node, next }, index) => {
      const width = builder.widthOf(copies[node]);
      builder.datapath.registers[index].next = builder.slice(copies[next], 0, width);
    });
    for (const index of this.memories.keys()) {
      const writes = old.memories[index].writes.map(({ enable, address, data }) => ({
        enable: copies[enable],
        address: copies[address],
        data: copies[data],
      }));
      builder.datapath.memories.push({ ...old.memories[index], writes });
    }
  }

  private copy(cell: Cell, node: Node, bits: number): Node {
    const { builder, copies, memories } = this;
    const { op, operands } = cell;
    const low = (operand: Node, most = bits): Node =>
      builder.slice(copies[operand], 0, Math.min(most, this.old.cells[operand].width));
    const whole = (): Node[] => operands.map((operand) => copies[operand]);
    const [a, b, c] = operands;
    switch (op) {
      case "add":
      case "sub":
      case "mul":
        return this.arithmetic(op, low(a), low(b));
      case "and":
      case "or":
      case "xor":
        return builder.binary(op, low(a), low(b));
      case "not":
        return builder.not(low(a));
      case "mux":
        return builder.mux(copies[a], low(b), low(c));
      case "extend":
        return builder.resize(low(a), bits, cell.signed);
      case "slice":
        return builder.slice(copies[a], cell.index, bits);
      case "concat": {
        const parts: Node[] = [];
        for (let at = 0, left = bits; left > 0; left -= this.old.cells[operands[at++]].width)
          parts.push(low(operands[at], left));
        return builder.concat(parts);
      }
      case "site":
      case "call":
        if (!this.keeps(cell, node)) return low(a);
        return builder.add(op, bits, [low(a), ...whole().slice(1)], cell);
      case "shl":
        return builder.add(op, bits, [low(a), copies[b]]);
      case "read":
        if (!memories.has(cell.index)) memories.set(cell.index, memories.size);
        return builder.add(op, cell.width, whole(), { index: memories.get(cell.index) });
      default:
        return builder.add(op, cell.width, whole(), cell);
    }
  }

  private arithmetic(op: keyof typeof RANGES, a: Node, b: Node): Node {
    const { builder } = this;
    const width = builder.widthOf(a);
    if (!this.narrows) return builder.binary(op, a, b);
    const range = RANGES[op](this.rangeOf(a), this.rangeOf(b));
    const signed = range.low < 0n;
    const magnitude = Math.max(
      bitLength(signed ? ~range.low : 0n),
      bitLength(range.high < 0n ? 0n : range.high),
    );
    const needed = Math.max(magnitude + Number(signed), 1);
    if (needed >= width) return builder.binary(op, a, b);
    const narrow = builder.binary(op, builder.slice(a, 0, needed), builder.slice(b, 0, needed));
    this.ranges.set(narrow, range);
    return builder.resize(narrow, width, signed);
  }

  /** Some integer in it equals the node modulo 2^width. */
  private rangeOf(node: Node): Interval {
    const { op, width, value, operands, signed } = this.builder.cell(node);
    if (op === "constant") return point(BigInt.asIntN(width, value));
    if (op !== "extend") return windowOf(width, false);
    const window = windowOf(this.builder.widthOf(operands[0]), signed);
    const known = this.ranges.get(operands[0]);
    return known && holds(window, known) ? known : window;
  }
}
