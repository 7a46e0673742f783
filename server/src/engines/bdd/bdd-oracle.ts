import type { Literal, XagData } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { GivesWay, type InputWeights, type Oracle } from "../oracle";
import { Bdd, type Edge } from "./bdd";
import { sift } from "./sift";

export interface BddOptions {
  order: number[];
  /** The most nodes, at 32 bytes each. */
  limit: number;
  /** Whether to sift when the diagram grows. */
  sifts: boolean;
}

/** Operations recurse over the variables. */
const MOST_VARIABLES = 2000;
const FIRST_COLLECTION = 100_000;
const FIRST_SIFT = 250_000;
const MOST_REMEMBERED = 4_000_000;

/** The BDDs of a graph's literals, built on demand. It throws `GivesWay` at its limits. */
export class BddOracle implements Oracle {
  readonly bdd: Bdd;
  private readonly edges = new Map<number, Edge>([[0, 0]]);
  private readonly weights = new Map<number, bigint>();
  private readonly pairWeights = new Map<Edge, Map<Edge, bigint>>();
  private remembered = 0;
  private collectAt = FIRST_COLLECTION;
  private siftAt = FIRST_SIFT;

  constructor(
    private readonly graph: XagData,
    private readonly inputs: InputWeights,
    private readonly options: BddOptions,
    job: Job,
  ) {
    if (graph.inputCount > MOST_VARIABLES) throw new GivesWay();
    this.bdd = new Bdd(options.order, options.limit, job);
  }

  /** Builds these literals. The nodes on the way to them are dropped after their last reader. */
  prepare(literals: Literal[]): void {
    const { graph, edges, bdd } = this;
    const readers = new Int32Array(graph.size);
    for (const literal of literals) readers[literal >> 1] = graph.size;
    for (let node = graph.size - 1; node > graph.inputCount; node--) {
      if (readers[node] === 0 || edges.has(node)) continue;
      readers[graph.left[node] >> 1]++;
      readers[graph.right[node] >> 1]++;
    }
    const passing = new Set<number>();
    try {
      for (let node = 1; node < graph.size; node++) {
        if (readers[node] === 0 || edges.has(node)) continue;
        if (node <= graph.inputCount) {
          edges.set(node, bdd.node(node - 1, 0, 1));
          continue;
        }
        const [a, b] = [graph.left[node], graph.right[node]];
        edges.set(
          node,
          graph.isXor[node]
            ? bdd.xor(this.edge(a), this.edge(b))
            : bdd.and(this.edge(a), this.edge(b)),
        );
        passing.add(node);
        for (const fanin of [a >> 1, b >> 1])
          if (--readers[fanin] === 0 && passing.has(fanin)) edges.delete(fanin);
        this.tidy();
      }
    } catch (error) {
      for (const node of passing) edges.delete(node);
      this.collectAt = 0;
      throw error;
    }
  }

  private edge(literal: Literal): Edge {
    return (this.edges.get(literal >> 1) as Edge) ^ (literal & 1);
  }

  weigh(literals: Literal[]): bigint {
    if (literals.some((literal) => !this.edges.has(literal >> 1))) this.prepare(literals);
    const [last = 1, ...others] = literals.map((literal) => this.edge(literal));
    return this.weighBoth(
      last,
      others.reduce((all, edge) => this.bdd.and(all, edge), 1),
    );
  }

  /** The largest number that these bits spell, the weight of reaching it, and an input that does. */
  largest(bits: Literal[]): { value: bigint; weight: bigint; pattern: Uint8Array } {
    const { bdd } = this;
    this.prepare(bits);
    let [where, value] = [1, 0n];
    for (const bit of bits.toReversed()) {
      const narrower = bdd.and(where, this.edge(bit));
      value = value * 2n + BigInt(narrower !== 0);
      where = narrower || where;
    }
    const pattern = new Uint8Array(this.graph.inputCount);
    for (let edge = where; edge > 1;) {
      const level = bdd.level(edge);
      const choice = (pattern[bdd.order[level]] = Number(bdd.cofactor(edge, level, 0) === 0));
      edge = bdd.cofactor(edge, level, choice);
    }
    return { value, weight: this.weighOne(where), pattern };
  }

  /** The weight of each number that the bits spell; undefined if there are more than `most`. */
  values(bits: Literal[], most: number): Map<bigint, bigint> | undefined {
    this.prepare(bits);
    let parts: [bigint, Edge][] = [[0n, 1]];
    for (const bit of bits.toReversed()) {
      const split = ([value, where]: [bigint, Edge]): [bigint, Edge][] =>
        [0, 1].map((one) => [
          value * 2n + BigInt(one),
          this.bdd.and(where, this.edge(bit) ^ one ^ 1),
        ]);
      parts = parts.flatMap(split).filter(([, where]) => where !== 0);
      if (parts.length > most) return undefined;
    }
    return new Map(parts.map(([value, where]) => [value, this.weighOne(where)]));
  }

  /** Frees garbage, and sifts, once enough has built up. No edge may be held outside over a call. */
  tidy(): void {
    const { bdd, options } = this;
    if (bdd.size < this.collectAt) return;
    bdd.collect(this.edges.values());
    if (options.sifts && bdd.size > this.siftAt) {
      sift(bdd, [...this.edges.values()], bdd.job.share(1 / 8).within(5000));
      this.siftAt = Math.max(FIRST_SIFT, bdd.size * 3);
    }
    this.collectAt = Math.max(
      FIRST_COLLECTION,
      Math.min(bdd.size * 2, (bdd.size + options.limit) / 2),
    );
    this.forget();
  }

  private forget(): void {
    this.weights.clear();
    this.pairWeights.clear();
    this.remembered = 0;
  }

  private remember(): void {
    this.bdd.tick();
    // Wide circuits have long weights.
    this.remembered += 1 + (this.graph.inputCount >> 8);
    if (this.remembered > MOST_REMEMBERED * 2) throw new GivesWay();
  }

  private weighOne(edge: Edge): bigint {
    const { bdd, inputs } = this;
    const node = edge >> 1;
    let weight = node === 0 ? 0n : this.weights.get(node);
    if (weight === undefined) {
      this.remember();
      weight = inputs.mix(
        bdd.variable[node],
        this.weighOne(bdd.low[node]),
        this.weighOne(bdd.high[node]),
      );
      this.weights.set(node, weight);
    }
    return edge & 1 ? inputs.total - weight : weight;
  }

  private weighBoth(a: Edge, b: Edge): bigint {
    if (this.remembered > MOST_REMEMBERED) this.forget();
    return this.weighPair(a, b);
  }

  /** The weight of a ∧ b, without building it. */
  private weighPair(a: Edge, b: Edge): bigint {
    if (a > b) return this.weighPair(b, a);
    if (a === 0 || (a ^ b) === 1) return 0n;
    if (a === 1 || a === b) return this.weighOne(b);
    let known = this.pairWeights.get(a);
    if (!known) this.pairWeights.set(a, (known = new Map()));
    let weight = known.get(b);
    if (weight === undefined) {
      const { bdd } = this;
      const level = Math.min(bdd.level(a), bdd.level(b));
      const whenZero = this.weighPair(bdd.cofactor(a, level, 0), bdd.cofactor(b, level, 0));
      const whenOne = this.weighPair(bdd.cofactor(a, level, 1), bdd.cofactor(b, level, 1));
      this.remember();
      known.set(b, (weight = this.inputs.mix(bdd.order[level], whenZero, whenOne)));
    }
    return weight;
  }
}
