import { fullAdder } from "../netlist/full-adder";
import { FALSE, type Literal, TRUE, type Xag } from "../netlist/xag";
import { addRows } from "./adders";
import { twoRows, unnamed } from "./builder";

/** `ripple` takes the fewest gates, and `prefix` the fewest levels. */
export type FinalAdder = "ripple" | "prefix";

/** Bits in columns of weight 2^i, to be added up modulo 2^width. */
export class BitHeap {
  private readonly columns: Literal[][];
  private readonly levels: number[] = [];

  constructor(
    private readonly graph: Xag,
    width: number,
  ) {
    this.columns = Array.from({ length: width }, () => []);
  }

  add(column: number, bit: Literal): void {
    if (bit !== FALSE) this.columns[column]?.push(bit);
  }

  /** Each adder takes the bits of its column that arrive first. */
  sum(adder: FinalAdder): Literal[] {
    const { graph } = this;
    const left = adder === "ripple" ? 1 : 2;
    this.columns.forEach((bits, column) => {
      while (bits.length > left) {
        bits.sort((a, b) => this.levelOf(a) - this.levelOf(b));
        const [x, y, z = FALSE] = bits.splice(0, (bits.length - left) % 2 === 1 ? 2 : 3);
        // Beside a constant one, the carry takes a single gate.
        const { sum, carry } =
          x === TRUE
            ? { sum: graph.xor(y ^ 1, z), carry: graph.or(y, z) }
            : fullAdder(graph, x, y, z);
        bits.push(sum);
        this.add(column + 1, carry);
      }
    });
    return addRows(unnamed(graph), "sklansky", ...twoRows(this.columns)).slice(0, -1);
  }

  private levelOf(literal: Literal): number {
    const { graph, levels } = this;
    for (let node = levels.length; node <= literal >> 1; node++) {
      const before = Math.max(levels[graph.left[node] >> 1], levels[graph.right[node] >> 1]);
      levels.push(node > graph.inputCount ? before + 1 + graph.isXor[node] : 0);
    }
    return literal === TRUE ? -1 : levels[literal >> 1];
  }
}
