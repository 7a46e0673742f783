// The curve of a + b and of a − b, where a multiplexer chooses between the two. Synthesis builds them
// as one adder, but only while both are written as sums of the same bits. So they share each point,
// and its operators are plain sums without their low bits.
import { type Node, sourcesOf } from "../../datapath/datapath";
import type { Design } from "../../datapath/design";
import type { Site } from "../../datapath/expression";
import { holds, hull, type Interval, minus, plus, point, windowOf } from "../../datapath/interval";
import { adderUnder, twinsOf } from "../../datapath/synthesis/twins";
import { constantVector, resize } from "../../netlist/bit-vectors";
import type { Operator } from "../operator";
import { once } from "./choices";
import { Listing } from "./listing";
import { type Local, plainOf } from "./local";
import { operatorOf } from "./operator-of";
import {
  type Curve,
  type Demand,
  ladderOf,
  netArea,
  type Point,
  type Shape,
  wordFor,
} from "./points";

/** In µm², for each of the two: half of a full adder and of the gate that inverts its operand. */
const BIT_AREA = 9.5;

const addersByDesign = new WeakMap<Design, Set<Node>>();

/** Whether a site is one sum or difference of two variables, and has a twin. `design` has its marks. */
export function hasTwin(design: Design, { root, leaves }: Site, { operands }: Local): boolean {
  if (leaves.length !== 2 || leaves.some((leaf, at) => leaf !== root.operands[at])) return false;
  if (!/^[+-]$/.test(root.operator ?? "") || operands.some((one) => one.constant !== undefined))
    return false;
  const { design: plain, nodeOf } = plainOf(design);
  const { cells } = plain.datapath;
  let adders = addersByDesign.get(design);
  if (!adders) {
    const readers = new Int32Array(cells.length);
    for (const { node } of plain.outputs) readers[node]++;
    for (const cell of cells)
      for (const source of sourcesOf(plain.datapath, cell)) readers[source]++;
    const twins = [...twinsOf(cells, [...cells.keys()], readers).values()];
    adders = new Set(twins.flatMap(({ whenOne, whenZero }) => [whenOne[0], whenZero[0]]));
    addersByDesign.set(design, adders);
  }
  const node = nodeOf(root.node);
  return node !== undefined && adders.has(adderUnder(cells, node)?.[0] ?? -1);
}

/** The same for both of two twins. */
export function twinKeyOf({ operands, datapath, root }: Local): string {
  return JSON.stringify([datapath.cells[root].width, operands]);
}

export class TwinCurve implements Curve {
  readonly kind = "sum";
  readonly isPlain = true;
  readonly key: string;
  readonly operands: Curve["operands"];
  readonly width: number;
  /** It holds both the sum and the difference. */
  readonly range: Interval;
  readonly exactArea: number;
  /** Each with its error where both operands are 0, at its largest. */
  private readonly all: [Point, bigint][] = [];
  /** Of the adder. */
  private readonly bits: number;

  /** `local` is that of either. */
  constructor(readonly local: Local) {
    [this.key, this.operands] = [twinKeyOf(local), local.operands];
    this.width = local.datapath.cells[local.root].width;
    const [a, b] = this.operands.map(({ width, signed }) => windowOf(width, signed));
    this.range = hull(plus(a, b), minus(a, b));
    this.bits = Math.min(this.width, wordFor(this.range).width);
    this.exactArea = this.bits * BIT_AREA;
    const [first, second] = this.operands.map(({ width }) => Math.min(width, this.bits));
    for (let cut = 0; cut < first; cut++) {
      const most = (1n << BigInt(cut)) - 1n;
      // The sum loses up to twice `most`, and the difference up to `most` either way.
      if (cut > 0 && cut < second) {
        this.offer(cut, true, most, { low: -most, high: most });
        this.offer(cut, true, 0n, { low: -2n * most, high: most });
      }
      const middle = (most + 1n) / 2n;
      const lost = plus({ low: 0n, high: most }, hull(b, minus(point(0n), b)));
      for (const low of new Set([middle, 0n])) this.offer(cut, false, low, minus(point(low), lost));
    }
  }

  points(shape: Shape = {}): Point[] {
    return ladderOf(this.shaped(shape));
  }

  within(demand: Demand): Point | undefined {
    return this.shaped(demand)
      .filter(({ lemma }) => holds(demand.error, lemma.error))
      .sort((a, b) => netArea(a, demand.prices) - netArea(b, demand.prices))[0];
  }

  /** Each stays in the range of the exact one, which is all that a shape's range can ask. */
  private shaped({ keepsZero, isUnbiased, range = this.range }: Shape): Point[] {
    const isCentred = ({ low, high }: Interval): boolean => (low + high) ** 2n <= 1n;
    return this.all
      .filter(([, atZero]) => !keepsZero || atZero === 0n)
      .map(([one]) => one)
      .filter(({ lemma }) => holds(range, this.range) && (!isUnbiased || isCentred(lemma.error)));
  }

  /** `low` fills the bits that are cut, but for those of a difference, which are 0. */
  private offer(cut: number, readsBoth: boolean, low: bigint, error: Interval): void {
    const { operands, bits, width, range } = this;
    const lemma = { error, ranges: { exact: range, approximate: range } };
    const area = readsBoth ? (bits - cut) * BIT_AREA : 0;
    const operatorFor = (op: "+" | "-"): Operator => {
      const listing = new Listing(this.local.inputCount);
      const inputs = listing.graph.inputs();
      const [a, b] = operands.map((one) =>
        resize(inputs.splice(0, one.width), bits, one.signed).slice(cut),
      );
      const high = readsBoth ? listing.plainSum("total", op, a, b) : a;
      const filling = constantVector(readsBoth && op === "-" ? 0n : low, cut);
      const outputs = resize([...filling, ...high], width, range.low < 0n);
      return { ...operatorOf(this, listing, outputs, lemma), area };
    };
    const [sum, difference] = [once(() => operatorFor("+")), once(() => operatorFor("-"))];
    const made: Point = {
      area,
      lemma,
      // Low bits that all follow the select cost one flip-flop at most.
      constantBits: low === 0n ? cut : cut - 1,
      unreadBits: [cut, readsBoth ? cut : operands[1].width],
      operator: (site) => (readsBoth && site?.root.operator === "-" ? difference() : sum()),
    };
    this.all.push([made, low]);
  }
}
