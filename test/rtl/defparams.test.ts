import assert from "node:assert/strict";
import { elaborate } from "../../server/src/load/elaborate";
import { soundCircuit } from "../../server/src/load/read";
import { tableOf } from "../design/support";

const LEAF = `module leaf (input a, output [7:0] y);
  parameter K = 0, M = 4, N = 4;
  localparam [7:0] L = $bits(M) + 64 * (N > 0) + K;
  assign y = a + L;
endmodule
module mid (input a, output [7:0] y); leaf v (a, y); endmodule
`;
const top = (body) =>
  elaborate(
    { path: "top.v", text: `${LEAF}module top (input a, output [7:0] y); ${body} endmodule` },
    { flags: { top: ["top"] } },
  );

describe("a defparam in RTL", () => {
  it("gives a parameter without a range the width and sign of its value", () => {
    const body = "leaf #(8, 1) u (a, y); defparam u.M = 2'b10, u.N = 32'hffffffff;";
    assert.deepEqual(tableOf(top(body)), [2 + 64 + 8, 2 + 64 + 8 + 1]);
  });

  it("sets the instance of its own generate block", () => {
    const branch = (width) => `begin leaf u (a, y); defparam u.M = ${width}'b1; end`;
    assert.deepEqual(tableOf(top(`if (0) ${branch(3)} else ${branch(5)}`)), [69, 70]);
  });

  it("reaches further down, unless it would change a type there", () => {
    assert.deepEqual(tableOf(top("mid u (a, y); defparam u.v.K = 3;")), [99, 100]);
    assert.throws(
      () => soundCircuit(top("mid u (a, y); defparam u.v.M = 2'b10;")),
      /cannot follow this defparam to 'M'/,
    );
  });
});
