// The cones of a site, copied out over free operands.
import { DatapathBuilder } from "../../../datapath/builder";
import { type Datapath, isSource, type Node } from "../../../datapath/datapath";
import type { Cones } from "../lemmas/cones";
import type { Patterns } from "./patterns";
import { computedFrom, rebuild } from "./wiring";

/** The two nodes that stand for one operand of a site. */
export interface Ends {
  exact: Node;
  approximate: Node;
  /**
   * Whether they are proved to be one function of the inputs and the state, in the bits that both
   * have.
   */
  areEqual: boolean;
}

/** Both cones are given the same low bits. */
export interface Leaf extends Ends {
  /** For each of those bits, its value in the exact node if that is constant and counts as such. */
  bits: (bigint | undefined)[];
  /** How the exact node always extends those bits. If it does not, its higher bits are free. */
  extension?: "zeros" | "sign";
}

export interface Excerpt {
  cones: Cones;
  /** Equal just for equal cones. */
  key: string;
  /** Those that the exact cone reads. */
  leaves: Leaf[];
  /** Whether the exact cone reads nothing else. */
  isClosed: boolean;
}

type Side = "exact" | "approximate";

/**
 * The low `width` bits of both roots. A cone ends at its side of the cut, and at inputs, registers
 * and reads. Bits are numbered as they are first read, so that sites on different lanes look alike.
 */
export function excerptOf(
  datapath: Datapath,
  patterns: Patterns,
  roots: Record<Side, Node>,
  width: number,
  cut: Ends[],
): Excerpt {
  const { cells } = datapath;
  const builder = new DatapathBuilder();
  const leaves = leavesOf(datapath, patterns, roots.approximate, cut);
  const inputs = new Map<string, Node>();
  const input = (name: string): Node => {
    if (!inputs.has(name)) inputs.set(name, builder.input("", 1));
    return inputs.get(name) as Node;
  };
  const read = new Set<Leaf>();
  let isClosed = true;

  const copy = (side: Side): Node => {
    const ends = new Map(leaves.map((leaf) => [leaf[side], leaf]));
    const isEnd = (node: Node): boolean => ends.has(node) || isSource(cells[node]);
    const bitOf = (node: Node, bit: number): Node => {
      const leaf = ends.get(node);
      if (side === "exact" && leaf) read.add(leaf);
      isClosed &&= side !== "exact" || leaf !== undefined;
      if (!leaf) return input(`source ${node} ${bit}`);
      // What is known of the exact node's bits is not known of one that may differ.
      const isExact = side === "exact" || (leaf.areEqual && bit < cells[leaf.exact].width);
      const { bits, extension } = leaf;
      const constant = isExact ? bits[bit] : undefined;
      if (constant !== undefined) return builder.constant(constant, 1);
      if (bit < bits.length) return input(`leaf ${leaf.exact} ${bit}`);
      if (!extension || !isExact) return input(`${side} ${node} ${bit}`);
      return extension === "sign" ? bitOf(node, bits.length - 1) : builder.constant(0n, 1);
    };
    const bitsOf = (node: Node, from: number, count: number): Node =>
      builder.concat(Array.from({ length: count }, (_, bit) => bitOf(node, from + bit)));

    const root = roots[side];
    if (isEnd(root)) return bitsOf(root, 0, width);
    const copies = new Map<Node, Node>();
    const stack = [root];
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const cell = cells[node];
      const operands = computedFrom(cell);
      if (copies.has(node)) stack.pop();
      else if (isEnd(node)) copies.set(node, bitsOf(node, 0, cell.width));
      else if (cell.op === "slice" && isEnd(operands[0]))
        copies.set(node, bitsOf(operands[0], cell.index, cell.width));
      else if (operands.some((operand) => !copies.has(operand)))
        stack.push(...operands.toReversed());
      else {
        const own = operands.map((operand) => copies.get(operand) as Node);
        copies.set(node, cell.op === "call" ? own[0] : rebuild(builder, cell, own));
      }
    }
    return builder.slice(copies.get(root) as Node, 0, width);
  };

  const cones = {
    datapath: builder.datapath,
    exact: copy("exact"),
    approximate: copy("approximate"),
  };
  const texts = builder.datapath.cells.map(
    (cell) =>
      `${cell.op} ${cell.width} ${cell.operands.join()} ${cell.signed} ${cell.index} ${cell.value}`,
  );
  const key = [cones.exact, cones.approximate, ...texts].join(";");
  return { cones, key, leaves: [...read], isClosed };
}

/**
 * A bit is free if the exact node needs it, or if the replacement reads it of a node that may
 * differ.
 */
function leavesOf(datapath: Datapath, patterns: Patterns, replacement: Node, cut: Ends[]): Leaf[] {
  const { cells } = datapath;
  const masks = cut.every(({ areEqual }) => areEqual)
    ? undefined
    : bitsRead(datapath, replacement, cut);
  return cut.map((ends) => {
    const { exact, approximate, areEqual } = ends;
    const most = Math.min(cells[exact].width, cells[approximate].width);
    const read = areEqual ? 0n : BigInt.asUintN(most, masks?.get(approximate) ?? 0n);
    const extensionOf = (bits: number): Leaf["extension"] => {
      if (patterns.extends(exact, bits, false)) return "zeros";
      return patterns.extends(exact, bits, true) ? "sign" : undefined;
    };
    let length = isSource(cells[exact]) ? most : read.toString(2).length;
    while (length < most && !extensionOf(length)) length++;
    const bits = Array.from({ length }, (_, bit) =>
      (read >> BigInt(bit)) & 1n ? undefined : patterns.constantAt(exact, bit),
    );
    return { ...ends, bits, extension: extensionOf(length) };
  });
}

/** A mask for each approximate node of the cut. */
function bitsRead({ cells }: Datapath, replacement: Node, cut: Ends[]): Map<Node, bigint> {
  const masks = new Map(cut.map(({ approximate }) => [approximate, 0n]));
  const reached = new Set([replacement]);
  for (const node of reached) {
    const cell = cells[node];
    for (const operand of masks.has(node) || isSource(cell) ? [] : computedFrom(cell)) {
      const known = masks.get(operand);
      if (known === undefined) reached.add(operand);
      else if (cell.op !== "slice") masks.set(operand, -1n);
      else masks.set(operand, known | (BigInt.asUintN(cell.width, -1n) << BigInt(cell.index)));
    }
  }
  return masks;
}
