import assert from "node:assert/strict";
import { elaborate } from "../../server/src/load/elaborate";
import { soundCircuit } from "../../server/src/load/read";

describe("an output whose start value is given in its module's body", () => {
  it("keeps that value, and may be left open by position", () => {
    const text = `
      module stage (clk, d, p, q);
        typedef logic only_for_slang;
        input clk, d;
        output reg p = 1'b0, q = 1'b1;
        always @(posedge clk) {p, q} <= {~d, d};
      endmodule
      module top (input clk, d, output y);
        stage u (clk, d, , y);
      endmodule`;
    const { boxes } = soundCircuit(elaborate({ path: "top.sv", text }, {})).netlist;
    assert.deepEqual(
      boxes.map(({ kind, init }) => [kind, init]),
      [["re", 1]],
    );
  });
});
