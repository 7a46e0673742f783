// The curve of a site that is no sum: a list of circuits, each with its error measured.
import { holds, overlap, plus, point, windowOf, type Interval } from "../../datapath/interval";
import { constantVector, numberFromBits, type Vector } from "../../netlist/bit-vectors";
import { evaluate, FALSE, supportOf, TRUE, Xag } from "../../netlist/xag";
import type { Lemma } from "../../proof/design/lemma";
import { once } from "./choices";
import type { Listing } from "./listing";
import { type Local, lowerLocal } from "./local";
import { areaOfLogic, operatorOf } from "./operator-of";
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
} from "./points";

export interface Circuit {
  listing: Listing;
  /** Its lowest bits may be 0. An offset then takes their place. */
  outputs: Vector;
  lemma: Lemma;
}

interface Priced extends Circuit {
  area: number;
  zeros: number;
  unreadBits: number[];
  /** Where every input is 0. */
  errorAtZero: bigint;
  /** By their offsets. */
  points: Map<bigint, Point>;
}

export class ListedCurve implements Curve {
  readonly key: string;
  readonly operands: Curve["operands"];
  readonly width: number;
  /** By whether they are fast. */
  private readonly lists = new Map<boolean, Priced[]>();

  /** `list` is slow, and only called once something is asked. */
  constructor(
    readonly local: Local,
    readonly kind: string,
    readonly exactArea: number,
    private readonly list: (isFast: boolean) => Circuit[],
  ) {
    ({ key: this.key, operands: this.operands } = local);
    this.width = local.datapath.cells[local.root].width;
  }

  get range(): Interval {
    const ranges = this.circuits({}).find(({ lemma }) => lemma.ranges)?.lemma.ranges;
    return ranges?.exact ?? windowOf(this.width, this.local.signed);
  }

  points(shape: Shape = {}): Point[] {
    return ladderOf(
      this.circuits(shape).flatMap((circuit) => {
        const { low, high } = circuit.lemma.error;
        const half = (high - low + 1n) / 2n;
        const pointAt = (most: bigint): Point | undefined =>
          this.pointOf(circuit, { ...shape, error: { low: -most, high: most } });
        return pointAt(half) ?? pointAt(high - low) ?? [];
      }),
    );
  }

  within(demand: Demand): Point | undefined {
    const found = this.circuits(demand).flatMap((circuit) => this.pointOf(circuit, demand) ?? []);
    return found.sort((a, b) => netArea(a, demand.prices) - netArea(b, demand.prices))[0];
  }

  private circuits({ isFast = false }: Shape): Priced[] {
    const circuits = this.lists.get(isFast) ?? this.priced(this.list(isFast));
    this.lists.set(isFast, circuits);
    return circuits;
  }

  private priced(circuits: Circuit[]): Priced[] {
    const { local } = this;
    const graph = new Xag(local.inputCount);
    const zero = new Uint8Array(local.inputCount);
    const exact = numberFromBits(evaluate(graph, zero, lowerLocal(graph, local)));
    return circuits.map((circuit) => {
      const { listing, outputs } = circuit;
      const read = new Set(supportOf(listing.graph, outputs).map((at) => graph.input(at)));
      const lowest = outputs.findIndex((bit) => bit !== FALSE);
      return {
        ...circuit,
        area: areaOfLogic(listing.graph, outputs),
        zeros: lowest < 0 ? this.width : lowest,
        unreadBits: unreadBitsOf(local.bits, read),
        errorAtZero: numberFromBits(evaluate(listing.graph, zero, outputs)) - exact,
        points: new Map(),
      };
    });
  }

  private pointOf(circuit: Priced, demand: Demand): Point | undefined {
    const { error, ranges } = circuit.lemma;
    let allowed = overlap(offsetsInto(demand.error, error), {
      low: 0n,
      high: (1n << BigInt(circuit.zeros)) - 1n,
    });
    if (demand.range) {
      if (!ranges || !holds(this.range, ranges.exact)) return undefined;
      allowed = overlap(allowed, offsetsInto(demand.range, ranges.approximate));
    }
    if (demand.keepsZero) allowed = overlap(allowed, point(-circuit.errorAtZero));
    const centred = -((error.low + error.high) >> 1n);
    const offset = roundest(allowed, centred, demand.isUnbiased ? 0 : circuit.zeros);
    if (offset === undefined) return undefined;
    const made = circuit.points.get(offset) ?? this.describe(circuit, offset);
    circuit.points.set(offset, made);
    return made;
  }

  private describe(
    { listing, outputs, lemma: { error, ranges }, area, zeros, unreadBits }: Priced,
    offset: bigint,
  ): Point {
    const lemma = {
      error: plus(error, point(offset)),
      ranges: ranges && { ...ranges, approximate: plus(ranges.approximate, point(offset)) },
    };
    const low = constantVector(offset, zeros);
    return {
      area,
      lemma,
      constantBits: low.includes(TRUE) ? low.indexOf(TRUE) : zeros,
      unreadBits,
      operator: once(() => operatorOf(this, listing, [...low, ...outputs.slice(zeros)], lemma)),
    };
  }
}
