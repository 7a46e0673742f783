import assert from "node:assert/strict";
import { reach } from "../../../server/src/datapath/interval";
import { boundDesign } from "../../../server/src/proof/design/prove";
import { Job } from "../../../server/src/runtime/job";
import { clockedPair } from "../../support/clocked-pairs";

/**
 * The bound on five stages, each of which turns `x[i]` and `y[i]` as `turn` says. They make the vector
 * 1.65 times as long, and an interval 4.5 times. So it fits if the inputs stay below 220.
 */
function boundOf(turn: string, scale = 1): bigint {
  const { exact, approximate } = clockedPair(`
    module m (input clk, en, input [4:0] d, input signed [7:0] a, b, output signed [9:0] out);
      reg signed [9:0] x [0:5], y [0:5];
      always @(posedge clk) if (en) begin x[0] <= «a¦(a | 8'sd1)» * ${scale}; y[0] <= b * ${scale}; end
      for (genvar i = 0; i < 5; i = i + 1) begin : stage
        wire signed [9:0] xs = x[i] >>> i, ys = y[i] >>> i;
        wire up = d[i], down = !d[i];
        always @(posedge clk) if (en) begin ${turn} end
      end
      assign out = x[5];
    endmodule`).claim(0);
  const found = boundDesign(exact, approximate, new Job());
  assert.ok("bounds" in found);
  return reach(found.bounds.words[0].error);
}

const BRANCHES = `if (up) begin x[i+1] <= x[i] + ys; y[i+1] <= y[i] - xs; end
  else begin x[i+1] <= x[i] - ys; y[i+1] <= y[i] + xs; end`;

describe("two words that are turned together", () => {
  for (const [name, turn] of Object.entries({
    branches: BRANCHES,
    negations: "x[i+1] <= x[i] + (up ? ys : -ys); y[i+1] <= y[i] + (down ? xs : -xs);",
    masks: "x[i+1] <= x[i] + (ys ^ {10{down}}) + down; y[i+1] <= y[i] + (xs ^ {10{up}}) + up;",
  }))
    it(`do not wrap while their length fits, written with ${name}`, () => {
      assert.ok(boundOf(turn) <= 10n);
    });

  it("may wrap if their length does not fit", () => {
    assert.ok(boundOf(BRANCHES, 2) > 500n);
  });

  it("may wrap if both gain of each other, which is no turn", () => {
    assert.ok(boundOf("x[i+1] <= x[i] + ys; y[i+1] <= y[i] + xs;") > 500n);
  });
});
