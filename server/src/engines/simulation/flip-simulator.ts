import type { Literal, XagData } from "../../netlist/xag";
import { Kernel, Layout, type Signal } from "./kernel";
import { writeSteps } from "./program";
import { Block } from "./simulator";

/** Keeps every node's row, so that one node can be flipped and only its fan-out cone rerun. */
export class FlipSimulator extends Block {
  readonly kernel: Kernel;
  /** After `flip`: 1 for the flipped node and all that it reaches. */
  readonly moved: Uint8Array;
  readonly rows: number;
  readonly scratch: number;
  protected readonly planeList: number;
  private readonly shadow: number;
  private readonly steps: Int32Array;
  private firstGate = 0;
  private size = 0;

  /** Room for graphs of up to `capacity` nodes. `layout` may hold areas of the caller's own. */
  constructor(capacity: number, rowBytes: number, layout = new Layout()) {
    super(rowBytes);
    const steps = layout.take(capacity * 16);
    const marks = layout.take(capacity);
    this.rows = layout.take(capacity * rowBytes);
    this.shadow = layout.take(capacity * rowBytes);
    this.scratch = layout.take(rowBytes);
    this.planeList = layout.take(capacity * 4);
    this.kernel = new Kernel(layout);
    this.steps = this.kernel.view(steps, capacity * 4);
    this.moved = this.kernel.bytes.subarray(marks, marks + capacity);
  }

  load(graph: XagData): void {
    this.firstGate = graph.inputCount + 1;
    this.size = graph.size;
    writeSteps(graph, this.firstGate, this.steps);
  }

  run(): void {
    this.kernel.call.simulate(
      this.steps.byteOffset,
      this.size - this.firstGate,
      this.rows,
      this.rowBytes,
    );
  }

  flip(node: number): void {
    const { rows, shadow, rowBytes, moved } = this;
    const next = Math.max(node + 1, this.firstGate);
    const steps = this.steps.byteOffset + (next - this.firstGate) * 16;
    moved.fill(0, 0, this.size);
    this.kernel.call.flip(steps, this.size - next, node, rows, shadow, rowBytes, moved.byteOffset);
  }

  /** A literal's signal with the last flip in effect. */
  flippedSignal(literal: Literal): Signal {
    return this.rowSignal(literal) + (this.moved[literal >> 1] ? this.shadow - this.rows : 0);
  }

  /** After `run`: how often each node differs between two of the patterns in a row's first `bytes`. */
  activities(size: number, bytes: number, to: Float32Array): Float32Array {
    for (let node = 0, row = this.rows; node < size; node++, row += this.rowBytes) {
      const ofOne = this.kernel.call.countBoth(row, row, bytes) / (bytes * 8);
      to[node] = 2 * ofOne * (1 - ofOne);
    }
    return to;
  }

  /** The inverse of `rowSignal`. */
  literalOf(signal: Signal): Literal {
    return (((signal & ~1) - this.rows) / this.rowBytes) * 2 + (signal & 1);
  }
}
