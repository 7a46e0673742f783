// Where a vector that carries several numbers is split, so that each has nodes of its own.
//
// A seam lies between two neighbouring bits of one part, and is known by the lower. The seams that a
// register, a multiplexer or a gate passes on are one, so what is learnt of one holds for all.
import { Bit, FIRST_NET, type Signal } from "../rtl/rtlil";
import { type Logic, type Part, stretchesOf } from "./logic";

enum Sign {
  /** Arithmetic makes or reads both bits as one number. */
  Joined = 1,
  /** A number ends there, or the bits come from different places. */
  Apart = 2,
  /** Another design has settled it. */
  KeptWhole = 4,
  KeptApart = 8,
}

const ARITHMETIC = /^\$(add|sub|mul|div|mod|neg|pow|lt|le|gt|ge|ss?h[lr])$/;
const PASSING = /^\$(ff|p?mux)$/;
/** How many pairs of bits are followed back to the result that they come from. */
const MOST_TRACED = 32;

export class Lanes {
  private readonly parents: Int32Array;
  private readonly signs: Uint8Array;
  /** The bit that each bit is a copy of, where wiring or a constant mask makes it one. */
  private readonly sources: Int32Array;

  /** `ordered` has each part after those that it reads, as far as loops allow. */
  constructor(
    private readonly logic: Logic,
    ordered: Part[],
  ) {
    this.parents = Int32Array.from({ length: logic.size }, (_, bit) => bit);
    this.sources = this.parents.slice();
    this.signs = new Uint8Array(logic.size);
    const wiring = new Set(ordered.filter((part) => this.traceWiring(part)));
    for (const part of ordered) {
      const { type, output, aligned, whole } = part;
      if (type === "$call" && this.isPacked(whole[0])) this.carry(output, [whole[0]]);
      else if (type === "$call" || ARITHMETIC.test(type)) {
        // A function counts as arithmetic, so that it leaves the lanes of the operator that it replaces.
        for (const signal of [output, ...whole]) this.read(signal);
      } else if (aligned.length > 0 && output.length > 1) {
        this.carry(output, wiring.has(part) ? [output] : aligned);
      }
    }
  }

  /** Takes a signal as the bits that are chosen from `inputs`, position by position. */
  carry(output: Signal, inputs: Signal[]): void {
    for (const input of inputs) {
      const bits = input.map((bit) => this.sources[bit]);
      let below = -1;
      bits.forEach((bit, at) => {
        if (bit < FIRST_NET || at >= output.length) return;
        if (below === at - 1 && at > 0 && this.follows(bits[below], bit))
          this.unite(output[below], bits[below]);
        else if (below >= 0 && this.isBreak(bits, below, at)) this.note(output[at - 1], Sign.Apart);
        below = at;
      });
    }
  }

  /** Makes the seams of a signal what they are in another design. */
  settle(signal: Signal, isCut: (at: number) => boolean): void {
    for (let at = 1; at < signal.length; at++)
      this.note(signal[at - 1], isCut(at) ? Sign.KeptApart : Sign.KeptWhole);
  }

  /** Whether a lane starts at this position of a part's output, or of a signal that `carry` was given. */
  startsAt(output: Signal, at: number): boolean {
    const signs = this.signs[this.find(output[at - 1])];
    if (signs & (Sign.KeptWhole | Sign.KeptApart)) return !(signs & Sign.KeptWhole);
    return signs === Sign.Apart;
  }

  of(output: Signal): [from: number, to: number][] {
    return stretchesOf(output.length, (at) => this.startsAt(output, at));
  }

  /** Returns whether every bit of the part is a constant or a copy. */
  private traceWiring({ type, output, aligned }: Part): boolean {
    const { sources } = this;
    if (!/^\$(buf|pos|and|or|xor)$/.test(type)) return false;
    const neutral = type === "$and" ? Bit.One : Bit.Zero;
    const copied = output.map((_, at) => {
      const [a, b = neutral] = aligned.map((bits) => sources[bits[at]]);
      if (type === "$and" && (a === Bit.Zero || b === Bit.Zero)) return Bit.Zero;
      return b === neutral ? a : a === neutral ? b : -1;
    });
    if (copied.includes(-1)) return false;
    output.forEach((bit, at) => (sources[bit] = copied[at]));
    return true;
  }

  private follows(low: number, high: number): boolean {
    const { driverOf, positionOf, rtlil } = this.logic;
    if (low < FIRST_NET || low === undefined || high === undefined) return false;
    if (driverOf[low] !== driverOf[high]) return false;
    return driverOf[low]
      ? positionOf[low] + 1 === positionOf[high]
      : low + 1 === high && rtlil.wireOf[low] === rtlil.wireOf[high];
  }

  /** Whether position `at` starts another number than `below`, which is the last that is no constant. */
  private isBreak(bits: Signal, below: number, at: number): boolean {
    const { driverOf, positionOf } = this.logic;
    const [low, high] = [bits[below], bits[at]];
    if (low === high && below === at - 1) return false;
    if (below === at - 1 && this.wereJoined(low, high)) return false;
    // A clamp takes the sign of a number from above the bits that it drops.
    const isAbove =
      driverOf[low] && driverOf[low] === driverOf[high] && positionOf[low] < positionOf[high];
    return !isAbove || this.follows(high, bits[at + 1]);
  }

  /**
   * Whether two bits are neighbours in a result of arithmetic, and came from there through registers
   * and multiplexers of their own, as after `{high, low} <= a * b`.
   */
  private wereJoined(low: number, high: number): boolean {
    const { driverOf, positionOf } = this.logic;
    const pairs = new Map([[low, high]]);
    let isResult = false;
    for (const [a, b] of pairs) {
      const [ours, theirs] = [driverOf[a], driverOf[b]];
      if (!ours || ours.type !== theirs?.type || pairs.size > MOST_TRACED) return false;
      const isComputed = ours.type === "$call" || ARITHMETIC.test(ours.type);
      if (isComputed ? !this.follows(a, b) : !PASSING.test(ours.type)) return false;
      if (ours.aligned.length !== theirs.aligned.length) return false;
      isResult ||= isComputed;
      ours.aligned.forEach((bits, input) => {
        const from = [bits[positionOf[a]], theirs.aligned[input][positionOf[b]]];
        const [one, other] = from.map((bit) => this.sources[bit]);
        if (one >= FIRST_NET || other >= FIRST_NET) pairs.set(one, other);
      });
    }
    return isResult;
  }

  /** Whether a signal is several numbers of one width, none of which comes straight from gates. */
  private isPacked(signal: Signal): boolean {
    const bits = signal.map((bit) => this.sources[bit]);
    const runs = stretchesOf(bits.length, (at) => !this.follows(bits[at - 1], bits[at]));
    const isNumber = ([from, to]: [number, number]): boolean =>
      to - from === runs[0][1] &&
      to - from > 2 &&
      !/^\$(not|and|or|xn?or)$/.test(this.logic.driverOf[bits[from]]?.type ?? "");
    return runs.length > 1 && runs.every(isNumber);
  }

  /** Notes a signal that is one number. */
  private read(signal: Signal): void {
    const { driverOf, positionOf } = this.logic;
    const bits = signal.map((bit) => this.sources[bit]);
    bits.forEach((bit, at) => {
      if (this.follows(bit, bits[at + 1])) this.note(bit, Sign.Joined);
      const isTop = !this.follows(bit, bits[at + 1]) && this.follows(bits[at - 1], bit);
      if (isTop) this.note(bit, Sign.Apart);
      const before = driverOf[bit] ? driverOf[bit].output[positionOf[bit] - 1] : bit - 1;
      if (this.follows(bit, bits[at + 1]) && before !== bits[at - 1] && this.follows(before, bit))
        this.note(before, Sign.Apart);
    });
  }

  private find(seam: number): number {
    const { parents } = this;
    while (parents[seam] !== seam) seam = parents[seam] = parents[parents[seam]];
    return seam;
  }

  private unite(one: number, other: number): void {
    const [a, b] = [this.find(one), this.find(other)];
    this.parents[a] = b;
    this.signs[b] |= this.signs[a];
  }

  private note(seam: number, signs: number): void {
    this.signs[this.find(seam)] |= signs;
  }
}
