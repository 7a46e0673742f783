// The logic behind some nodes as bits, with what is too costly left free.
import { type Cell, type Datapath, fanoutOf, type Node } from "../../../datapath/datapath";
import { lowerCell } from "../../../datapath/lower";
import { type Literal, Xag } from "../../../netlist/xag";

/** An input of the graph. It is a bit of a register if it has a `next`, and otherwise free. */
export interface Leaf {
  node: Node;
  bit: number;
  next?: Literal;
  start?: Literal;
}

/** Whatever the design can do, its machine can, so what holds of the machine holds of the design. */
export interface Machine {
  graph: Xag;
  /** By the position of the graph's input. */
  leaves: Leaf[];
  /** Of the roots, and of all that they need. */
  bits: Map<Node, Literal[]>;
}

/** What a cell's value is made of. The arguments of a call only mark it. */
export function operandsOf({ op, operands }: Cell): Node[] {
  return op === "call" ? operands.slice(0, 1) : operands;
}

/** Inputs, reads of memories and the nodes that `isCut` names are free at every cycle. */
export function machineOf(
  { cells, registers }: Datapath,
  roots: Iterable<Node>,
  isCut: (node: Node) => boolean,
): Machine {
  const found = new Set(roots);
  const leaves: Leaf[] = [];
  const firstLeaves = new Map<Node, number>();
  for (const node of found) {
    const cell = cells[node];
    const isFree = cell.op === "input" || cell.op === "read" || isCut(node);
    if (isFree || cell.op === "register") {
      firstLeaves.set(node, leaves.length);
      for (let bit = 0; bit < cell.width; bit++) leaves.push({ node, bit });
    }
    if (isFree) continue;
    if (cell.op === "register") found.add(registers[cell.index].next);
    for (const operand of operandsOf(cell)) found.add(operand);
  }

  const graph = new Xag(leaves.length);
  const bits = new Map<Node, Literal[]>();
  for (const node of [...found].sort((a, b) => a - b)) {
    const [cell, first] = [cells[node], firstLeaves.get(node)];
    const operands = operandsOf(cell).map((operand) => bits.get(operand) as Literal[]);
    bits.set(
      node,
      first === undefined
        ? lowerCell(graph, cell, operands)
        : Array.from({ length: cell.width }, (_, bit) => graph.input(first + bit)),
    );
  }
  for (const leaf of leaves) {
    if (cells[leaf.node].op !== "register" || isCut(leaf.node)) continue;
    const { next, start } = registers[cells[leaf.node].index];
    leaf.next = (bits.get(next) as Literal[])[leaf.bit];
    if (start !== undefined) leaf.start = Number((start >> BigInt(leaf.bit)) & 1n);
  }
  return { graph, leaves, bits };
}

/** Of a node of one bit. */
export function literalOf({ bits }: Machine, node: Node): Literal {
  return (bits.get(node) as Literal[])[0];
}

/** The width of a node without the bits that only extend it. */
function ownWidth(cells: Cell[], node: Node): number {
  const { op, operands, width, value } = cells[node];
  if (op === "constant") return value.toString(2).replace(/^1+/, "1").length;
  return op === "extend" ? cells[operands[0]].width : width;
}

/** Whether it is a product or a quotient with more partial products than this. */
export function isLargeProduct(cells: Cell[], node: Node, most: number): boolean {
  const { op, operands } = cells[node];
  if (op !== "mul" && op !== "div" && op !== "mod") return false;
  return ownWidth(cells, operands[0]) * ownWidth(cells, operands[1]) > most;
}

const ARITHMETIC = new Set(["add", "sub", "mul", "div", "mod", "eq", "less", "shl", "shr"]);

/**
 * For each node that computes with **data**, the width of its widest operand, and otherwise 0. Data
 * is a word that comes from an input or a memory by any way but a select. A counter is no data.
 */
export function dataWidthsOf(datapath: Datapath): Int32Array {
  const { cells } = datapath;
  const carrying = cells.map((cell): Cell => {
    const operands = operandsOf(cell).filter((operand) => cells[operand].width > 1);
    return { ...cell, operands };
  });
  const sources = [...cells.keys()].filter(
    (node) => cells[node].width > 1 && ["input", "read"].includes(cells[node].op),
  );
  const isData = fanoutOf({ ...datapath, cells: carrying }, sources);
  return Int32Array.from(cells, ({ op, operands }) => {
    if (!ARITHMETIC.has(op)) return 0;
    return Math.max(...operands.map((one) => (isData[one] ? ownWidth(cells, one) : 0)));
  });
}
