// Means of the error's signals, from an engine that weighs conjunctions: BDDs, or model counting.
import type { BddOracle } from "../../engines/bdd/bdd-oracle";
import type { Oracle } from "../../engines/oracle";
import type { Vector } from "../../netlist/bit-vectors";
import { FALSE, type Literal } from "../../netlist/xag";
import type { ErrorLogic, Term } from "../error-logic";
import { type Mean, meanOf, totalOf } from "../findings";

export class Weigher<Engine extends Oracle = Oracle> {
  /** Several metrics ask about the same signals of the logic. */
  private readonly weighed = new Map<Literal[], bigint[]>();

  constructor(
    readonly oracle: Engine,
    readonly logic: ErrorLogic,
  ) {}

  /** The bits of the error distance, each with its place value. */
  get distanceTerms(): Term[] {
    return this.logic.distance
      .map((literal, bit) => ({ literal, weight: 1n << BigInt(bit) }))
      .filter(({ literal }) => literal !== FALSE);
  }

  mean(sum: bigint): Mean {
    return meanOf(sum, this.logic.inputs.total);
  }

  /** The weight of the inputs on which each literal is true. */
  weights(literals: Literal[]): bigint[] {
    let weights = this.weighed.get(literals);
    if (!weights) {
      this.oracle.prepare(literals);
      weights = literals.map((literal) => this.oracle.weigh([literal]));
      this.weighed.set(literals, weights);
    }
    return weights;
  }

  /** The mean of the terms' sum. */
  linear(terms: Term[]): Mean {
    const weights = this.weights(terms.map((term) => term.literal));
    return this.mean(totalOf(weights.map((weight, index) => weight * terms[index].weight)));
  }

  /** The mean of the square of the terms' sum. */
  square(all: Term[]): Mean {
    const { oracle } = this;
    oracle.prepare(all.map((term) => term.literal));
    const terms = all.filter(({ literal }) => oracle.weigh([literal]) !== 0n);
    let sum = 0n;
    terms.forEach((a, index) => {
      const earlier = terms
        .slice(0, index)
        .reduce((row, b) => row + b.weight * oracle.weigh([a.literal, b.literal]), 0n);
      sum += a.weight * (2n * earlier + a.weight * oracle.weigh([a.literal]));
    });
    return this.mean(sum);
  }

  /** The share of the inputs on which the bits spell this value. */
  shareWhere(bits: Vector, value: bigint): Mean {
    this.oracle.prepare(bits);
    return this.mean(
      this.oracle.weigh(bits.map((bit, place) => bit ^ Number(~(value >> BigInt(place)) & 1n))),
    );
  }
}

type Largest = ReturnType<BddOracle["largest"]>;

/** BDDs can also maximise. */
export class BddWeigher extends Weigher<BddOracle> {
  private readonly maxima = new Map<Vector, Largest>();

  largest(bits: Vector): Largest {
    const largest = this.maxima.get(bits) ?? this.oracle.largest(bits);
    this.maxima.set(bits, largest);
    return largest;
  }
}
