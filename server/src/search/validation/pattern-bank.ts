import type { Random } from "../../engines/random";
import { Kernel, Layout, type Signal } from "../../engines/simulation/kernel";
import { schedule } from "../../engines/simulation/program";
import { Simulator } from "../../engines/simulation/simulator";
import type { Literal } from "../../netlist/xag";
import type { Reference } from "../problem";
import { BANKS } from "../tuning";
import type { WithBudget } from "./budget-logic";

export const ROW_BYTES = 512;
export const BLOCK_PATTERNS = ROW_BYTES * 8;

/** How many blocks a bank of samples gets, where `usual` is that of an ordinary circuit. */
export function affordableBlocks({ graph, outputs }: Reference, usual: number): number {
  return graph.inputCount + outputs.length > BANKS.mostRows ? usual / 4 : usual;
}

/** Blocks of patterns, each with the reference's outputs, and room to simulate a network on them. */
export abstract class PatternBank {
  protected readonly kernel: Kernel;
  /** Fill these, then `store` them as a block. */
  protected readonly inputRows: Int32Array[];
  protected readonly rows: number;
  private readonly simulator: Simulator;
  private readonly blockBytes: number;
  private readonly blocks: number;
  private readonly steps: number;

  constructor(
    reference: Reference,
    capacity: number,
    blockCount: number,
    protected readonly random: Random,
    layout = new Layout(),
  ) {
    const { inputCount } = reference.graph;
    this.blockBytes = (inputCount + reference.outputs.length) * ROW_BYTES;
    this.steps = layout.take(capacity * 16);
    this.rows = layout.take(capacity * ROW_BYTES);
    this.blocks = layout.take(blockCount * this.blockBytes);
    this.kernel = new Kernel(layout);
    this.simulator = new Simulator(reference.graph, reference.outputs, 0, ROW_BYTES);
    this.inputRows = Array.from({ length: inputCount }, (_, input) =>
      this.simulator.inputRow(input),
    );
  }

  /** A row of a block: the inputs come first, then the reference's outputs. */
  row(block: number, position: number): Int32Array {
    return this.kernel.view(
      this.blocks + block * this.blockBytes + position * ROW_BYTES,
      ROW_BYTES / 4,
    );
  }

  protected load(
    checked: WithBudget,
    literals: Literal[],
  ): { run: (block: number) => void; signals: Signal[] } {
    const { kernel, rows, blockBytes } = this;
    const { steps, roots } = schedule(checked, literals);
    kernel.words.set(steps, this.steps >> 2);
    const run = (block: number): void => {
      const start = this.blocks + block * blockBytes;
      kernel.bytes.copyWithin(rows + ROW_BYTES, start, start + blockBytes);
      kernel.call.simulate(this.steps, steps.length / 4, rows, ROW_BYTES);
    };
    return { run, signals: roots.map((root) => (rows + (root >> 1) * ROW_BYTES) | (root & 1)) };
  }

  /** The first few patterns of a block on which a signal is 1, with their reference outputs. */
  protected patternsWith(signal: Signal, block: number, most: number): Uint8Array[] {
    const { kernel } = this;
    const start = this.blocks + block * this.blockBytes;
    const found: Uint8Array[] = [];
    let pattern = -1;
    while (
      found.length < most &&
      (pattern = kernel.call.nextSet(signal, pattern + 1, ROW_BYTES)) >= 0
    ) {
      const bits = new Uint8Array(this.blockBytes / ROW_BYTES);
      for (let row = 0; row < bits.length; row++)
        bits[row] = kernel.bit(start + row * ROW_BYTES, pattern);
      found.push(bits);
    }
    return found;
  }

  /** Stores every input, shuffled. Where they are fewer than a block, they repeat in one order. */
  protected fillWithAll(): void {
    const order = Int32Array.from({ length: 2 ** this.inputRows.length }, (_, index) => index);
    this.random.shuffle(order);
    for (let first = 0; first < order.length; first += BLOCK_PATTERNS) {
      this.inputRows.forEach((row, input) => {
        row.fill(0);
        for (let pattern = 0; pattern < BLOCK_PATTERNS; pattern++) {
          row[pattern >> 5] |=
            ((order[(first + pattern) & (order.length - 1)] >> input) & 1) << pattern;
        }
      });
      this.store(first / BLOCK_PATTERNS);
    }
  }

  /** Runs the reference on the input rows, and keeps both as a block. */
  protected store(block: number): void {
    const { simulator } = this;
    simulator.run();
    const inputs = this.inputRows.map((row) => row.byteOffset);
    [...inputs, ...simulator.signals].forEach((signal, position) => {
      const to = this.row(block, position);
      const from = simulator.kernel.view(signal & ~1, to.length);
      for (let word = 0; word < to.length; word++) to[word] = from[word] ^ -(signal & 1);
    });
  }
}
