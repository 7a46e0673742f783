import assert from "node:assert/strict";
import fc from "fast-check";
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import type { Node } from "../../../server/src/datapath/datapath";
import { greatest, least } from "../../../server/src/datapath/interval";
import { extremesOf } from "../../../server/src/engines/algebra/extremes";
import { valueOf } from "../../../server/src/engines/algebra/quadratic";
import { wordPolynomial } from "../../../server/src/engines/algebra/word-polynomial";
import { Random } from "../../../server/src/engines/random";
import type { Lemma } from "../../../server/src/proof/design/lemma";
import { lemmaByCorners } from "../../../server/src/proof/design/lemmas/by-corners";
import { lemmaByLogic, sidesOf } from "../../../server/src/proof/design/lemmas/by-logic";
import { lemmaByPolynomials } from "../../../server/src/proof/design/lemmas/by-polynomials";
import { type Cones, LoweredCones } from "../../../server/src/proof/design/lemmas/cones";
import { Naturals } from "../../../server/src/proof/design/lemmas/naturals";
import {
  peaksByBdd,
  peaksBySat,
  peaksBySimulation,
} from "../../../server/src/proof/design/lemmas/peaks";
import { proveLemma, provesEqual } from "../../../server/src/proof/design/lemmas/prove-lemma";
import { Job } from "../../../server/src/runtime/job";
import { allows, build, changed, formulaOf, valuesOf } from "./formulas";

const job = new Job().counted();

/** `sides` gets a word for each width. */
function conesOf(
  widths: number[],
  sides: (builder: DatapathBuilder, words: Node[]) => Node[],
): Cones {
  const builder = new DatapathBuilder();
  const words = widths.map((length) =>
    builder.concat(Array.from({ length }, () => builder.input("", 1))),
  );
  const [exact, approximate] = sides(builder, words);
  return { datapath: builder.datapath, exact, approximate };
}

/** Half of the replacements are blind to the lowest bits of two words. */
function randomCones(seed: number): Cones {
  const random = new Random(seed);
  const formula = formulaOf(random, 1 + random.below(3), random.below(2) * 0.3);
  return conesOf([3, 3, 2], (builder, words) => {
    const exact = build(builder, formula, words);
    const coarse = words.map((word, at) =>
      at < 2 && seed % 2 === 0
        ? builder.concat([builder.constant(1n, 2), builder.slice(word, 2, 1)])
        : word,
    );
    const other = build(builder, changed(random, formula, 0.2), coarse);
    return [exact, builder.resize(other, builder.widthOf(exact), formula.signed)];
  });
}

function allValues({ datapath: { cells, inputs } }: Cones): bigint[][] {
  return Array.from({ length: 2 ** inputs.length }, (_, pattern) =>
    valuesOf(cells, ({ op, index }) =>
      op === "input" ? BigInt((pattern >> index) & 1) : undefined,
    ),
  );
}

const METHODS: Record<string, (lowered: LoweredCones) => Lemma | undefined> = {
  simulation: (lowered) => lemmaByLogic(lowered, sidesOf(lowered), peaksBySimulation, job),
  polynomials: (lowered) => lemmaByPolynomials(lowered, wordPolynomial, job)?.lemma,
  corners: (lowered) => lemmaByCorners(lowered, Infinity, job),
  "a BDD": (lowered) => lemmaByLogic(lowered, sidesOf(lowered), peaksByBdd, job),
  SAT: (lowered) => lemmaByLogic(lowered, sidesOf(lowered), peaksBySat, job),
};

describe("the extremes of a polynomial", () => {
  const term = fc.record({
    variables: fc.subarray([1, 2, 3, 4, 5, 6, 7], { maxLength: 3 }),
    coefficient: fc.oneof(
      fc.bigInt(-9n, 9n),
      fc.bigInt(-99n, 99n).map((one) => one << 20n),
    ),
  });

  it("hold every value at any effort, and are reached where they say so", () => {
    const efforts = fc.constantFrom(0, 10, 3000, 1e6);
    const scales = fc.constantFrom(1n, 2n ** 60n + 1n);
    fc.assert(
      fc.property(
        fc.array(term, { maxLength: 25, size: "max" }),
        efforts,
        scales,
        (small, effort, scale) => {
          const terms = small.map((one) => ({ ...one, coefficient: one.coefficient * scale }));
          const values = Array.from({ length: 256 }, (_, bits) =>
            valueOf(terms, (one) => (bits >> one) & 1),
          );
          const [low, high] = [values.reduce(least), values.reduce(greatest)];
          const found = extremesOf(terms, effort);
          assert.ok(found.low <= low && high <= found.high);
          if (found.isExact || effort === 1e6)
            assert.deepEqual(found, { low, high, isExact: true });
        },
      ),
    );
  });
});

describe("the lemma of two cones", () => {
  const everyCase = (check: (cones: Cones, values: bigint[][]) => void): void =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const cones = randomCones(seed);
        check(cones, allValues(cones));
      }),
    );

  it("rests on naturals that hold every value of a node", () => {
    everyCase(({ datapath: { cells } }, all) => {
      const naturals = new Naturals(cells);
      cells.forEach(({ width }, node) => {
        const error = naturals.of(node);
        assert.ok(!error || all.every((values) => allows({ error }, width, 0n, values[node])));
      });
    });
  });

  it("holds on every input, whichever method gave it", () => {
    const answers = new Map(Object.keys(METHODS).map((name) => [name, 0]));
    everyCase((cones, all) => {
      const pairs = all.map((values) => [values[cones.exact], values[cones.approximate]]);
      assert.equal(
        provesEqual(cones, job),
        pairs.every(([x, y]) => x === y),
      );
      for (const [name, method] of Object.entries(METHODS)) {
        const lowered = new LoweredCones(cones);
        const lemma = method(lowered);
        if (!lemma) continue;
        answers.set(name, (answers.get(name) ?? 0) + 1);
        assert.ok(
          pairs.every(([x, y]) => allows(lemma, lowered.width, x, y)),
          name,
        );
      }
    });
    for (const [name, count] of answers) assert.ok(count >= 20, name);
  });

  const cleared = (builder: DatapathBuilder, word: Node, bits: number): Node =>
    builder.concat([
      builder.constant(0n, bits),
      builder.slice(word, bits, builder.widthOf(word) - bits),
    ]);

  it("is exact for a signed product of 32 bits without their lowest 8", () => {
    const cones = conesOf([32, 32], (builder, words) =>
      [words, words.map((word) => cleared(builder, word, 8))].map(([a, b]) =>
        builder.binary("mul", builder.resize(a, 64, true), builder.resize(b, 64, true)),
      ),
    );
    const [least, most] = [-(2n ** 31n), 2n ** 31n - 1n];
    assert.deepEqual(proveLemma(cones, job), {
      error: { low: (most - 255n) ** 2n - most ** 2n, high: least ** 2n - (least + 255n) ** 2n },
      ranges: {
        exact: { low: least * most, high: least ** 2n },
        approximate: { low: least * (most - 255n), high: least ** 2n },
      },
    });
  });

  it("is exact for a quotient of 48 bits by 24 that reads 4 bits of each", () => {
    const cones = conesOf([48, 23], (builder, [a, b]) =>
      [
        [a, b],
        [cleared(builder, a, 44), cleared(builder, b, 19)],
      ].map(([above, below]) =>
        builder.add("div", 48, [
          above,
          builder.resize(builder.concat([below, builder.constant(1n, 1)]), 48, false),
        ]),
      ),
    );
    const top = 15n << 44n;
    assert.deepEqual(proveLemma(cones, job)?.error, {
      low: (top >> 23n) - (2n ** 25n - 1n),
      high: (top >> 23n) - top / (2n ** 23n + 2n ** 19n - 1n),
    });
  });

  it("is exact for the larger of two words of 32 bits, compared by their top 20", () => {
    const cones = conesOf([32, 32], (builder, [a, b]) =>
      [[a, b], [a, b].map((word) => builder.slice(word, 12, 20))].map((compared) =>
        builder.mux(builder.add("less", 1, compared), b, a),
      ),
    );
    assert.deepEqual(proveLemma(cones, job)?.error, { low: -4095n, high: 0n });
  });

  it("is missing when the time is up", () => {
    const cones = conesOf([20, 20], (builder, [a, b]) =>
      [b, cleared(builder, b, 1)].map((divisor) => builder.add("mod", 20, [a, divisor])),
    );
    assert.equal(proveLemma(cones, job.counted().within(0)), undefined);
  });
});
