import assert from "node:assert/strict";
import fc from "fast-check";
import { fraction } from "../../common/fraction";
import { multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { compare } from "../../server/src/metrics/compare";
import { buildMiter } from "../../server/src/metrics/miter";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { Table } from "../../server/src/netlist/netlist";
import { keptOutputs } from "../../server/src/netlist/words";
import { evaluate, TRUE } from "../../server/src/netlist/xag";
import { breaksBounds } from "../../server/src/proof/bound-logic";
import { boundByPolynomials } from "../../server/src/proof/by-polynomials";
import { methodOf, miterOf } from "../../server/src/proof/claim";
import { evaluateClaim } from "../../server/src/proof/evaluation";
import { prove } from "../../server/src/proof/prove";
import { Job } from "../../server/src/runtime/job";
import { adderBlif, allPatterns, netlistOf } from "../support/circuits";
import { bitsOf, errorsOf, pairs } from "../support/pairs";

const limit = (metric, numerator, denominator = 1n) => ({
  metric,
  most: fraction(numerator, denominator),
});
const claimOf = (exact, approximate, limits) => ({ exact, approximate, readAs: exact, limits });
const largest = (values) => values.reduce((most, one) => (one > most ? one : most), 0n);

/** A pair, with bounds at or just beside its true worst cases, and whether each input breaks them. */
const bounded = fc
  .tuple(pairs, fc.bigInt(-1n, 1n), fc.option(fc.bigInt(-1n, 1n), { nil: undefined }))
  .map(([texts, slack, flipSlack]) => {
    const [exact, approximate] = texts.map((text) => netlistOf(text));
    const errors = errorsOf(exact, approximate);
    const near = (values, by) => largest([largest(values) + by]);
    const distance = near(
      errors.map((error) => error.distance),
      slack,
    );
    const flips =
      flipSlack === undefined
        ? undefined
        : near(
            errors.map(({ wrong }) => BigInt(wrong.length)),
            flipSlack,
          );
    const kept = keptOutputs(exact.words, exact.outputs.length);
    const breaks = errors.map(
      (error) =>
        error.distance > distance ||
        error.wrong.length > flips ||
        error.wrong.some((bit) => kept.includes(bit)),
    );
    const limits = [
      limit("wce", distance),
      ...(flips === undefined ? [] : [limit("maxhd", flips)]),
    ];
    return {
      claim: claimOf(exact, approximate, limits),
      bounds: { distance, flips },
      kept,
      breaks,
    };
  });

describe("the last check's own logic", () => {
  it("is true on just the inputs that break a bound or a kept output", () => {
    fc.assert(
      fc.property(bounded, ({ claim, bounds, kept, breaks }) => {
        const miter = miterOf(claim);
        const bad = breaksBounds(miter, bounds, kept);
        const flags = breaks.map(
          (_, pattern) =>
            evaluate(miter.graph, bitsOf(pattern, claim.exact.inputCount), [bad])[0] === 1,
        );
        assert.deepEqual(flags, breaks);
      }),
      { numRuns: 400 },
    );
  });
});

describe("plain evaluation of a claim", () => {
  it("finds an input that breaks it, if there is one", () => {
    fc.assert(
      fc.property(bounded, ({ claim, breaks }) => {
        const { verdict, counterexample } = evaluateClaim(claim);
        assert.equal(verdict, breaks.includes(true) ? "broken" : "holds");
        if (counterexample) assert.ok(breaks[Number(numberFromBits(counterexample))]);
      }),
    );
  });

  it("agrees with the engines on each mean", async () => {
    await fc.assert(
      fc.asyncProperty(
        pairs,
        fc.constantFrom("er", "med", "mse", "mred", "mhd"),
        async (texts, metric) => {
          const [exact, approximate] = texts.map((text) => netlistOf(text));
          fc.pre(keptOutputs(exact.words, exact.outputs.length).length === 0);
          const { found } = await compare(
            buildMiter(exact, approximate),
            { metrics: [metric] },
            new Job(),
          );
          const { numerator, denominator } = found[metric].value;
          const verdictAt = (thousandths) =>
            evaluateClaim(
              claimOf(exact, approximate, [
                limit(metric, numerator * thousandths, denominator * 1000n),
              ]),
            ).verdict;
          assert.deepEqual(
            [verdictAt(1000n), verdictAt(999n)],
            ["holds", numerator > 0n ? "broken" : "holds"],
          );
        },
      ),
    );
  });
});

describe("a proof", () => {
  const adders = (width) =>
    [adderBlif(width), adderBlif(width, [2])].map((text) => netlistOf(text));

  it("gives its claim, and logic that is false on every input", async () => {
    const claim = claimOf(...adders(4), [limit("wce", 8n), limit("med", 4n)]);
    const proof = await prove(claim, new Job());
    assert.equal(proof.claim, claim);
    const [logic, evaluation, mean] = proof.evidence;
    assert.equal(methodOf(proof), "exhaustive");
    assert.ok(logic.bad > TRUE);
    for (const pattern of allPatterns(claim.exact))
      assert.deepEqual(evaluate(logic.graph, bitsOf(pattern, 8), [logic.bad]), [0]);
    assert.deepEqual(evaluation, { method: "evaluation", patterns: 256, isComplete: true });
    assert.deepEqual([mean.metric, mean.figure.status], ["med", "proved"]);
  });

  it("refutes by SAT what no sample shows", async () => {
    const inputs = Array.from({ length: 60 }, (_, input) => `x${input}`).join(" ");
    const rare = "110100111010001011101100011010010111000101101001110100101101";
    const [exact, approximate] = ["", `${rare} 1\n`].map((row) =>
      netlistOf(`.inputs ${inputs}\n.outputs y\n.names ${inputs} y\n${row}`),
    );
    const claim = claimOf(exact, approximate, [limit("maxhd", 0n)]);
    assert.equal(evaluateClaim(claim).verdict, "holds");
    const { verdict, counterexample } = await prove(claim, new Job());
    assert.deepEqual([verdict, counterexample.join("")], ["broken", rare]);
  });

  describe("of a wide multiplier without its three lowest products", () => {
    const exact = templateNetlist(
      multiplierTemplate(24, { ppg: "simple", tree: "dadda", adder: "ripple" }),
    );
    /** Inputs are a, then b. */
    const isDropped = (node) => {
      const [a, b] = [exact.fanin0[node] - 1, exact.fanin1[node] - 1].sort((x, y) => x - y);
      return a < 24 && b >= 24 && b < 48 && a + b - 24 <= 1;
    };
    const approximate = {
      ...exact,
      table: exact.table.map((table, node) => (node > 48 && isDropped(node) ? Table.Zero : table)),
    };
    const claim = claimOf(exact, approximate, [limit("wce", 5n)]);

    it("gives both polynomials, and the bound that they leave", async () => {
      const [algebra] = (await prove(claim, new Job())).evidence;
      const [{ exact: before, approximate: after }] = algebra.words;
      assert.deepEqual(
        [algebra.method, algebra.most, before.terms.length - after.terms.length],
        ["algebra", 5n, 3],
      );
    });

    it("refuses polynomials that the netlists do not follow", () => {
      const other = { ...claim, approximate: exact };
      assert.equal(boundByPolynomials(other, miterOf(claim), new Job()), undefined);
    });
  });
});
