// The cones of a site, copied out over free operands.
import { DatapathBuilder } from "../../../datapath/builder";
import { type Datapath, type Node } from "../../../datapath/datapath";
import type { Cones } from "../lemmas/cones";
import type { Patterns } from "./patterns";
import { computedFrom, isSource, rebuild } from "./wiring";

/** The two nodes that stand for one operand of a site. */
export interface Ends {
  exact: Node;
  approximate: Node;
  /** Whether they are proved to be one function of the inputs and the state, in the bits that both have. */
  areEqual: boolean;
}

/** Both cones are given the same low `bits`, but for those that the exact node holds constant. */
export interface Leaf extends Ends {
  bits: number;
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
      const constant =
        isExact && bit < leaf.bits ? patterns.constantAt(leaf.exact, bit) : undefined;
      if (constant !== undefined) return builder.constant(constant, 1);
      if (bit < leaf.bits) return input(`leaf ${leaf.exact} ${bit}`);
      if (!leaf.extension || !isExact) return input(`${side} ${node} ${bit}`);
      return leaf.extension === "sign" ? bitOf(node, leaf.bits - 1) : builder.constant(0n, 1);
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

/** As few bits are free as the exact node needs, and as the replacement reads of one that may differ. */
function leavesOf(datapath: Datapath, patterns: Patterns, replacement: Node, cut: Ends[]): Leaf[] {
  const { cells } = datapath;
  const bitsRead = new Map(cut.map(({ approximate }) => [approximate, 0]));
  if (cut.some(({ areEqual }) => !areEqual)) {
    const reached = new Set([replacement]);
    for (const node of reached) {
      const cell = cells[node];
      for (const operand of bitsRead.has(node) || isSource(cell) ? [] : computedFrom(cell)) {
        const known = bitsRead.get(operand);
        const bits = cell.op === "slice" ? cell.index + cell.width : Infinity;
        if (known === undefined) reached.add(operand);
        else bitsRead.set(operand, Math.max(known, bits));
      }
    }
  }
  return cut.map(({ exact, approximate, areEqual }) => {
    const most = Math.min(cells[exact].width, cells[approximate].width);
    const fits = (bits: number): Leaf["extension"] =>
      patterns.extends(exact, bits, false)
        ? "zeros"
        : patterns.extends(exact, bits, true)
          ? "sign"
          : undefined;
    let bits = areEqual ? 1 : Math.min(Math.max(bitsRead.get(approximate) ?? 0, 1), most);
    if (isSource(cells[exact])) bits = most;
    while (bits < most && !fits(bits)) bits++;
    return { exact, approximate, areEqual, bits, extension: fits(bits) };
  });
}
