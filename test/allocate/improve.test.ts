import assert from "node:assert/strict";
import { improve } from "../../server/src/allocate/operators/improve";
import { holds } from "../../server/src/datapath/interval";
import { supportOf } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { checkLemma, sampleOf, SHAPES } from "../support/operator-sites";

const OPTIONS = { effort: 0.05, jobs: 1 };

describe("searching an operator", () => {
  it("finds a smaller circuit in an interval that is not centred, and keeps its low zeros", async () => {
    const sample = sampleOf(12, true, SHAPES.product(5, 5));
    const demand = { error: { low: -20n, high: 70n } };
    const start = sample.curve.within(demand);
    const found = await improve(sample.curve, demand, OPTIONS, new Job());
    assert.ok(start && found && found.area < start.operator().area);
    assert.ok(holds(demand.error, found.lemma.error));
    assert.ok(
      start.constantBits > 0 &&
        found.outputs.slice(0, start.constantBits).every((bit) => bit === 0),
    );
    checkLemma(sample, found);
  });

  it("reads only the top bits of a wide product", async () => {
    const sample = sampleOf(32, false, SHAPES.product(16, 16));
    const demand = { error: { low: -400_000_000n, high: 400_000_000n } };
    const found = await improve(sample.curve, demand, OPTIONS, new Job());
    assert.ok(found && supportOf(found.graph, found.outputs).every((bit) => bit % 16 >= 10));
    checkLemma(sample, found);
  });

  it("leaves a circuit alone if no change to it could be proved", async () => {
    const { curve } = sampleOf(32, false, SHAPES.product(16, 16));
    assert.equal(
      await improve(curve, { error: { low: -9n, high: 9n } }, OPTIONS, new Job()),
      undefined,
    );
  });
});
