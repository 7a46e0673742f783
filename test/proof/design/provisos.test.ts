import assert from "node:assert/strict";
import { boundDesign } from "../../../server/src/proof/design/prove";
import { Job } from "../../../server/src/runtime/job";
import { Oracle } from "../../designs/property/oracle";
import { designOf } from "../../support/designs";

/** The bound must hold in every cycle that its provisos leave, and they must leave some. */
function checkBound(textOf: (isTwin: boolean) => string): void {
  const exact = designOf(textOf(false));
  const twin = designOf(textOf(true), {}, exact);
  const found = boundDesign(exact, twin, new Job().counted());
  assert.ok("bounds" in found);
  const { words, provisos } = found.bounds;
  const { low, high } = words[0].error;
  const errors = [...(new Oracle(exact, twin, provisos).search()?.errors[0] ?? [])];
  assert.ok(errors.length > 0, "The claim is about no cycle.");
  assert.deepEqual(
    errors.filter((error) => error < low || error > high),
    [],
  );
}

describe("the cycles that a bound leaves out", () => {
  it("does not trust a count of additions where holding cuts the sum", () => {
    checkBound(
      (isTwin) => `// inexact: cycles 1
      module m (input clk, clear, en, input [1:0] a, output reg [6:0] y = 0);
        wire [2:0] p = (a + 3'd1) ${isTwin ? "| 3'd1" : ""};
        wire [7:0] t = y + p;
        always @(posedge clk) y <= clear ? 7'd13 : en ? (t > 100 ? 7'd100 : t[6:0]) : y[3:0];
      endmodule`,
    );
  });

  it("does not wait for a vector's registers that nothing loads", () => {
    checkBound(
      (isTwin) => `// inexact: word sum signed = sum[5:0]
      module m (input clk, output signed [5:0] sum);
        reg signed [5:0] x, y;
        wire signed [5:0] xs = x >>> 2, ys = y >>> 2;
        always @(posedge clk) begin x <= (xs - ys) ${isTwin ? "| 6'sd1" : ""}; y <= ys + xs; end
        assign sum = x + y;
      endmodule`,
    );
  });
});
