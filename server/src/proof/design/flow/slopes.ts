// Glue such as a clamp, a rectifier or an absolute value, as its argument times a factor in a range.
//
// If a step of up to q in the argument moves the result by l to h, then a move of d, being ⌈d/q⌉ such
// steps, moves it by ⌈d/q⌉ times some factor from l to h. The decision diagram answers for one step,
// so no spelling is known here. The move is from the exact argument to the approximate one for the
// error, and from a fixed centre to either of them for the values.
import type { Node } from "../../../datapath/datapath";
import {
  greatest,
  holds,
  hull,
  type Interval,
  least,
  plus,
  point,
  reach,
  scaled,
  windowOf,
  ZERO,
} from "../../../datapath/interval";
import { firstIndex } from "../../../runtime/bisect";
import { named, type Term } from "./arithmetic";
import type { Cycle } from "./cycle";
import { atomForm, type Form, shiftedForm, sumOfForms } from "./form";
import type { Glue } from "./glue-cut";
import { exactly, fitted, SIDES, type Spread, type Value } from "./value";

/** A larger factor is a jump, and no slope. */
const STEEPEST = 64n;

/** One step of an argument, which is a sum of the moving leaves with these signs. */
interface Slope {
  signs: bigint[];
  /** For each leaf. Its step is up to 2^this. */
  bits: number[];
  factors: Interval;
}

export class Slopes {
  private readonly terms: Term[];

  /** `moving` are the leaves that make the argument. `signed` says which number the result is. */
  constructor(
    private readonly cycle: Cycle,
    private readonly glue: Glue,
    private readonly moving: Node[],
    private readonly signed: boolean,
  ) {
    this.terms = moving.map((leaf) => {
      const term = named(leaf, cycle.values[leaf] as Value);
      const { width, signed: usual } = cycle.readingOf(leaf);
      return named(
        `${leaf} fitted`,
        fitted(term, width, usual) ?? fitted(term, width, !usual) ?? term,
      );
    });
  }

  /** The result at the least and at the greatest factor. */
  ends(): Form[] | undefined {
    const { terms, moving, cycle } = this;
    // The diagram has one copy of a leaf that cannot differ, so it cannot move that.
    const mayMove = moving.every((leaf) => cycle.setting.schedule.mayDiffer[leaf]);
    if (!mayMove || moving.length < 1 || moving.length > 2) return undefined;
    const own = terms.map(({ exact, approximate }) => hull(exact, approximate));
    // Round ranges come again, and the diagram keeps its answers.
    return this.endsWithin(own.map(rounded)) ?? this.endsWithin(own);
  }

  /** What the result can be for any argument. */
  range(): Spread | undefined {
    return this.bound(this.moving.map((leaf) => exactly(windowOf(this.widthOf(leaf), false))));
  }

  private endsWithin(ranges: Interval[]): Form[] | undefined {
    const slope = this.slopeWithin(ranges);
    if (!slope) return undefined;
    const centres = ranges.map(({ low, high }) => least(greatest(low, 0n), high));
    const [atCentre, ofOthers] = [centres.map(point), ranges].map((given) =>
      this.bound(given.map(exactly)),
    );
    if (!atCentre || !ofOthers) return undefined;
    const { signs, factors } = slope;
    const bits = BigInt(Math.max(...slope.bits));
    // What is left of a move after its whole steps is one more, and in a sum it cannot cancel.
    const parts = 2n * BigInt(slope.bits.filter((one) => one > 0).length);
    const slack = reach(factors) * (signs.length > 1 ? parts << bits : (1n << bits) - 1n);
    const rest = { ...atCentre, error: ofOthers.error };
    for (const side of SIDES)
      rest[side] = plus(scaled(rest[side], 1n << bits), { low: -slack, high: slack });
    return [factors.low, factors.high].map((factor) => {
      const { form } = sumOfForms([
        [atomForm(`${this.glue.root} rest`, rest), 1n],
        ...this.terms.map((term, at): [Form, bigint] => [
          shiftedForm(term.form, -centres[at]),
          (factor * signs[at]) << (bits - BigInt(slope.bits[at])),
        ]),
      ]);
      return { ...form, shift: form.shift + bits };
    });
  }

  private slopeWithin(ranges: Interval[]): Slope | undefined {
    const moved = (...errors: Interval[]): Interval | undefined =>
      this.bound(
        ranges.map((range, at) => ({ ...exactly(range), error: errors[at] })),
        true,
      )?.error;
    const upTo = (bits: number): Interval => ({ low: 0n, high: 1n << BigInt(bits) });
    const movesMore = (than: bigint, ...errors: Interval[]): boolean =>
      reach(moved(...errors) ?? point(than + 1n)) > than;
    const alone = (leaf: number, error: Interval): Interval[] =>
      ranges.map((_, at) => (at === leaf ? error : ZERO));
    if (ranges.some((_, at) => movesMore(STEEPEST, ...alone(at, upTo(0))))) return undefined;
    const bits = this.moving.map((leaf, at) =>
      firstIndex(this.widthOf(leaf) - 1, (fewer) => movesMore(1n, ...alone(at, upTo(fewer + 1)))),
    );
    const first = moved(...alone(0, upTo(bits[0])));
    if (ranges.length === 1) return first && { signs: [1n], bits, factors: first };
    // A sum that tests its operands for overflow. Steps of the two that cancel in it must leave the
    // result alone, and those that are left over all go one way.
    const [a, b] = bits.map((one) => 1n << BigInt(one));
    const sign = [1n, -1n].find((one) => !movesMore(0n, point(a), point(-one * b)));
    if (sign === undefined) return undefined;
    const second = moved(ZERO, hull(ZERO, point(sign * b)));
    return first && second && { signs: [1n, sign], bits, factors: hull(first, second) };
  }

  /** Undefined unless its integers are the result as a number. `agree` takes the other leaves' errors away. */
  private bound(given: Spread[], agree = false): Spread | undefined {
    const { cycle, glue, moving, signed } = this;
    const leaves = glue.leaves.map((leaf) => {
      const value = cycle.values[leaf] as Value;
      const other = agree ? exactly(hull(value.exact, value.approximate)) : value;
      return given[moving.indexOf(leaf)] ?? other;
    });
    const found = cycle.setting.shapeOf(glue).bound(leaves, signed);
    const window = windowOf(this.widthOf(glue.root), signed);
    return found && holds(window, hull(found.exact, found.approximate)) ? found : undefined;
  }

  private widthOf(node: Node): number {
    return this.cycle.cells[node].width;
  }
}

/** Outwards to powers of two, and to 0. */
function rounded({ low, high }: Interval): Interval {
  const ones = (value: bigint): bigint =>
    value > 0n ? (1n << BigInt(value.toString(2).length)) - 1n : 0n;
  return { low: low < 0n ? ~ones(~low) : 0n, high: ones(high) };
}
