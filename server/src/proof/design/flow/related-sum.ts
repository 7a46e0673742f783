// A sum whose parts come from one word, such as a + ((b − a)·t >> 8). Intervals forget that, so each
// design's sum is written as a multilinear polynomial, whose extremes lie at its corners.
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
  ZERO,
} from "../../../datapath/interval";
import type { Lemma } from "../lemma";
import { floorShift, outwardShift, product } from "./arithmetic";
import type { Frame, History } from "./histories";
import {
  constantOf,
  integersOf,
  MOST_VARIABLES,
  type Multilinear,
  productOf,
  sumOf,
  variableOf,
} from "./multilinear";
import type { Operands } from "./transfer";
import {
  asNumber,
  exactly,
  join,
  obstacleOf,
  SIDES,
  soleTurn,
  type Spread,
  unknown,
  type Value,
} from "./value";

const DESIGNS = ["exact", "approximate"] as const;
type Side = (typeof DESIGNS)[number];

/**
 * The two integers of a spread. Each is also the value of its polynomial, for one choice of the
 * variables in their ranges that serves all the nodes of its design.
 */
interface Related extends Spread {
  polynomials: Record<Side, Multilinear>;
}

/** Thrown where a history cannot be followed. */
class Unfollowed extends Error {}

export interface Surroundings extends Operands {
  /** The registers that count as undefined until they are loaded. */
  unsettled: Set<Node>;
  /** What holds of a node at every cycle, if that is known by now. */
  alwaysOf(node: Node): Value | undefined;
}

/** What holds of the sum in all its histories. Undefined if one cannot be followed. */
export function relatedSum(
  datapath: Datapath,
  histories: History[],
  node: Node,
  known: Surroundings,
): Value | undefined {
  let all: Value | undefined;
  try {
    for (const history of histories) {
      // Each register that is followed reaches the sum, which is then undefined too.
      const isUndefined = history.started.some(
        (one) =>
          known.unsettled.has(one) &&
          datapath.registers[datapath.cells[one].index].start === undefined,
      );
      if (isUndefined) continue;
      all = join(all, new Follower(datapath, history, known).valueOf(node), known.readingOf(node));
    }
  } catch (error) {
    if (error instanceof Unfollowed) return undefined;
    throw error;
  }
  return all;
}

class Follower {
  /** Of the variables. */
  private readonly ranges: Record<Side, Interval[]> = { exact: [], approximate: [] };
  private readonly leaves: Value[] = [];

  constructor(
    private readonly datapath: Datapath,
    private readonly history: History,
    private readonly known: Surroundings,
  ) {}

  valueOf(sum: Node): Value {
    const { frames, shared } = this.history;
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
    for (const [node, from] of frame.steps)
      if (followsAll || from.some((one) => followed.has(one)))
        followed.set(node, this.computed(node, from, at));
    return followed;
  }

  private leaf(node: Node, frame: Frame): Related {
    const { known } = this;
    const value = frame === this.history.frames.at(-1) ? known.valueOf(node) : known.alwaysOf(node);
    if (!value) throw new Unfollowed();
    this.leaves.push(value);
    return this.free(value);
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
        if (!lemma) return a;
        const { error } = lemma;
        return (
          this.inward(from[0], lemma, at) ??
          sum([a, 1n], [this.free({ exact: ZERO, approximate: error, error }), 1n])
        );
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
    const share = this.free(exactly({ low: 0n, high: 1n })).polynomials.approximate;
    const approximate = productOf(whole.polynomials.approximate, share);
    return (
      approximate && {
        exact: whole.exact,
        approximate: hull(whole.approximate, ZERO),
        error: plus(whole.error, lemma.error),
        polynomials: { exact: whole.polynomials.exact, approximate },
      }
    );
  }

  private product(a: Related, b: Related): Related {
    const spread = product(this.tight(a), this.tight(b));
    const [exact, approximate] = DESIGNS.map((side) =>
      productOf(a.polynomials[side], b.polynomials[side]),
    );
    return exact && approximate
      ? { ...spread, polynomials: { exact, approximate } }
      : this.free(spread);
  }

  private shiftedDown(whole: Related, bits: bigint): Related {
    const dropped = this.free(exactly({ low: 0n, high: (1n << bits) - 1n }));
    const { polynomials } = sum([whole, 1n], [dropped, -1n]);
    return {
      exact: floorShift(whole.exact, bits),
      approximate: floorShift(whole.approximate, bits),
      error: outwardShift(whole.error, bits),
      polynomials: eachSide((side) => sumOf([[polynomials[side], 1n]], bits)),
    };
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
    const [exact, approximate] = DESIGNS.map((side) => {
      const found = integersOf(value.polynomials[side], this.ranges[side]);
      const both = found && overlap(found, value[side]);
      return both && both.low <= both.high ? both : value[side];
    });
    return { ...value, exact, approximate };
  }

  /** With a new variable. */
  private free({ exact, approximate, error }: Spread): Related {
    const spread = { exact, approximate, error };
    if (DESIGNS.every((side) => spread[side].low === spread[side].high))
      return { ...spread, polynomials: eachSide((side) => constantOf(spread[side].low)) };
    const index = this.ranges.exact.length;
    if (index === MOST_VARIABLES) throw new Unfollowed();
    for (const side of DESIGNS) this.ranges[side].push(spread[side]);
    return { ...spread, polynomials: eachSide(() => variableOf(index)) };
  }
}

function eachSide(of: (side: Side) => Multilinear): Related["polynomials"] {
  return { exact: of("exact"), approximate: of("approximate") };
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
  const constant = { ...exactly(point(by)), polynomials: eachSide(() => constantOf(by)) };
  return sum([value, 1n], [constant, 1n]);
}
