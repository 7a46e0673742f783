import { fraction, type Fraction } from "../../../common/fraction";
import type { Literal } from "../netlist/xag";

/** How likely each input is to be 1. Weights of inputs are whole numbers that add up to `total`. */
export class InputWeights {
  readonly total: bigint;
  readonly probabilities: Fraction[];

  constructor(inputCount: number, probabilities?: Fraction[]) {
    this.probabilities = probabilities ?? new Array<Fraction>(inputCount).fill(fraction(1n, 2n));
    const biased = this.probabilities.filter((_, input) => !this.isUniform(input));
    this.total =
      biased.reduce((product, { denominator }) => product * denominator, 1n) <<
      BigInt(this.probabilities.length - biased.length);
  }

  isUniform(input: number): boolean {
    return this.probabilities[input].denominator === 2n;
  }

  /** The weight of one value of one input, out of its probability's denominator. */
  of(input: number, value: number): bigint {
    const { numerator, denominator } = this.probabilities[input];
    return value ? numerator : denominator - numerator;
  }

  /** The weight of an event, from its weights given each value of an input. */
  mix(input: number, whenZero: bigint, whenOne: bigint): bigint {
    if (this.isUniform(input)) return (whenZero + whenOne) >> 1n;
    return (
      (this.of(input, 0) * whenZero + this.of(input, 1) * whenOne) /
      this.probabilities[input].denominator
    );
  }
}

/** Thrown by an engine that has reached a limit on time or memory. */
export class GivesWay extends Error {}

/** An engine that can weigh any conjunction of a graph's literals exactly. */
export interface Oracle {
  /** The weight, out of `InputWeights.total`, of the inputs on which all the literals are true. */
  weigh(literals: Literal[]): bigint;
  /** Says which literals the next questions are about. */
  prepare(literals: Literal[]): void;
}
