// What a site offers: areas against errors.
import type { Interval } from "../../datapath/interval";
import type { Lemma } from "../../proof/design/lemma";
import type { Operand, Operator } from "../operator";

/** What an operator keeps to besides its error. Each costs some area. */
export interface Shape {
  /** The result stays in here, in the reading of `Curve.range`. With that range, nothing newly wraps. */
  range?: Interval;
  /** The result is exact when every operand that is not constant is 0. */
  keepsZero?: boolean;
}

export interface Demand extends Shape {
  /** It need not hold 0. */
  error: Interval;
}

/** One cheaper circuit, of which only the figures are known until `operator` is called. */
export interface Point {
  /** An estimate in µm², on the scale of `Curve.exactArea`. */
  area: number;
  lemma: Lemma;
  /** How many low bits of the result are constant. */
  constantBits: number;
  /** For each leaf, how many of its low bits are not read. */
  unreadBits: number[];
  /** Builds the circuit. It gives the same object each time. */
  operator(): Operator;
}

export interface Curve {
  /** Equal for sites that compute the same of operands of the same widths. They share a curve. */
  key: string;
  /** As in `Operator`. */
  kind: string;
  operands: Operand[];
  /** Of the result: the `used` bits of the site's root. */
  width: number;
  /** Of the exact integer that every lemma of this curve speaks of. */
  range: Interval;
  /** An estimate of what synthesis makes of the expression as it is written. */
  exactArea: number;
  /**
   * A ladder by rising error and falling area, with a few steps for each doubling of the error. Each
   * error is as near to centred as is free. The first may have no error, and still save area.
   */
  points(shape?: Shape): Point[];
  /** The smallest circuit that meets the demand. It is finer than the ladder. */
  within(demand: Demand): Point | undefined;
}
