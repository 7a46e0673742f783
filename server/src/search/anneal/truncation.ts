// Arithmetic built anew without its lightest products, and with a constant that centres the error.
import { abs } from "../../../../common/fraction";
import type { Term } from "../../engines/algebra/polynomial";
import { rangeOf } from "../../engines/algebra/quadratic";
import { guessSum, productOf, type WordSum } from "../../engines/algebra/word-sum";
import { BitHeap, type FinalAdder } from "../../generators/bit-heap";
import { bitLength } from "../../netlist/bit-vectors";
import { isBinary, type Word } from "../../netlist/words";
import { type Literal, Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import type { Problem } from "../problem";
import { STARTS } from "../tuning";

/** A term whose coefficient is a power of two, or its negative. */
interface Product extends Term {
  word: Word;
  column: number;
}

export class Truncation {
  /** Lightest first. */
  private readonly products: Product[] = [];
  private readonly sums = new Map<Word, WordSum>();

  constructor(
    private readonly problem: Problem,
    job: Job,
  ) {
    const { graph, outputs } = problem.reference;
    if (problem.words.length * graph.size > STARTS.mostWordNodes) return;
    for (const word of problem.words.filter(isBinary)) {
      if (job.stopped) break;
      const sum = guessSum(graph, outputs, word, job);
      const products = sum?.terms.slice(1).flatMap((term) => powersOf(term, word));
      if (!sum || !products || products.length > STARTS.mostProducts) continue;
      this.sums.set(word, sum);
      this.products.push(...products);
    }
    this.products.sort((a, b) => a.column - b.column);
  }

  /** How many products there are to drop. None, if no word is arithmetic. */
  get count(): number {
    return this.products.length;
  }

  /** The worst-case error without this many products. */
  errorOf(dropped: number): bigint {
    return [...this.sums.keys()].reduce((sum, word) => {
      const [low, high] = rangeOf(this.droppedFrom(word, dropped));
      return sum + (high - low + 1n) / 2n;
    }, 0n);
  }

  /** Other outputs keep the logic that they have. The worst-case error stays within `bound`, if it can. */
  build(dropped: number, bound: bigint, adder: FinalAdder): { graph: Xag; outputs: Literal[] } {
    const { reference, start } = this.problem;
    const graph = new Xag(start.inputCount, start.size);
    const outputs = graph.import(reference.graph, graph.inputs(), reference.outputs);
    const spare = (bound - this.errorOf(dropped)) / BigInt(this.sums.size);
    for (const [word, { terms }] of this.sums) {
      const heap = new BitHeap(graph, word.bits.length);
      const kept = this.products.slice(dropped).filter((product) => product.word === word);
      let constant = terms[0].coefficient;
      for (const { variables, coefficient, column } of kept) {
        // −x is ¬x − 1.
        heap.add(column, productOf(graph, variables) ^ Number(coefficient < 0n));
        if (coefficient < 0n) constant += coefficient;
      }
      constant += this.correction(
        this.droppedFrom(word, dropped),
        spare,
        kept[0]?.column ?? Infinity,
      );
      word.bits.forEach((_, column) => heap.add(column, Number((constant >> BigInt(column)) & 1n)));
      heap.sum(adder).forEach((bit, place) => (outputs[word.bits[place]] = bit));
    }
    return { graph, outputs };
  }

  private droppedFrom(word: Word, dropped: number): Term[] {
    const products = this.products.slice(0, dropped).filter((product) => product.word === word);
    return [...(this.sums.get(word)?.carries ?? []), ...products];
  }

  /** What stands in for the dropped products: their mean if means are limited, else what is cheap to add. */
  private correction(dropped: Term[], spare: bigint, lowestColumn: number): bigint {
    const [low, high] = rangeOf(dropped);
    const reach = (high - low + 1n) / 2n + (spare > 0n ? spare : 0n);
    const [least, most] = [high - reach, low + reach];
    const clamped = (value: bigint): bigint =>
      value < least ? least : value > most ? most : value;
    const { means, workload } = this.problem;
    if (means.length > 0) {
      const share = (variables: number[]): number =>
        variables.reduce((all, node) => all * (workload.biases?.[node - 1] ?? 0.5), 1);
      const mean = dropped.reduce(
        (sum, { variables, coefficient }) => sum + Number(coefficient) * share(variables),
        0,
      );
      // Where small results count most, no correction is the best one.
      return clamped(
        means.some(({ of, isRelative }) => of === "distance" && !isRelative)
          ? BigInt(Math.floor(mean))
          : 0n,
      );
    }
    // Ones below the lowest product cost nothing, so the roundest value above it will do.
    for (let zeros = bitLength(abs(most)); zeros > lowestColumn; zeros--) {
      const round = (most >> BigInt(zeros)) << BigInt(zeros);
      if (round + (1n << BigInt(lowestColumn)) > least) return clamped(round);
    }
    return clamped((low + high) / 2n);
  }
}

/** A term as the fewest powers of two, of either sign. */
function powersOf({ variables, coefficient }: Term, word: Word): Product[] {
  const products: Product[] = [];
  for (let rest = coefficient, column = 0; rest !== 0n; rest >>= 1n, column++) {
    if ((rest & 1n) === 0n) continue;
    const digit = 2n - (rest & 3n);
    products.push({ variables, coefficient: digit << BigInt(column), word, column });
    rest -= digit;
  }
  return products;
}
