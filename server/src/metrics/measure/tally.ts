// Error figures from simulated patterns: all of them, a sample, or the user's own.
import type { Signal } from "../../engines/simulation/kernel";
import { Simulator } from "../../engines/simulation/simulator";
import type { Literal, XagData } from "../../netlist/xag";
import { MOST_VALUES } from "../findings";

/** The most values of |exact| that distances are kept apart for. */
export const MOST_DENOMINATORS = 1 << 18;

/** Past this many bits, squaring each distance is quicker than counting every pair of bits. */
const MOST_PAIRED_PLANES = 512;

export type Group =
  "anyWrong" | "wrong" | "distance" | "hamming" | "terms" | "lengths" | "exactMagnitude";

/** What to simulate. Plain data, so that it crosses to a worker. */
export interface Plan {
  graph: XagData;
  groups: Record<Group, Literal[]>;
  termWeights: bigint[];
  /** Whether the squares of the distances are added up. */
  squares: boolean;
  /** Whether each wrong pattern is looked at alone, which `mred` and single values need. */
  isDetailed: boolean;
}

export function rootsOf(plan: Plan): Literal[] {
  return Object.values(plan.groups).flat();
}

interface Peak {
  value: bigint;
  weight: bigint;
  pattern?: Uint8Array;
}

/** Weighted sums over the patterns seen. */
export interface Sums {
  total: bigint;
  counts: Record<"anyWrong" | "wrong" | "distance" | "terms" | "lengths", bigint[]>;
  square: bigint;
  peaks: Record<"distance" | "hamming", Peak>;
  /** The weight of each distance above 0, until there are too many. */
  values: Map<bigint, bigint>;
  /** For each |exact|, the weighted sum of the distances. */
  relative: Map<bigint, bigint>;
}

export function emptySums({ groups }: Plan): Sums {
  const zeros = (group: Group): bigint[] => groups[group].map(() => 0n);
  const counts = {
    anyWrong: zeros("anyWrong"),
    wrong: zeros("wrong"),
    distance: zeros("distance"),
    terms: zeros("terms"),
    lengths: zeros("lengths"),
  };
  const peaks = { distance: { value: 0n, weight: 0n }, hamming: { value: 0n, weight: 0n } };
  return { total: 0n, counts, square: 0n, peaks, values: new Map(), relative: new Map() };
}

function addTo(map: Map<bigint, bigint>, key: bigint, amount: bigint): void {
  map.set(key, (map.get(key) ?? 0n) + amount);
}

function raise(peak: Peak, other: Peak): void {
  if (other.value === peak.value) peak.weight += other.weight;
  else if (other.value > peak.value) Object.assign(peak, other);
}

export function addSums(sums: Sums, more: Sums): Sums {
  sums.total += more.total;
  sums.square += more.square;
  for (const group of Object.keys(sums.counts) as (keyof Sums["counts"])[]) {
    more.counts[group].forEach((count, index) => (sums.counts[group][index] += count));
  }
  for (const group of ["distance", "hamming"] as const) raise(sums.peaks[group], more.peaks[group]);
  for (const map of ["values", "relative"] as const)
    for (const [key, amount] of more[map]) addTo(sums[map], key, amount);
  return sums;
}

/** Simulates blocks of patterns and adds them up. Patterns of a block may differ in weight. */
export class Tally {
  readonly block: Simulator;
  sums: Sums;
  private readonly signals: Record<Group, Signal[]>;
  /** The weights of a block's patterns, and their bit planes; absent while all are 1. */
  private weighing?: { weights: bigint[]; planes: Signal[]; total: bigint };

  /** `weightBits` is the length of the largest weight that `setWeights` will get. */
  constructor(
    private readonly plan: Plan,
    patterns: number,
    weightBits = 0,
  ) {
    this.block = new Simulator(plan.graph, rootsOf(plan), patterns, undefined, weightBits + 1);
    const signals = [...this.block.signals];
    const entries = Object.entries(plan.groups).map(([group, literals]) => [
      group,
      signals.splice(0, literals.length),
    ]);
    this.signals = Object.fromEntries(entries) as Record<Group, Signal[]>;
    this.sums = emptySums(plan);
  }

  setWeights(weights: bigint[]): void {
    const { kernel, spareRows } = this.block;
    const planes = spareRows.slice(1);
    planes.forEach((row, bit) =>
      weights.forEach((weight, pattern) =>
        kernel.setBit(row, pattern, Number((weight >> BigInt(bit)) & 1n)),
      ),
    );
    this.weighing = { weights, planes, total: weights.reduce((sum, weight) => sum + weight, 0n) };
  }

  /** Runs the block's inputs, and adds them with their weights times `factor`. */
  add(factor = 1n): void {
    const { block, signals, sums } = this;
    block.run();
    sums.total += factor * (this.weighing?.total ?? BigInt(block.patternCount));
    if (this.firstIn(signals.anyWrong[0], 0) < 0) return;
    for (const group of Object.keys(sums.counts) as (keyof Sums["counts"])[]) {
      signals[group].forEach((signal, index) => {
        if (this.firstIn(signal, 0) >= 0)
          sums.counts[group][index] += factor * this.weigh(signal, signal);
      });
    }
    if (this.plan.squares) sums.square += factor * this.weighSquare();
    for (const group of ["distance", "hamming"] as const)
      this.raisePeak(sums.peaks[group], signals[group], factor);
    if (this.plan.isDetailed) this.addEachPattern(factor);
  }

  private firstIn(signal: Signal, from: number): number {
    return this.block.kernel.call.nextSet(signal, from, this.block.rowBytes);
  }

  private weigh(a: Signal, b: Signal): bigint {
    const { block, weighing } = this;
    const count = block.count(a, b);
    if (!weighing || count === 0) return BigInt(count);
    const [both] = block.spareRows;
    block.kernel.call.combine(both, 0, a, b, block.rowBytes);
    return weighing.planes.reduceRight(
      (sum, plane) => sum * 2n + BigInt(block.count(both, plane)),
      0n,
    );
  }

  private weighSquare(): bigint {
    const planes = this.signals.distance;
    const live = [...planes.keys()].filter((bit) => this.firstIn(planes[bit], 0) >= 0);
    let square = 0n;
    if (live.length > MOST_PAIRED_PLANES) {
      for (let at = 0; at < this.block.patternCount; at++)
        square += this.block.numberAt(planes, at) ** 2n * (this.weighing?.weights[at] ?? 1n);
      return square;
    }
    for (const i of live) {
      for (const j of live) {
        const weight = j <= i ? this.weigh(planes[i], planes[j]) : 0n;
        if (weight !== 0n) square += weight << BigInt(i + j + Number(j < i));
      }
    }
    return square;
  }

  private raisePeak(peak: Peak, planes: Signal[], factor: bigint): void {
    const { block } = this;
    const at = block.largestAt(planes);
    const value = block.numberAt(planes, at);
    if (value === 0n || value < peak.value) return;
    const pattern = value > peak.value ? block.inputsAt(at, this.plan.graph.inputCount) : undefined;
    raise(peak, { value, weight: factor * this.weigh(block.scratch, block.scratch), pattern });
  }

  private addEachPattern(factor: bigint): void {
    const { block, signals, sums } = this;
    for (
      let at = this.firstIn(signals.anyWrong[0], 0);
      at >= 0;
      at = this.firstIn(signals.anyWrong[0], at + 1)
    ) {
      const distance = block.numberAt(signals.distance, at);
      const weight = this.weighing ? factor * this.weighing.weights[at] : factor;
      if (distance === 0n || weight === 0n) continue;
      if (sums.values.size <= MOST_VALUES) addTo(sums.values, distance, weight);
      const isRelative =
        signals.exactMagnitude.length > 0 && sums.relative.size <= MOST_DENOMINATORS;
      if (isRelative)
        addTo(sums.relative, block.numberAt(signals.exactMagnitude, at) || 1n, distance * weight);
    }
  }
}
