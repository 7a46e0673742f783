import assert from "node:assert/strict";
import { holds } from "../../server/src/datapath/interval";
import { levelsOf } from "../../server/src/netlist/cost/gate-figures";
import { checkLemma, resultOf, sampleOf, SUMS } from "../support/operator-sites";

const within = (most: bigint) => ({ error: { low: -most, high: most } });

describe("the curve of a sum", () => {
  for (const [name, make] of Object.entries(SUMS)) {
    it(`keeps its lemmas for ${name}`, () => {
      const sample = make();
      const points = sample.curve.points();
      assert.deepEqual(points[0].lemma.error, { low: 0n, high: 0n });
      assert.ok(points[points.length - 1].area < sample.curve.exactArea / 3);
      points.forEach((point, at) => {
        if (at % 6 > 0) return;
        const operator = point.operator();
        checkLemma(sample, operator);
        assert.ok(operator.outputs.slice(0, point.constantBits).every((bit) => bit === 0));
      });
    });
  }

  it("builds the same sums in fewer levels when asked", () => {
    const sample = sampleOf(28, true, (t) =>
      t.op("add", t.input(28), t.op("mul", t.input(8), t.input(8))),
    );
    for (const most of [0n, 20n, 600n]) {
      const [small, fast] = [false, true].map((isFast) => {
        const operator = sample.curve.within({ ...within(most), isFast })?.operator();
        assert.ok(operator);
        checkLemma(sample, operator);
        return levelsOf(operator.graph, operator.outputs);
      });
      assert.ok(fast < 0.8 * small, `${fast} levels against ${small}`);
    }
  });

  it("takes Booth's rows for a signed product, since they are fewer", () => {
    const [signed, unsigned] = [true, false].map((sign) => {
      const { curve } = sampleOf(16, sign, (t) => t.op("mul", t.input(8), t.input(8)));
      return curve.within({ ...within(512n), range: sign ? undefined : curve.range })?.operator();
    });
    assert.ok(signed && unsigned && signed.area < 0.8 * unsigned.area);
  });

  it("stays inside a range, to one side, or exact at 0", () => {
    for (const sample of [SUMS["an unsigned product"](), SUMS["a signed product"]()]) {
      const { curve } = sample;
      const inside = curve.within({ ...within(40n), range: curve.range });
      const above = curve.within({ error: { low: 10n, high: 90n } });
      const zero = curve.within({ ...within(40n), keepsZero: true });
      assert.ok(inside?.lemma.ranges && above && zero);
      assert.ok(holds(curve.range, inside.lemma.ranges.approximate));
      assert.ok(holds({ low: 10n, high: 90n }, above.lemma.error));
      assert.equal(resultOf(zero.operator(), [0n, 0n]), 0n);
      for (const point of [inside, above, zero]) {
        assert.ok(point.area < curve.exactArea);
        checkLemma(sample, point.operator());
      }
    }
  });

  it("brings the mean error near 0 when asked", () => {
    const sample = SUMS["an unsigned product"]();
    const operator = sample.curve.within({ ...within(100n), isUnbiased: true })?.operator();
    assert.ok(operator);
    const errors = sample
      .cases()
      .map(({ leaves, exact }) => BigInt.asIntN(10, resultOf(operator, leaves) - exact));
    assert.ok(Math.abs(Number(errors.reduce((a, b) => a + b)) / errors.length) < 8);
  });

  it("gives up area for low zeros that have a price", () => {
    const { curve } = SUMS["a signed product"]();
    const [cheap, dear] = [0, 500].map((outputBit) =>
      curve.within({ ...within(400n), prices: { outputBit, operandBits: [0, 0] } }),
    );
    assert.ok(cheap && dear && dear.constantBits >= cheap.constantBits && dear.area >= cheap.area);
    assert.equal(dear.constantBits, 7);
  });
});
