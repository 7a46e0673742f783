// The sum at the end of one history, as multilinear polynomials in the words that it comes from.
import type { Datapath, Node } from "../../../datapath/datapath";
import {
  hull,
  type Interval,
  minus,
  overlap,
  plus,
  point,
  scaled,
  shiftInto,
  spanOf,
  windowOf,
  ZERO,
} from "../../../datapath/interval";
import type { Lemma } from "../lemma";
import { floorShift, outwardShift, product, quotient } from "./arithmetic";
import type { Frame, History } from "./histories";
import {
  constantOf,
  integersOf,
  MOST_VARIABLES,
  type Multilinear,
  type Order,
  productOf,
  soleVariable,
  sumOf,
  variableOf,
} from "./multilinear";
import type { Operands } from "./transfer";
import {
  asNumber,
  exactly,
  isExact,
  obstacleOf,
  SIDES,
  soleTurn,
  type Spread,
  unknown,
  type Value,
} from "./value";

type Side = (typeof SIDES)[number];

/**
 * The two integers of a spread, and their difference. Each is also the value of its polynomial, for
 * one choice of the variables in their ranges that serves all nodes.
 */
interface Related extends Spread {
  polynomials: Record<Side, Multilinear>;
}

/** Thrown where a history cannot be followed. */
export class Unfollowed extends Error {}

export interface Surroundings extends Operands {
  /** The registers that count as undefined until they are loaded, and all that may. */
  unsettled: Set<Node>;
  waiting: Set<Node>;
  /** What holds of a node at every cycle, if that is known by now. */
  alwaysOf(node: Node): Value | undefined;
}

export class Follower {
  /** Of the variables. */
  private readonly ranges: Interval[] = [];
  private readonly orders: Order[] = [];
  private readonly leaves: Value[] = [];

  constructor(
    private readonly datapath: Datapath,
    private readonly history: History,
    private readonly known: Surroundings,
  ) {}

  result(): Value {
    const { sum, frames, shared } = this.history;
    let before = new Map<Node, Related>();
    for (const frame of frames)
      before = this.follow(frame, before, frame === frames[0] ? shared : []);
    const { exact, approximate, error } = this.tight(before.get(sum) as Related);
    return { exact, approximate, error, obstacle: obstacleOf(...this.leaves) };
  }

  /** What no shared word reaches is better known by its own value, and is left out of the result. */
  private follow(frame: Frame, before: Map<Node, Related>, shared: Node[]): Map<Node, Related> {
    const { cells, registers } = this.datapath;
    const { frames, started } = this.history;
    const [followed, others] = [new Map<Node, Related>(), new Map<Node, Related>()];
    const at = (node: Node): Related => {
      const found = followed.get(node) ?? others.get(node) ?? this.leaf(node, frame);
      others.set(node, found);
      return found;
    };
    const followsAll = this.history.shared.length === 0;
    for (const node of frame.leaves) {
      const { op, index } = cells[node];
      const given = frame.loaded.includes(node) ? before.get(registers[index].next) : undefined;
      if (given) followed.set(node, given);
      else if (frame === frames[0] && started.includes(node)) {
        const { start } = registers[index];
        const value = start === undefined ? unknown(this.known.readingOf(node)) : point(start);
        followed.set(node, this.free("exact" in value ? value : exactly(value)));
      } else if (shared.includes(node) || (followsAll && op === "constant"))
        followed.set(node, at(node));
    }
    for (const pair of frame.ordered) {
      for (const { node } of pair) followed.set(node, at(node));
      this.order(pair.map(({ node, signed }) => this.number(node, at(node), signed)));
    }
    for (const [node, from] of frame.steps)
      if (followsAll || from.some((one) => followed.has(one)))
        followed.set(node, this.computed(node, from, at));
    return followed;
  }

  /** Notes that one number is at most another, where that is of use. Both are exact. */
  private order(pair: Related[]): void {
    const { orders, ranges } = this;
    const [lower, upper] = pair.map(({ polynomials }) => soleVariable(polynomials.exact));
    if (lower === undefined || upper === undefined || lower === upper) return;
    if (!orders.every((order) => order.includes(lower) && order.includes(upper))) return;
    ranges[lower] = ranges[upper] = hull(ranges[lower], ranges[upper]);
    orders.push([lower, upper]);
  }

  private leaf(node: Node, frame: Frame): Related {
    const { known } = this;
    const value = frame === this.history.frames.at(-1) ? known.valueOf(node) : known.alwaysOf(node);
    if (!value) throw new Unfollowed();
    this.leaves.push(value);
    // A lane of a bus has the bus's range, and one variable must serve all that read it as a number.
    const reading = known.readingOf(node);
    const isLane = isExact(value) && spanOf(value.exact) >> BigInt(reading.width) > 0n;
    return this.free(isLane ? unknown(reading) : value);
  }

  private computed(node: Node, from: Node[], at: (node: Node) => Related): Related {
    const { cells } = this.datapath;
    const { op, signed, index } = cells[node];
    const [a, b] = from.map(at);
    switch (op) {
      case "add":
      case "sub":
        return sum([a, 1n], [b, op === "add" ? 1n : -1n]);
      case "not":
        return moved(sum([a, -1n]), -1n);
      case "mul":
        return this.product(a, b);
      case "div":
        return this.quotient(this.number(from[0], a, signed), this.number(from[1], b, signed));
      case "slice":
        return index === 0 ? a : this.shiftedDown(a, BigInt(index));
      case "extend":
        return this.number(from[0], a, signed);
      case "concat": {
        let offset = 0n;
        const parts = from.map((part, position): [Related, bigint] => {
          const weight = 1n << offset;
          offset += BigInt(cells[part].width);
          const isTop = position === from.length - 1;
          return [isTop ? at(part) : this.number(part, at(part), false), weight];
        });
        return sum(...parts);
      }
      case "site": {
        const lemma = this.known.lemmaOf(cells[node]);
        return lemma ? (this.inward(from[0], lemma, at) ?? this.erring(a, lemma)) : a;
      }
      case "mux":
        return a;
      default:
        throw new Unfollowed();
    }
  }

  /** A result between 0 and the product is the product times some real number from 0 to 1. */
  private inward(operand: Node, lemma: Lemma, at: (node: Node) => Related): Related | undefined {
    const { cells } = this.datapath;
    let cell = cells[operand];
    while (cell.op === "extend" || (cell.op === "slice" && cell.index === 0))
      cell = cells[cell.operands[0]];
    if (!lemma.inward || cell.op !== "mul") return undefined;
    const [a, b] = lemma.inward.map((range, position) => {
      const factor = this.tight(at(cell.operands[position]));
      const turn = soleTurn(minus(range, hull(factor.exact, factor.approximate)), cell.width);
      return turn === undefined ? undefined : moved(factor, turn);
    });
    if (!a || !b) return undefined;
    const whole = this.product(a, b);
    const share = this.variable({ low: 0n, high: 1n });
    const approximate = productOf(whole.polynomials.approximate, share);
    const erring = this.erring(whole, lemma);
    return (
      approximate && {
        ...erring,
        approximate: hull(whole.approximate, ZERO),
        polynomials: { ...erring.polynomials, approximate },
      }
    );
  }

  private erring(value: Related, { error }: Lemma): Related {
    return sum([value, 1n], [this.free({ exact: ZERO, approximate: error, error }), 1n]);
  }

  /** Where one factor is exact, the error is the other's times that. */
  private product(a: Related, b: Related): Related {
    const spread = product(this.tight(a), this.tight(b));
    const [other, steady] = isExact(b) ? [a, b] : [b, a];
    const of = (side: Side, factor?: Multilinear): Multilinear =>
      (factor && productOf(other.polynomials[side], factor)) ?? this.variable(spread[side]);
    const polynomials = eachSide((side) =>
      side === "error"
        ? of(side, isExact(steady) ? steady.polynomials.exact : undefined)
        : of(side, steady.polynomials[side]),
    );
    return { ...spread, polynomials };
  }

  /** `whole` minus some rest, over a divisor. `spread` is what intervals say of that. */
  private divided(whole: Related, divisor: bigint, rest: Interval, spread: Spread): Related {
    const error = isExact(whole) ? ZERO : minus(rest, rest);
    const { polynomials } = sum(
      [whole, 1n],
      [this.free({ exact: rest, approximate: rest, error }), -1n],
    );
    const { exact, approximate } = spread;
    return {
      exact,
      approximate,
      error: spread.error,
      polynomials: eachSide((side) => sumOf([[polynomials[side], 1n]], divisor)),
    };
  }

  private shiftedDown(whole: Related, bits: bigint): Related {
    const { exact, approximate, error } = whole;
    return this.divided(whole, 1n << bits, windowOf(Number(bits), false), {
      exact: floorShift(exact, bits),
      approximate: floorShift(approximate, bits),
      error: outwardShift(error, bits),
    });
  }

  /** Only by a constant above 0. The rest has the sign of the dividend. */
  private quotient(whole: Related, by: Related): Related {
    const { low: divisor, high } = by.exact;
    if (divisor !== high || divisor <= 0n || !isExact(by)) throw new Unfollowed();
    const isNegative = hull(whole.exact, whole.approximate).low < 0n;
    const rest = { low: isNegative ? 1n - divisor : 0n, high: divisor - 1n };
    return this.divided(whole, divisor, rest, quotient(whole, by));
  }

  /** The word as it is read. If it may wrap, nothing ties it to its polynomial. */
  private number(node: Node, given: Related, signed: boolean): Related {
    const { width } = this.datapath.cells[node];
    const value = this.tight(given);
    const shift = shiftInto(hull(value.exact, value.approximate), width, signed);
    if (shift !== undefined) return moved(value, shift);
    const read = asNumber(value, width, signed, node);
    this.leaves.push(read);
    return this.free(read);
  }

  private tight(value: Related): Related {
    const [error, exact, approximate] = SIDES.map((side) => {
      const found = integersOf(value.polynomials[side], this.ranges, this.orders);
      const both = found && overlap(found, value[side]);
      return both && both.low <= both.high ? both : value[side];
    });
    return { ...value, exact, approximate, error };
  }

  /** With new variables. */
  private free({ exact, approximate, error }: Spread): Related {
    const spread = { exact, approximate, error };
    const same = isExact(spread) ? this.variable(exact) : undefined;
    const polynomials = eachSide((side) =>
      same && side !== "error" ? same : this.variable(spread[side]),
    );
    return { ...spread, polynomials };
  }

  private variable(range: Interval): Multilinear {
    if (range.low === range.high) return constantOf(range.low);
    if (this.ranges.length === MOST_VARIABLES) throw new Unfollowed();
    return variableOf(this.ranges.push(range) - 1);
  }
}

function eachSide(of: (side: Side) => Multilinear): Related["polynomials"] {
  return { exact: of("exact"), approximate: of("approximate"), error: of("error") };
}

function sum(...parts: [Related, bigint][]): Related {
  const [error, exact, approximate] = SIDES.map((side) =>
    parts.map(([part, factor]) => scaled(part[side], factor)).reduce(plus),
  );
  const polynomials = eachSide((side) =>
    sumOf(parts.map(([part, factor]) => [part.polynomials[side], factor])),
  );
  return { exact, approximate, error, polynomials };
}

function moved(value: Related, by: bigint): Related {
  const polynomials = eachSide((side) => constantOf(side === "error" ? 0n : by));
  return sum([value, 1n], [{ ...exactly(point(by)), polynomials }, 1n]);
}
