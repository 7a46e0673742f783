import { FALSE, type Literal, TRUE, type Xag } from "../netlist/xag";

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
        const half = graph.xor(x, y);
        bits.push(graph.xor(half, z));
        this.add(
          column + 1,
          x === TRUE ? graph.or(y, z) : graph.or(graph.and(x, y), graph.and(half, z)),
        );
      }
    });
    return this.prefixSum();
  }

  /** Sklansky's adder over the one or two bits that each column has left. */
  private prefixSum(): Literal[] {
    const { graph, columns } = this;
    const halves = columns.map(([x = FALSE, y = FALSE]) => graph.xor(x, y));
    const carries = columns.map(([x = FALSE, y = FALSE]) => graph.and(x, y));
    const passes = [...halves];
    for (let span = 1; span < columns.length; span *= 2) {
      for (let column = 0; column < columns.length; column++) {
        if ((column & span) === 0) continue;
        const below = (column & -span) - 1;
        carries[column] = graph.or(carries[column], graph.and(passes[column], carries[below]));
        passes[column] = graph.and(passes[column], passes[below]);
      }
    }
    return halves.map((half, column) => graph.xor(half, carries[column - 1] ?? FALSE));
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
