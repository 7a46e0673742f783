import assert from "node:assert/strict";
import { approximateDesignTask } from "../../server/src/approximate/design/task";
import { Job } from "../../server/src/runtime/job";

async function reasonOf(text, operator) {
  const source = { path: "/nowhere/top.v", text };
  const request = { source, limits: { wce: "10%" }, effort: 0.01, jobs: 1 };
  const { design } = await approximateDesignTask.run(request, new Job());
  return design.operators.find((one) => one.text === operator).reason;
}

describe("an operator in a loop that gets no bound", () => {
  it("names the coefficient that may be 0, and what would free it", async () => {
    const { kind, text, advice } = await reasonOf(
      `module top(input clk, rst, input signed [5:0] x, input [4:0] k, output reg signed [9:0] y);
        wire signed [10:0] d = (x <<< 3) - y;
        wire signed [5:0] rate = k;
        wire signed [15:0] p = d * rate;
        always @(posedge clk) if (rst) y <= 0; else y <= y + (p >>> 5);
      endmodule`,
      "d * rate",
    );
    assert.equal(kind, "accumulates");
    assert.match(text, /'y'.*'k'/);
    assert.deepEqual(
      advice.map(({ directive }) => directive),
      ["assume EXPR", "cycles N"],
    );
    assert.match(advice[0].meaning, /^'k' keeps/);
  });

  it("does not say that a clamped word wraps", async () => {
    const { kind, text, advice } = await reasonOf(
      `module top(input clk, rst, input signed [4:0] x, output reg signed [6:0] y);
        reg signed [6:0] z;
        wire signed [12:0] t = (x <<< 4) + 29 * y - 14 * z;
        wire signed [8:0] s = t >>> 4;
        always @(posedge clk)
          if (rst) {y, z} <= 0;
          else begin y <= s > 63 ? 63 : s < -64 ? -64 : s; z <= y; end
      endmodule`,
      "29 * y",
    );
    assert.equal(kind, "proof-ran-out");
    assert.match(text, /no bound .* loop through '[yz]'/);
    assert.ok(advice.every(({ directive }) => directive === "assume EXPR"));
  });
});
