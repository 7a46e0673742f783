// Which bits of a node are constant, and which only extend it.
import { type Cell, isWiring, type Node } from "../../../datapath/datapath";
import { lowerCell } from "../../../datapath/lower";
import { FALSE, type Literal, TRUE, Xag } from "../../../netlist/xag";
import { Naturals } from "../lemmas/naturals";

/** Cheap as gates, and they may pass on what is known of their operands' bits. */
const BITWISE = new Set(["mux", "and", "or", "xor", "not", "shl", "shr"]);
const [MOST_DEPTH, MOST_CELLS] = [4, 400];

/** All of it holds for any inputs, any state, and any value of a site. */
export class Patterns {
  private readonly naturals: Naturals;
  private readonly known = new Map<Node, Literal[]>();

  constructor(private readonly cells: Cell[]) {
    this.naturals = new Naturals(cells);
  }

  /** Undefined unless the bit is always the same. */
  constantAt(node: Node, bit: number): bigint | undefined {
    const literal = this.of(node)[bit];
    return literal <= TRUE ? BigInt(literal) : undefined;
  }

  /** Whether the node always is the extension of this many of its low bits. */
  extends(node: Node, bits: number, signed: boolean): boolean {
    if (this.naturals.bitsOf(node, signed) <= bits) return true;
    const literals = this.of(node);
    return literals.slice(bits).every((one) => one === (signed ? literals[bits - 1] : FALSE));
  }

  /** Bits with one literal are always equal. */
  private of(root: Node): Literal[] {
    const { cells, known } = this;
    if (known.has(root)) return known.get(root) as Literal[];
    const depths = new Map([[root, 0]]);
    const opened = new Set<Node>();
    for (const [node, depth] of depths) {
      const cell = cells[node];
      const isBitwise = BITWISE.has(cell.op) && cell.width > 1;
      const isNear = depth < MOST_DEPTH && depths.size < MOST_CELLS;
      if (!isWiring(cell) && !(isBitwise && isNear)) continue;
      opened.add(node);
      for (const operand of cell.operands)
        if (!depths.has(operand)) depths.set(operand, depth + Number(isBitwise));
    }
    const graph = new Xag(0);
    const bits = new Map<Node, Literal[]>();
    for (const node of [...depths.keys()].sort((a, b) => a - b)) {
      const operands = (): Literal[][] => cells[node].operands.map((one) => bits.get(one) ?? []);
      bits.set(
        node,
        opened.has(node)
          ? lowerCell(graph, cells[node], operands())
          : this.naturals.freeBitsOf(graph, node),
      );
    }
    return known.set(root, bits.get(root) as Literal[]).get(root) as Literal[];
  }
}
