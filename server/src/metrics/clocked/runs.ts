// Simulates many runs of a machine at once, one in each lane of a row.
import type { Design } from "../../datapath/design";
import type { Signal } from "../../engines/simulation/kernel";
import { Simulator } from "../../engines/simulation/simulator";
import type { Literal } from "../../netlist/xag";
import type { Machine } from "./machine";

/** The 32-bit words of a row. Rows of several bits follow each other in one array. */
export const ROW = 32;
export const LANES = ROW * 32;

/** Counted time for a cycle: for each gate, for each bit that is drawn or stored, and in any case. */
const CYCLE_MS = { gate: 1e-5, input: 3e-4, stored: 5e-5, fixed: 0.01 };

/** Counted time to make a gate. */
const BUILD_MS = 1e-3;

/** About how long it takes to set these designs up, and to run them for a cycle. */
export function roughTimes(designs: Design[]): { buildMs: number; cycleMs: number } {
  let gates = 0;
  for (const { datapath } of designs) {
    for (const { op, width } of datapath.cells) {
      if (op === "mul" || op === "div" || op === "mod") gates += width * width;
      else if (op === "add" || op === "sub" || op === "mux") gates += 4 * width;
      else gates++;
    }
    for (const { size, width } of datapath.memories) gates += 6 * size * width;
  }
  return { buildMs: gates * BUILD_MS, cycleMs: gates * CYCLE_MS.gate };
}

export function bitAt(rows: Int32Array, row: number, lane: number): number {
  return (rows[row * ROW + (lane >> 5)] >>> lane) & 1;
}

export function setBit(rows: Int32Array, row: number, lane: number, value: number): void {
  const at = row * ROW + (lane >> 5);
  rows[at] = (rows[at] & ~(1 << lane)) | (value << lane);
}

/** Gives every lane these bits. */
export function broadcast(rows: Int32Array, bits: ArrayLike<number>): void {
  for (let row = 0; row < bits.length; row++) rows.fill(-bits[row], row * ROW, (row + 1) * ROW);
}

export function laneOf(rows: Int32Array, lane: number): Uint8Array {
  return new Uint8Array(rows.length / ROW).map((_, row) => bitAt(rows, row, lane));
}

/** A cycle is: fill `inputs`, `evaluate`, look at the watched literals, and `advance`. */
export class Runs {
  readonly inputs: Int32Array;
  /** The inputs and then the state. */
  readonly frame: Int32Array;
  readonly block: Simulator;
  readonly cycleMs: number;
  private readonly signals: Map<Literal, Signal>;
  private readonly next: Signal[];

  constructor(
    readonly machine: Machine,
    watched: Literal[],
  ) {
    const { graph, inputBits } = machine;
    // A row of its own for each bit that is only passed on, so that the state can change in place.
    const next = machine.next.map((bit) =>
      bit >> 1 > graph.inputCount ? bit : graph.append(0, bit, bit),
    );
    this.block = new Simulator(graph, [...next, ...watched], 0, ROW * 4);
    const { signals, kernel } = this.block;
    this.next = signals.slice(0, next.length);
    this.signals = new Map(watched.map((literal, at) => [literal, signals[next.length + at]]));
    this.frame = kernel.view(this.block.rowSignal(2), graph.inputCount * ROW);
    this.inputs = this.frame.subarray(0, inputBits * ROW);
    this.cycleMs =
      graph.gateCount * CYCLE_MS.gate +
      inputBits * CYCLE_MS.input +
      next.length * CYCLE_MS.stored +
      CYCLE_MS.fixed;
  }

  /** `unknowns` has a row for each unknown bit. Without it they are 0. */
  restart(unknowns?: Int32Array): void {
    const { frame, machine } = this;
    machine.start.forEach((start, bit) => {
      const at = (machine.inputBits + bit) * ROW;
      if (start < 2 || !unknowns) frame.fill(start === 1 ? -1 : 0, at, at + ROW);
      else frame.set(unknowns.subarray((start - 2) * ROW, (start - 1) * ROW), at);
    });
  }

  evaluate(): void {
    this.block.run();
  }

  advance(): void {
    const { block, next } = this;
    const first = block.rowSignal((this.machine.inputBits + 1) * 2);
    for (let bit = 0; bit < next.length; bit++)
      block.kernel.call.combine(first + bit * ROW * 4, 0, next[bit], next[bit], ROW * 4);
  }

  signalOf(literal: Literal): Signal {
    return this.signals.get(literal) as Signal;
  }

  /** A lane where the literal is true, or −1. */
  firstLane(literal: Literal): number {
    return this.block.kernel.call.nextSet(this.signalOf(literal), 0, ROW * 4);
  }

  /** The unsigned number that the bits spell in a lane. */
  numberAt(bits: Literal[], lane: number): bigint {
    return this.block.numberAt(
      bits.map((bit) => this.signalOf(bit)),
      lane,
    );
  }

  /** A lane where the bits spell their largest number. */
  largest(bits: Literal[]): { lane: number; value: bigint } {
    const planes = bits.map((bit) => this.signalOf(bit));
    const lane = Math.max(this.block.largestAt(planes), 0);
    return { lane, value: this.block.numberAt(planes, lane) };
  }

  /** Adds the weight of each true literal to its lane's entry. */
  addTo(sums: Float64Array, literals: Literal[], weightOf: (position: number) => number): void {
    const { words } = this.block.kernel;
    literals.forEach((literal, position) => {
      const [signal, weight] = [this.signalOf(literal), weightOf(position)];
      for (let at = 0; at < ROW; at++) {
        for (let word = words[(signal >> 2) + at] ^ -(signal & 1); word !== 0; word &= word - 1)
          sums[at * 32 + 31 - Math.clz32(word & -word)] += weight;
      }
    });
  }
}
