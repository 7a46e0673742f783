import fs from "node:fs";
import { assetPath } from "../../runtime/assets";

/** The address of a row of pattern bits, plus 1 when it is read inverted. */
export type Signal = number;

/** The functions of server/kernel/kernel.ts. `bytes` is a row's length, a multiple of 128. */
export interface KernelFunctions {
  /** Writes the AND or XOR of two signals to a row. */
  combine(to: number, isXor: number, a: Signal, b: Signal, bytes: number): void;
  /** Runs steps of four integers: the row to write, 1 for XOR, and two literals over rows. */
  simulate(steps: number, count: number, rows: number, bytes: number): void;
  /** Inverts one row and runs the steps that it reaches into `shadow`, marking each with 1. */
  flip(
    steps: number,
    count: number,
    row: number,
    rows: number,
    shadow: number,
    bytes: number,
    marks: number,
  ): void;
  /** How many patterns have both signals 1. */
  countBoth(a: Signal, b: Signal, bytes: number): number;
  /**
   * The sum, over the patterns of `mask`, of the number that a list of signals spells. `weights`
   * is 0, or the address of a 32-bit float for each pattern.
   */
  sumWhere(mask: Signal, planes: number, count: number, bytes: number, weights: number): number;
  /** The same for the number's square. */
  squaresWhere(
    mask: Signal,
    planes: number,
    count: number,
    bytes: number,
    weights: number,
    scratch: number,
  ): number;
  /** Writes where one list of signals spells a greater number than another. */
  greater(to: number, planesA: number, planesB: number, count: number, bytes: number): void;
  /** The first pattern from `from` on where the signal is 1, or −1. */
  nextSet(signal: Signal, from: number, bytes: number): number;
  /** A pattern of `mask` on which a list of signals spells its largest number, or −1. */
  largest(mask: Signal, planes: number, count: number, bytes: number, scratch: number): number;
  /** Lists the rows, in either phase, that are 1 on all of `set`. Returns how many. */
  covering(set: Signal, rows: number, count: number, bytes: number, found: number): number;
  /** Lists pairs of signals whose AND is 0 on all of `set`; one that is so alone, with itself. */
  avoidingPairs(
    set: Signal,
    signals: number,
    count: number,
    bytes: number,
    found: number,
    most: number,
  ): number;
  /** Lists some pairs whose XOR is `target` on `care`. `buckets` has room for 4 × `count` integers. */
  xorPairs(
    care: number,
    target: Signal,
    rows: number,
    count: number,
    bytes: number,
    buckets: number,
    found: number,
    most: number,
  ): number;
}

/** Plans a kernel's memory, so that it is made once and its views stay valid. */
export class Layout {
  /** Address 0 is left free, to mean "none". */
  size = 1024;

  take(bytes: number): number {
    const address = this.size;
    this.size += Math.ceil(bytes / 64) * 64;
    return address;
  }
}

let compiled: WebAssembly.Module | undefined;

/** An instance of the SIMD kernel with its own memory. */
export class Kernel {
  readonly memory: WebAssembly.Memory;
  readonly call: KernelFunctions;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;

  constructor(layout: Layout) {
    compiled ??= new WebAssembly.Module(fs.readFileSync(assetPath("kernel.wasm")));
    const pages = Math.ceil(layout.size / 65_536);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory: this.memory } });
    this.call = { ...exports } as unknown as KernelFunctions;
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
  }

  view(address: number, count: number): Int32Array {
    return this.words.subarray(address >> 2, (address >> 2) + count);
  }

  bit(signal: Signal, pattern: number): number {
    return ((this.bytes[(signal & ~1) + (pattern >> 3)] >> (pattern & 7)) ^ signal) & 1;
  }

  setBit(row: number, pattern: number, value: number): void {
    const at = row + (pattern >> 3);
    this.bytes[at] = (this.bytes[at] & ~(1 << (pattern & 7))) | (value << (pattern & 7));
  }
}
