// An operator reads only the bits of an operand that the exact design needs. An error before it may
// need more, which the operator would then wrap.
import type { Cell, Node } from "../datapath/datapath";
import type { Operand } from "./operator";
import type { SiteClass } from "./sites";

/** A node that an operator takes for the extension of fewer bits than it has. */
export interface NarrowLeaf extends Pick<Operand, "width" | "signed"> {
  node: Node;
}

/** Those of a class that wiring alone does not keep narrow. `nodeOf` gives a leaf's node among `cells`. */
export function narrowLeavesOf(
  { sites, curve }: SiteClass,
  cells: Cell[],
  nodeOf: (leaf: Node) => Node | undefined,
): NarrowLeaf[] {
  return sites.flatMap(({ root, leaves }) =>
    leaves.flatMap((leaf, at) => {
      const { width, signed, constant } = curve.operands[at];
      let node = nodeOf(leaf.node);
      if (node === undefined || constant !== undefined || width >= root.used) return [];
      while (cells[node].op === "extend" && cells[node].signed === signed)
        node = cells[node].operands[0];
      return cells[node].width > width ? { node, width, signed } : [];
    }),
  );
}
