// A site cut out of its design: its operands at their real widths, and the cells above them.
import { DatapathBuilder } from "../../datapath/builder";
import {
  type Cell,
  coneOfNodes,
  type Datapath,
  isWiring,
  type Node,
  type Op,
} from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import type { Site } from "../../datapath/expression";
import { lowerCell, lowerCone } from "../../datapath/lower";
import { type Simplified, simplify } from "../../datapath/simplify";
import { numberFromBits, resize, type Vector } from "../../netlist/bit-vectors";
import { FALSE, TRUE, Xag } from "../../netlist/xag";
import { Naturals } from "../../proof/design/lemmas/naturals";
import type { Operand } from "../operator";

export interface Local {
  /** Equal for sites that differ only in what feeds their operands. */
  key: string;
  operands: Operand[];
  /** Of the operator's graph. */
  inputCount: number;
  /** For each leaf: inputs of that graph, or constants. A leaf that repeats another has its bits. */
  bits: Vector[];
  /** It has no marks, and no input for a leaf that repeats another. */
  datapath: Datapath;
  /** The leaf of each of its input nodes. */
  leafOf: Map<Node, number>;
  /** It is as wide as the bits that are used. */
  root: Node;
  /** Whether the root's context is signed. */
  signed: boolean;
}

/** These may show that a leaf is narrower than its context. */
const SHOWING = new Set<Op>(["mux", "and", "or", "xor", "not", "shl", "shr"]);
const DEEPEST = 3;

/** A design without its marks, and what its sums can be. */
type Plain = Simplified & { naturals: Naturals };

const plains = new WeakMap<Design, Plain>();

export function plainOf(marked: Design): Plain {
  let plain = plains.get(marked);
  if (!plain) {
    const simplified = simplify(marked);
    plain = { ...simplified, naturals: new Naturals(simplified.design.datapath.cells) };
    plains.set(marked, plain);
  }
  return plain;
}

/**
 * Undefined if nothing reads the site, or its value comes from more than its leaves. A leaf with a
 * `wider` operand is taken to have any value of that.
 */
export function localOf(
  design: Design,
  { root, leaves }: Site,
  wider: (Operand | undefined)[] = [],
): Local | undefined {
  if (root.used === 0) return undefined;
  const plain = plainOf(design);
  const { cells } = design.datapath;
  const builder = new DatapathBuilder();
  const copies = new Map<Node, Node>();
  const firsts = new Map<Node, number>();
  const [operands, bits, leafOf]: [Operand[], Vector[], Local["leafOf"]] = [[], [], new Map()];
  let inputCount = 0;
  leaves.forEach(({ node, signed: isSigned }, leaf) => {
    const given = wider[leaf];
    const { operand, known } = given
      ? { operand: given, known: new Xag(given.width).inputs() }
      : operandOf(bitsOfLeaf(cells, plain, node, root.used), isSigned);
    const { width, signed } = operand;
    const own = known.map((bit, at) => (bit > TRUE ? (inputCount + at + 1) * 2 : bit));
    inputCount += width;
    operands.push(operand);
    bits.push(bits[firsts.get(node) ?? leaf] ?? own);
    if (firsts.has(node)) return;
    firsts.set(node, leaf);
    const input = builder.input("", width);
    leafOf.set(input, leaf);
    const bitAt = (bit: number, at: number): Node =>
      bit > TRUE ? builder.slice(input, at, 1) : builder.constant(BigInt(bit), 1);
    const narrow = known.every((bit) => bit > TRUE) ? input : builder.concat(known.map(bitAt));
    copies.set(node, builder.resize(narrow, cells[node].width, signed));
  });

  const beneath = beneathLeaves(design.datapath, builder, copies);
  const isEnd = (node: Node): boolean => copies.has(node) || beneath.has(node);
  for (const node of coneOfNodes(design.datapath, [root.node], isEnd)) {
    if (copies.has(node)) continue;
    const cell = cells[node];
    const from = cell.operands.map((operand) => copies.get(operand) as Node);
    const made = beneath.get(node);
    if (made) copies.set(node, made());
    else if (cell.op === "site" || cell.op === "call") copies.set(node, from[0]);
    else if (cell.op === "slice") copies.set(node, builder.slice(from[0], cell.index, cell.width));
    else if (["input", "register", "read"].includes(cell.op)) return undefined;
    else copies.set(node, builder.add(cell.op, cell.width, from, cell));
  }
  const top = builder.slice(copies.get(root.node) as Node, 0, root.used);
  const { datapath } = builder;
  const key = [
    `${top} ${root.signed}`,
    ...operands.map(({ signed }, leaf) => `${signed} ${bits[leaf].join()}`),
    ...datapath.cells.map((cell) => Object.values(cell).join()),
  ].join(";");
  return { key, operands, inputCount, bits, datapath, leafOf, root: top, signed: root.signed };
}

/**
 * Only the constants and the repeats among these bits mean anything. A shift by a constant is wiring
 * that reaches past a leaf which is wiring too, so that nothing reads the leaf or the amount itself.
 * Such a leaf has the bits that it is wired from, up to the `most` that the site can read.
 */
function bitsOfLeaf(
  cells: Cell[],
  { design, nodeOf, used, naturals }: Plain,
  leaf: Node,
  most: number,
): Vector {
  const graph = new Xag(0);
  const vectors = new Map<Node, Vector>();
  const bitsOf = (one: Node, depth: number): Vector => {
    const cell = design.datapath.cells[one];
    const isWired = isWiring(cell);
    const from = (operand: Node): Vector => bitsOf(operand, depth + Number(!isWired));
    const vector =
      vectors.get(one) ??
      (isWired || (SHOWING.has(cell.op) && depth < DEEPEST)
        ? lowerCell(graph, cell, cell.operands.map(from))
        : naturals.freeBitsOf(graph, one));
    vectors.set(one, vector);
    return vector;
  };
  const readBitsOf = (old: Node): Vector | undefined => {
    const node = nodeOf(old);
    return node === undefined ? undefined : bitsOf(node, 0);
  };
  const wired = (old: Node): Vector => {
    const cell = cells[old];
    if (isWiring(cell)) return lowerCell(graph, cell, cell.operands.map(wired));
    return resize(readBitsOf(old) ?? [FALSE], cell.width, false);
  };
  const { op, width } = cells[leaf];
  if (isWiring(cells[leaf]) && used[leaf] < Math.min(width, most))
    return op === "constant" ? wired(leaf) : wired(leaf).slice(0, most);
  return readBitsOf(leaf) ?? [graph.append(0, FALSE, FALSE)];
}

/** `known` has its bits without those that only extend it. */
function operandOf(all: Vector, isSigned: boolean): { operand: Operand; known: Vector } {
  const { bits: known, signed } = numberOf(all, isSigned);
  const operand: Operand = { width: known.length, signed };
  if (known.every((bit) => bit <= TRUE)) operand.constant = numberFromBits(known);
  return { operand, known };
}

/** Bits, lowest first, that are read as one integer. */
export interface Integer {
  bits: Vector;
  signed: boolean;
}

/** Without the bits that only extend it. `isSigned` decides where nothing shows an extension. */
export function numberOf(vector: Vector, isSigned: boolean): Integer {
  const top = vector[vector.length - 1];
  const own = vector.findLastIndex((bit) => bit !== top) + 1;
  if (top === FALSE) return { bits: vector.slice(0, Math.max(own, 1)), signed: false };
  return { bits: vector.slice(0, own + 1), signed: own + 1 < vector.length || isSigned };
}

/**
 * Wiring above a leaf may be joined with wiring under it, so that a path passes the leaf by. This
 * gives each node that such a path can end at, made of the leaves' bits.
 */
function beneathLeaves(
  { cells }: Datapath,
  builder: DatapathBuilder,
  leaves: Map<Node, Node>,
): Map<Node, () => Node> {
  const pieces = new Map<Node, { copy: Node; at: number; from: number; width: number }[]>();
  const visit = (node: Node, copy: Node, at: number, from: number, width: number): void => {
    const { op, operands, index } = cells[node];
    if (op === "slice") visit(operands[0], copy, at, index, width);
    else if (op === "concat" || op === "extend") {
      for (const part of operands) {
        visit(part, copy, at, 0, cells[part].width);
        at += cells[part].width;
      }
    } else if (op !== "constant")
      pieces.set(node, [...(pieces.get(node) ?? []), { copy, at, from, width }]);
  };
  for (const [node, copy] of leaves) visit(node, copy, 0, 0, cells[node].width);
  const joined = (node: Node): Node => {
    const bits = new Array<Node>(cells[node].width).fill(builder.constant(0n, 1));
    for (const { copy, at, from, width } of pieces.get(node) ?? [])
      for (let bit = 0; bit < width; bit++) bits[from + bit] = builder.slice(copy, at + bit, 1);
    return builder.concat(bits);
  };
  return new Map([...pieces.keys()].map((node) => [node, () => joined(node)]));
}

/** The site's exact value, of these bits for its leaves. */
export function lowerLocal(graph: Xag, local: Local, bits = local.bits): Vector {
  const { datapath, leafOf, root } = local;
  return lowerCone(graph, datapath, [root], (node) => bits[leafOf.get(node) ?? -1]).get(
    root,
  ) as Vector;
}
