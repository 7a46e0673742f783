// Products that only err towards 0. With one, a + (b − a)·t still lies between a and b, so it cannot
// leave its word and needs no clamp.
import { hull, type Interval, times, ZERO } from "../../datapath/interval";
import { lowerCone } from "../../datapath/lower";
import { bitLength, resize, type Vector } from "../../netlist/bit-vectors";
import { coneOf, FALSE, type Literal, supportOf, TRUE, Xag } from "../../netlist/xag";
import { factorsOf } from "../../proof/design/lemmas/by-signs";
import { firstIndex } from "../../runtime/bisect";
import { once } from "./choices";
import { AREAS, heapArea, type HeapBit, sumOfHeap } from "./heap";
import { Listing, repeated, xor } from "./listing";
import { type Integer, type Local, numberOf } from "./local";
import { operatorOf } from "./operator-of";
import { arrayOf } from "./partial-products";
import { type Curve, type Demand, netArea, type Point, unreadBitsOf } from "./points";
import { rangeOfInteger } from "./sum";

/** The absolute value of a factor is its `size` plus its `sign`. */
interface Factor {
  size: Vector;
  sign: Literal;
}

interface Layout {
  listing: Listing;
  /** In the order in which they are left out. `signs` has a bit for each factor that must be negative. */
  bits: (HeapBit & { signs: number })[];
  isNegative: Literal;
}

/**
 * The absolute values are multiplied without their lightest bits, and the result takes the product's
 * sign. Every bit that is left out only makes it smaller.
 */
export class InwardProducts {
  /** Of the two factors. */
  readonly ranges: Interval[];
  private readonly layout = once(() => this.layoutIn(new Listing(this.curve.local.inputCount)));
  private readonly known = new Map<string, Point>();

  private constructor(
    private readonly curve: Curve,
    private readonly factors: Integer[],
  ) {
    this.ranges = factors.map(rangeOfInteger);
  }

  /** Undefined unless the site is one product, whose bits lack at most its sign. */
  static of(curve: Curve): InwardProducts | undefined {
    const factors = integersOf(curve.local);
    if (!factors) return undefined;
    const { low, high } = factors.map(rangeOfInteger).reduce(times);
    const fits = [-low, high].every((end) => bitLength(end < 0n ? 0n : end) <= curve.width);
    return fits ? new InwardProducts(curve, factors) : undefined;
  }

  within(demand: Demand): Point | undefined {
    const { bits } = this.layout();
    const fits = (cut: number): boolean => {
      const { low, high } = this.errorOf(cut);
      return demand.error.low <= low && high <= demand.error.high;
    };
    const most = firstIndex(bits.length + 1, (cut) => !fits(cut)) - 1;
    if (most < 0) return undefined;
    const [isFast, floor] = [demand.isFast ?? false, bits[most]?.column];
    const whole = bits.findIndex(({ column }) => column === floor);
    return [most, Math.max(whole, 0)]
      .map((cut) => this.pointAt(cut, isFast))
      .reduce((a, b) => (netArea(b, demand.prices) < netArea(a, demand.prices) ? b : a));
  }

  private layoutIn(listing: Listing): Layout {
    listing.note("A negative factor is inverted, and its sign is the 1 that negating adds.");
    const [left, right] = this.factors.map(({ bits, signed }): Factor => {
      if (!signed) return { size: bits, sign: FALSE };
      const [low, sign] = [bits.slice(0, -1), bits[bits.length - 1]];
      return { size: listing.define("size", xor(low, repeated(sign, low.length))), sign };
    });
    const [isNegative] = listing.define("negative", xor([left.sign], [right.sign]));
    const [ours, theirs] = [left, right].map(({ size, sign }) =>
      [size, [sign]].map((bits): Integer => ({ bits, signed: false })),
    );
    const all = ours.flatMap((a, isLeftOne) =>
      theirs.flatMap((b, isRightOne) =>
        arrayOf(listing, { left: a, right: b }).map((bit) => ({
          ...bit,
          signs: isLeftOne + 2 * isRightOne,
        })),
      ),
    );
    // Within a column, the bits of the lowest rows go last, so that the left factor loses whole bits.
    const bits = all
      .filter(({ literal }) => literal !== FALSE)
      .sort((a, b) => a.column - b.column || b.signs - a.signs || b.rowEnd - a.rowEnd);
    return { listing, bits, isNegative };
  }

  private errorOf(cut: number): Interval {
    const lost = this.layout().bits.slice(0, cut);
    const [left, right] = this.ranges.map(({ low, high }) =>
      [0, 1].filter((sign) => (sign ? low < 0n : high >= 0n)),
    );
    const errorFor = (a: number, b: number): Interval => {
      const most = lost
        .filter(({ signs }) => (signs & ~(a + 2 * b)) === 0)
        .reduce((sum, { column }) => sum + (1n << BigInt(column)), 0n);
      return a === b ? { low: -most, high: 0n } : { low: 0n, high: most };
    };
    return left.flatMap((a) => right.map((b) => errorFor(a, b))).reduce(hull);
  }

  private pointAt(cut: number, isFast: boolean): Point {
    const key = `${cut} ${isFast}`;
    const point = this.known.get(key) ?? this.describe(cut, isFast);
    this.known.set(key, point);
    return point;
  }

  private describe(cut: number, isFast: boolean): Point {
    const { curve, ranges: inward } = this;
    const { listing, bits, isNegative } = this.layout();
    const { graph } = listing;
    const kept = bits.slice(cut);
    const exact = inward.reduce(times);
    const approximate = hull(exact, ZERO);
    const lemma = { error: this.errorOf(cut), ranges: { exact, approximate }, inward };
    const floor = kept[0]?.column ?? curve.width;
    const top = bitLength(-exact.low > exact.high ? -exact.low : exact.high);
    const width = Math.min(curve.width, top + Number(isNegative !== FALSE));

    const heights = new Int32Array(width);
    for (const { column } of kept) heights[column]++;
    const literals = kept.map(({ literal }) => literal);
    const sizes = coneOf(graph, literals).filter((isIn, node) => isIn && graph.isXor[node]).length;
    const signing = isNegative === FALSE ? 0 : Math.max(width - floor, 0);
    const area =
      kept.reduce((sum, bit) => sum + bit.area, 0) +
      heapArea(heights, 0n, width, isFast) +
      (sizes + signing) * AREAS.xor +
      signing * AREAS.halfAdder;
    const read = supportOf(graph, [...literals, isNegative]).map((at) => graph.input(at));
    return {
      area,
      lemma,
      constantBits: Math.min(floor, curve.width),
      unreadBits: unreadBitsOf(curve.local.bits, new Set(read)),
      operator: once(() => {
        const own = this.layoutIn(new Listing(curve.local.inputCount, isFast));
        const total = signedTotal(own, cut, Math.min(top, width));
        const outputs = resize(total, curve.width, true);
        return operatorOf(curve, own.listing, outputs, lemma);
      }),
    };
  }
}

/** With a sign on top of `width` bits. −x is x inverted, plus 1, and its low zeros stay as they are. */
function signedTotal({ listing, bits, isNegative }: Layout, cut: number, width: number): Vector {
  const total = [...sumOfHeap(listing, bits.slice(cut), 0n, width), FALSE];
  if (isNegative === FALSE) return total;
  const floor = Math.min(bits[cut]?.column ?? width, width);
  const high = total.slice(floor);
  listing.note("The result takes the product's sign.");
  const inverted = listing.define("inverted", xor(high, repeated(isNegative, high.length)));
  const signed = listing.add("signed_total", inverted, repeated(FALSE, high.length), isNegative);
  return [...total.slice(0, floor), ...signed.slice(0, -1)];
}

/** The factors, each read as signed at its full width, if they are only wired from the leaves. */
function integersOf({ datapath, root, leafOf, bits, inputCount }: Local): Integer[] | undefined {
  const nodes = factorsOf({ datapath, exact: root });
  const graph = new Xag(inputCount);
  const vectors = lowerCone(graph, datapath, nodes, (node) => bits[leafOf.get(node) ?? -1]);
  const factors = nodes.map((node) => numberOf(vectors.get(node) as Vector, true));
  const isProduct = nodes.length === 2 && nodes[0] !== nodes[1] && graph.gateCount === 0;
  const hasSizes = factors.every(({ bits: own, signed }) => own.length > Number(signed));
  return isProduct && hasSizes && factors.some((one) => one.bits.some((bit) => bit > TRUE))
    ? factors
    : undefined;
}
