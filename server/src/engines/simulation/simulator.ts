import { variableWord } from "../../netlist/netlist";
import type { Literal, XagData } from "../../netlist/xag";
import { compile } from "./compile";
import { Kernel, Layout, type Signal } from "./kernel";
import { schedule } from "./program";

/** Compiling pays for itself from about this many patterns. */
const COMPILE_FROM = 2 ** 24;

/** A block of patterns in kernel memory, one row a node, with the inputs in the rows from 1. */
export abstract class Block {
  abstract readonly kernel: Kernel;
  protected abstract readonly rows: number;
  /** After `largestAt`, unless the largest is 0: the patterns that reach it. */
  abstract readonly scratch: number;
  protected abstract readonly planeList: number;

  /** `pitch` is the distance from one row to the next. */
  constructor(
    readonly rowBytes: number,
    protected readonly pitch = rowBytes,
  ) {}

  get patternCount(): number {
    return this.rowBytes * 8;
  }

  /** The signal of a literal over rows. */
  rowSignal(literal: Literal): Signal {
    return (this.rows + (literal >> 1) * this.pitch) | (literal & 1);
  }

  inputRow(position: number): Int32Array {
    return this.kernel.view(this.rows + (position + 1) * this.pitch, this.rowBytes / 4);
  }

  /** How many blocks hold all patterns of this many inputs. Fewer inputs repeat within one. */
  blockCount(inputCount: number): number {
    return Math.ceil(2 ** inputCount / this.patternCount);
  }

  /** Sets these inputs to block `index` of all their patterns, given the block set before. */
  enumerate(inputs: number[], index: number, previous?: number): void {
    const inBlock = Math.log2(this.patternCount);
    const bitOf = (block: number, variable: number): number =>
      Math.floor(block / 2 ** (variable - inBlock)) & 1;
    for (
      let variable = previous === undefined ? 0 : inBlock;
      variable < inputs.length;
      variable++
    ) {
      if (variable < inBlock) {
        const row = this.inputRow(inputs[variable]);
        for (let word = 0; word < row.length; word++) row[word] = variableWord(variable, word);
      } else if (previous === undefined || bitOf(index, variable) !== bitOf(previous, variable)) {
        this.inputRow(inputs[variable]).fill(-bitOf(index, variable));
      }
    }
  }

  inputsAt(pattern: number, inputCount: number): Uint8Array {
    const bitOf = (_: unknown, input: number): number =>
      this.kernel.bit(this.rowSignal((input + 1) * 2), pattern);
    return Uint8Array.from({ length: inputCount }, bitOf);
  }

  count(a: Signal, b: Signal = a): number {
    return this.kernel.call.countBoth(a, b, this.rowBytes);
  }

  /** A pattern of `mask` on which the signals, lowest first, spell their largest number, or −1. */
  largestAt(planes: Signal[], mask: Signal = this.rowSignal(1)): number {
    this.kernel.words.set(planes, this.planeList >> 2);
    return this.kernel.call.largest(
      mask,
      this.planeList,
      planes.length,
      this.rowBytes,
      this.scratch,
    );
  }

  numberAt(planes: Signal[], pattern: number): bigint {
    let value = 0n;
    // In pieces that a double holds exactly.
    for (let top = planes.length; top > 0; top -= 48) {
      const bottom = Math.max(top - 48, 0);
      let piece = 0;
      for (let bit = top - 1; bit >= bottom; bit--)
        piece = piece * 2 + this.kernel.bit(planes[bit], pattern);
      value = value === 0n ? BigInt(piece) : (value << BigInt(top - bottom)) | BigInt(piece);
    }
    return value;
  }
}

/** Simulates the roots of a graph, one block of patterns at a time. */
export class Simulator extends Block {
  readonly kernel: Kernel;
  /** The signal of each root, valid after `run`. */
  readonly signals: Signal[];
  readonly run: () => void;
  protected readonly rows: number;
  readonly scratch: number;
  /** Rows for the caller to use. */
  readonly spareRows: number[];
  protected readonly planeList: number;

  /** `patterns` is about how many will be simulated in all. */
  constructor(
    graph: XagData,
    roots: Literal[],
    patterns: number,
    rowBytes?: number,
    spareRows = 0,
  ) {
    const program = schedule(graph, roots);
    const compiles = patterns >= COMPILE_FROM;
    const length = rowBytes ?? (program.rowCount > 50_000 ? 128 : compiles ? 1024 : 512);
    // Compiled code walks down many rows at once. A power of two apart, they would share cache sets.
    super(length, compiles ? length + 64 : length);
    const layout = new Layout();
    const steps = layout.take(program.steps.byteLength);
    this.rows = layout.take(program.rowCount * this.pitch);
    this.scratch = layout.take(this.rowBytes);
    this.spareRows = Array.from({ length: spareRows }, () => layout.take(length));
    this.planeList = layout.take(roots.length * 4);
    this.kernel = new Kernel(layout);
    this.kernel.words.set(program.steps, steps >> 2);
    this.signals = program.roots.map((root) => this.rowSignal(root));
    this.run = compiles
      ? compile(program, this.kernel.memory, { start: this.rows, pitch: this.pitch, bytes: length })
      : (): void =>
          this.kernel.call.simulate(steps, program.steps.length / 4, this.rows, this.rowBytes);
  }
}
