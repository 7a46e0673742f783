// Two nodes that apply one operation, so that pairing their operands pairs them.
import type { DatapathBuilder } from "../../../datapath/builder";
import { type Cell, isWiring, type Node } from "../../../datapath/datapath";
import type { Fingerprints } from "./fingerprints";
import type { Patterns } from "./patterns";
import type { Samples } from "./samples";
import { basesOf, rebuild, substituted } from "./wiring";

export type Pair = [exact: Node, approximate: Node];

/**
 * `combine` takes a node for each pair, as wide as the narrower of the two. Given the exact nodes it
 * computes the low bits of the exact root, and given the approximate ones those of the other.
 */
interface Likeness {
  pairs: Pair[];
  combine(operands: Node[]): Node;
}

/** Their low bits depend only on as many low bits of their operands. */
const LOW_FROM_LOW = new Set(["add", "sub", "mul", "and", "or", "xor", "not", "mux", "shl"]);
const WHOLE = new Set(["div", "mod", "shr", "eq", "less", "parity", "read"]);
/** Given one value twice, they give it back. */
const IDEMPOTENT = new Set(["mux", "and", "or"]);
const COMMUTING = new Set(["add", "mul", "and", "or", "xor", "eq"]);

export class Likenesses {
  constructor(
    private readonly builder: DatapathBuilder,
    private readonly patterns: Patterns,
    private readonly prints: Fingerprints,
    private readonly samples: Samples,
  ) {}

  /** In the low `width` bits. A node that is wiring must have just that many. */
  of(exact: Node, approximate: Node, width: number): Likeness | undefined {
    const [ours, theirs] = [this.builder.cell(exact), this.builder.cell(approximate)];
    if (!isWiring(ours) && !isWiring(theirs))
      return ours.op === theirs.op ? this.ofOperators(ours, theirs, width) : undefined;
    const widthsOf = ({ op, operands }: Cell): string | false =>
      op === "concat" && operands.map((part) => this.builder.widthOf(part)).join();
    const hasCall = (): boolean =>
      basesOf(this.builder.datapath, [approximate]).some(
        (base) => this.builder.cell(base).op === "call",
      );
    if (theirs.op === "concat" && widthsOf(ours) === widthsOf(theirs))
      return this.ofParts(exact, theirs);
    return (
      (ours.op === "slice" || theirs.op === "slice"
        ? this.ofSlices(exact, approximate, width)
        : undefined) ??
      (theirs.op === "extend" ? this.ofExtension(exact, theirs) : undefined) ??
      this.ofLanes(exact, approximate, width) ??
      (theirs.op === "concat" && hasCall() ? this.ofParts(exact, theirs) : undefined)
    );
  }

  private ofSlices(exact: Node, approximate: Node, width: number): Likeness | undefined {
    const { builder } = this;
    const [[ours, ourStart], [theirs, start]] = [exact, approximate].map((node) => {
      const { op, operands, index } = builder.cell(node);
      return op === "slice" ? [operands[0], index] : [node, 0];
    });
    const combine = ([whole]: Node[]): Node => builder.slice(whole, start, width);
    if (ourStart === start) return { pairs: [[ours, theirs]], combine };
    // A call may stand for an expression that ends in a shift, which here is a part of the slice.
    if (builder.cell(theirs).op !== "call" || theirs === approximate) return undefined;
    const moved =
      ourStart > start
        ? builder.slice(ours, ourStart - start, builder.widthOf(ours) - ourStart + start)
        : builder.concat([builder.constant(0n, start - ourStart), ours]);
    return { pairs: [[moved, theirs]], combine };
  }

  private ofExtension(
    exact: Node,
    { operands: [inner], width, signed }: Cell,
  ): Likeness | undefined {
    const { builder } = this;
    if (!this.patterns.extends(exact, builder.widthOf(inner), signed)) return undefined;
    return { pairs: [[exact, inner]], combine: ([low]) => builder.resize(low, width, signed) };
  }

  private ofParts(exact: Node, { operands }: Cell): Likeness | undefined {
    const { builder } = this;
    let start = 0;
    const pairs = operands.map((part): Pair => {
      const width = builder.widthOf(part);
      start += width;
      return [builder.slice(exact, start - width, width), part];
    });
    return { pairs, combine: (parts) => builder.concat(parts) };
  }

  /**
   * Two designs may split one multiplexer or mask into different lanes. So it is moved above the
   * wiring.
   */
  private ofLanes(exact: Node, approximate: Node, width: number): Likeness | undefined {
    const { builder } = this;
    const [ours, theirs] = [exact, approximate].map((node) => basesOf(builder.datapath, [node]));
    const own = (bases: Node[], others: Node[]): Cell[] =>
      bases.filter((base) => !others.includes(base)).map((base) => builder.cell(base));
    const first = own(ours, theirs).findLast(({ op }) => IDEMPOTENT.has(op));
    const alike = own(theirs, ours).filter(({ op }) => op === first?.op);
    const second = alike.find(({ operands }) => operands[0] === first?.operands[0]) ?? alike.at(-1);
    if (!first || !second) return undefined;
    const lifted = (root: Node, bases: Node[], { op, operands }: Cell): Node[] => {
      const lanes = bases.filter((base) => {
        const cell = builder.cell(base);
        return cell.op === op && (op !== "mux" || cell.operands[0] === operands[0]);
      });
      return operands.map((select, at) => {
        if (op === "mux" && at === 0) return select;
        const branches = new Map(lanes.map((lane) => [lane, builder.cell(lane).operands[at]]));
        return substituted(builder, root, branches, (cell) => !isWiring(cell));
      });
    };
    return this.ofOperators(
      { ...first, operands: lifted(exact, ours, first) },
      { ...second, operands: lifted(approximate, theirs, second) },
      width,
    );
  }

  private ofOperators(ours: Cell, theirs: Cell, width: number): Likeness | undefined {
    const { builder } = this;
    const { op } = ours;
    if (!LOW_FROM_LOW.has(op) && !WHOLE.has(op)) return undefined;
    if (ours.signed !== theirs.signed || ours.index !== theirs.index) return undefined;
    const isWhole = (position: number): boolean =>
      WHOLE.has(op) || (op === "shl" && position === 1);
    const others =
      COMMUTING.has(op) && this.seemSwapped(ours.operands, theirs.operands)
        ? theirs.operands.toReversed()
        : theirs.operands;
    const pairs = ours.operands.map((operand, at): Pair => [operand, others[at]]);
    if (pairs.some(([a, b], at) => isWhole(at) && builder.widthOf(a) !== builder.widthOf(b)))
      return undefined;
    return { pairs, combine: (operands) => rebuild(builder, { ...ours, width }, operands) };
  }

  private seemSwapped([a, b]: Node[], [c, d]: Node[]): boolean {
    const { prints, samples } = this;
    const kinship = (x: Node, y: Node): number =>
      Number(x === y) + Number(prints.of(x) === prints.of(y));
    const [straight, crossed] = [kinship(a, c) + kinship(b, d), kinship(a, d) + kinship(b, c)];
    if (straight > 0 || crossed > 0) return crossed > straight;
    const apart = (x: Node, y: Node): bigint => samples.distance(a, x) + samples.distance(b, y);
    return 2n * apart(d, c) < apart(c, d);
  }
}
