// The curve of a sum: one heap of bits without its lightest ones, and a constant in their place.
import {
  holds,
  type Interval,
  minus,
  overlap,
  plus,
  point,
  scaled,
  ZERO,
} from "../../datapath/interval";
import { bitLength, resize } from "../../netlist/bit-vectors";
import type { Literal } from "../../netlist/xag";
import type { Operator } from "../operator";
import { type Choice, once } from "./choices";
import { type Exception, exceptionOf, lemmaWith, withException } from "./exception";
import { AREAS, heapArea, sumOfHeap } from "./heap";
import { InwardProducts } from "./inward";
import { Listing } from "./listing";
import type { Local } from "./local";
import { operatorOf } from "./operator-of";
import type { LayoutName } from "./partial-products";
import { type Group, groupsOf, type Part } from "./parts";
import {
  type Curve,
  type Demand,
  ladderOf,
  netArea,
  offsetsInto,
  type Point,
  roundest,
  type Shape,
  unreadBitsOf,
  wordFor,
} from "./points";
import { type Selection, Sharing } from "./sharing";
import { isSquare, type Sum } from "./sum";

/** Later ones keep a shape more easily: Booth's rows and promoted bits can pass the product's ends. */
const STYLES: LayoutName[][] = [
  ["plain", "promoted", "booth", "swappedBooth"],
  ["plain", "promoted"],
  ["plain"],
];
/** Shares of the allowed width that are tried in turn, where a shape is not met with all of it. */
const SHARES = [1, 0.92, 0.84, 0.75, 0.66, 0.58, 0.5, 0.4, 0.25, 0.1, 0];
/** Eighths of a power of two. */
const RUNGS = [8n, 10n, 12n, 14n];
/** The mean error may be this share of the interval's width from 0. */
const BIAS_SHARE = 32n;

/** The figures of a selection, without an offset. */
interface Heap {
  selection: Selection;
  lost: Interval;
  /** The lowest column with a bit, leaving out an operand that only passes through. */
  floor: number;
}

export class SumCurve implements Curve {
  readonly key: string;
  readonly kind: string;
  readonly operands: Curve["operands"];
  readonly width: number;
  readonly range: Interval;
  readonly inward?: Interval[];
  readonly exception?: Exception;
  private readonly inwardProducts?: InwardProducts;
  private readonly groups: Group[];
  /** An operand that may keep its low bits for nothing, since they are alone in their columns. */
  private readonly passer?: Group;
  private readonly sharings = new Map<string, Sharing>();
  private readonly known = new Map<string, Point>();

  constructor(
    readonly local: Local,
    readonly sum: Sum,
    readonly exactArea: number,
  ) {
    ({ key: this.key, operands: this.operands } = local);
    this.width = local.datapath.cells[local.root].width;
    this.groups = groupsOf(local, sum, this.width);
    this.kind = kindOf(sum, this.groups);
    this.range = this.groups
      .map(({ table, factor, parts }) => scaled(table.range, factor * BigInt(parts.length)))
      .reduce(plus, point(sum.constant));
    this.inwardProducts = InwardProducts.of(this);
    this.inward = this.inwardProducts?.ranges;
    this.exception = exceptionOf(sum);
    if (this.groups.length > 1)
      this.passer = this.groups.find(
        ({ table: { choices }, parts }) =>
          parts.length === 1 && !choices[0].layout && choices[0].heights.every((one) => one <= 1),
      );
  }

  points(shape: Shape = {}): Point[] {
    const errors = new Set([0n]);
    const most = Math.min(bitLength(this.range.high - this.range.low), this.width - 1);
    for (let bits = 0; bits < most; bits++)
      for (const rung of RUNGS) errors.add((rung << BigInt(bits)) >> 3n);
    return ladderOf(
      [...errors].flatMap((high) => this.within({ ...shape, error: { low: -high, high } }) ?? []),
    );
  }

  within(demand: Demand): Point | undefined {
    if (demand.isInward && this.inwardProducts) return this.inwardProducts.within(demand);
    const most = Number(demand.error.high - demand.error.low);
    const found: Point[] = [];
    /** Says whether the heap can meet the demand. */
    const tryWith = (heap: Heap | undefined): boolean => {
      const made = heap && this.pointOf(heap, demand);
      if (made) found.push(made);
      return made !== undefined;
    };
    for (let style = 0; style < (this.sum.products.length > 0 ? STYLES.length : 1); style++) {
      let isFree = !demand.range;
      for (const passes of this.passer ? [false, true] : [false]) {
        const share = SHARES.find((one) => tryWith(this.heapOf(style, 0, passes, most * one)));
        isFree &&= share === 1;
        const width = most * (share ?? 1);
        const lowest = this.heapOf(style, 0, passes, width)?.floor ?? Infinity;
        for (let floor = lowest; floor < this.width; floor++) {
          const heap = this.heapOf(style, floor, passes, width);
          if (!heap) break;
          tryWith(heap);
          // With less error there is room for an offset that has no low bits.
          for (const room of [0.25, 0.5, 1])
            tryWith(this.heapOf(style, floor, passes, width - room * 2 ** floor));
        }
      }
      if (isFree) break;
    }
    const score = (one: Point): number => netArea(one, demand.prices);
    const widthOf = ({ lemma: { error } }: Point): number => Number(error.high - error.low);
    return found.sort((a, b) => score(a) - score(b) || widthOf(a) - widthOf(b))[0];
  }

  private heapOf(style: number, floor: number, passes: boolean, most: number): Heap | undefined {
    const { groups, passer } = this;
    const key = `${style} ${floor} ${passes}`;
    const allows = (group: Group, choice: Choice): boolean =>
      passes && group === passer
        ? choice.cut === 0
        : choice.floor + group.shift >= floor && STYLES[style].includes(choice.layout ?? "plain");
    if (!this.sharings.has(key)) this.sharings.set(key, new Sharing(groups, allows));
    const selection = this.sharings.get(key)?.select(most);
    if (!selection) return undefined;
    let lowest = this.width;
    groups.forEach((group, at) => {
      if (passes && group === passer) return;
      for (const choice of selection[at].keys())
        lowest = Math.min(lowest, choice.floor + group.shift);
    });
    return { selection, lost: this.total(selection, ({ lost }) => lost), floor: lowest };
  }

  private total(selection: Selection, of: (choice: Choice) => Interval): Interval {
    let total = ZERO;
    this.groups.forEach(({ factor }, at) => {
      for (const [choice, count] of selection[at])
        total = plus(total, scaled(of(choice), factor * BigInt(count)));
    });
    return total;
  }

  /** Chooses the heap's constant, if one meets the demand. */
  private pointOf({ selection, lost, floor }: Heap, demand: Demand): Point | undefined {
    const own = point(this.sum.constant);
    const total = (of: (choice: Choice) => Interval): Interval => this.total(selection, of);
    const restAt = (of: "lostAtZero" | "meanLost"): Interval =>
      plus(
        own,
        total((choice) => point(choice[of])),
      );
    /** The site minus the bits that are kept. */
    const rest = plus(own, lost);
    const span = total((choice) => choice.span);
    let kept = overlap(minus(this.range, rest), span);
    let allowed = offsetsInto(demand.error, scaled(rest, -1n));
    let aim = (allowed.low + allowed.high) >> 1n;
    if (demand.keepsZero) allowed = overlap(allowed, restAt("lostAtZero"));
    else if (demand.isUnbiased) {
      aim = restAt("meanLost").low;
      const play = (lost.high - lost.low) / BIAS_SHARE + 1n;
      allowed = overlap(allowed, { low: aim - play, high: aim + play });
    }
    if (allowed.low > allowed.high) return undefined;
    const { isFast = false } = demand;
    if (demand.range) {
      const isLoose = holds(offsetsInto(demand.range, kept), allowed);
      const closer = isLoose ? kept : total((choice) => choice.range());
      kept = overlap(kept, closer);
      allowed = overlap(allowed, offsetsInto(demand.range, kept));
    }
    const constant = roundest(allowed, aim, floor);
    if (constant === undefined) return undefined;
    const name = selection.map((one) =>
      [...one].map(([{ layout, cut }, count]) => [layout, cut, count]).join(),
    );
    const exception = demand.excepts ? this.exception : undefined;
    const key = `${constant} ${isFast} ${!exception} ${kept.low} ${kept.high} ${name.join(";")}`;
    const made =
      this.known.get(key) ??
      this.describe(selection, constant, rest, kept, span, isFast, exception);
    this.known.set(key, made);
    return made;
  }

  private describe(
    selection: Selection,
    constant: bigint,
    rest: Interval,
    kept: Interval,
    span: Interval,
    isFast: boolean,
    exception?: Exception,
  ): Point {
    const approximate = plus(kept, point(constant));
    const usual = {
      error: minus(point(constant), rest),
      ranges: { exact: this.range, approximate },
    };
    const lemma = exception ? lemmaWith(exception, usual) : usual;
    const { width: needed, signed } = wordFor(approximate);
    const width = Math.min(this.width, needed);
    const heights = new Int32Array(width);
    const picks: [Part, Choice][] = [];
    const read = new Set<Literal>();
    let area = 0;
    this.groups.forEach(({ shift, parts }, at) => {
      let next = 0;
      for (const [choice, count] of selection[at]) {
        area += count * choice.area;
        for (let column = choice.floor; column < choice.heights.length; column++)
          heights[column + shift] += count * choice.heights[column];
        for (const part of parts.slice(next, (next += count))) {
          picks.push([part, choice]);
          for (const position of choice.support()) read.add(part.inputs[position]);
        }
      }
    });
    const lowest = heights.findIndex(
      (height, column) => height > 0 || ((constant >> BigInt(column)) & 1n) === 1n,
    );
    if (exception) {
      area += (exception.literals.length + width - Math.max(lowest, 0)) * AREAS.and;
      for (const literal of exception.literals) read.add(literal & ~1);
    }
    const build = (): Operator => {
      const listing = new Listing(this.local.inputCount, isFast);
      const bits = picks.flatMap(([part, choice]) => part.build(listing, choice));
      // The last check may not see that a sum so near its ends fits, and then cannot extend it.
      const own = exception ? this.width : width;
      const total = resize(sumOfHeap(listing, bits, constant, own), this.width, signed);
      const outputs = exception ? withException(listing, exception, total) : total;
      return operatorOf(this, listing, outputs, lemma);
    };
    return {
      area: area + heapArea(heights, constant + span.low, width, isFast),
      lemma,
      constantBits: lowest < 0 ? this.width : lowest,
      unreadBits: unreadBitsOf(this.local.bits, read),
      operator: once(build),
    };
  }
}

function kindOf({ products, weights }: Sum, groups: Group[]): string {
  const count = groups.reduce((sum, { parts }) => sum + parts.length, 0);
  if (products.length > 1) return "sum_of_products";
  if (products[0]?.other) return "blend";
  if (products.length === 1)
    return count > 1 ? "multiply_add" : isSquare(products[0]) ? "square" : "product";
  if (count > 1) return "sum";
  const isScaled = groups.some(({ table }) => table.choices.length > weights.size + 1);
  return isScaled ? "multiple" : "value";
}
