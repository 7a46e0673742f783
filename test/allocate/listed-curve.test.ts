import assert from "node:assert/strict";
import { reach } from "../../server/src/datapath/interval";
import { checkLemma, OTHERS } from "../support/operator-sites";

describe("the curve of a site that is no sum", () => {
  for (const [name, make] of Object.entries(OTHERS)) {
    it(`keeps its lemmas for ${name}`, () => {
      const sample = make();
      const points = sample.curve.points();
      assert.ok(reach(points[0].lemma.error) <= 2n);
      assert.ok(points[points.length - 1].area < sample.curve.exactArea / 2);
      for (const point of points) checkLemma(sample, point.operator());
      checkLemma(sample, sample.curve.points({ isFast: true })[1].operator());
    });
  }

  it("knows a distance and a magnitude by their values", () => {
    const kinds = ["a distance", "a magnitude", "a maximum"].map(
      (name) => OTHERS[name]().curve.kind,
    );
    assert.deepEqual(kinds, ["distance", "magnitude", "choice"]);
  });
});
