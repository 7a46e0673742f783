import assert from "node:assert/strict";
import { approximateDesignTask } from "../../server/src/approximate/design/task";
import { Job } from "../../server/src/runtime/job";

function approximated(text, limits, more = {}, job = new Job()) {
  const request = { source: { path: "/nowhere/top.v", text }, limits, effort: 0.01, jobs: 1 };
  return approximateDesignTask.run({ ...request, ...more }, job);
}

const reportOn = ({ design }, text) => design.operators.find((one) => one.text === text);
const spanOf = ({ error }) => Number(error.high) - Number(error.low);

describe("sharing a budget", () => {
  it("gives more error to the product that weighs less", async () => {
    const result = await approximated(
      `module top(input [6:0] a, b, c, d, output [18:0] y);
        wire [13:0] heavy = a * b, light = c * d;
        assign y = {heavy, 4'd0} + light;
      endmodule`,
      { wce: "4000" },
    );
    assert.equal(result.outcome, "smaller");
    assert.ok(Number(result.bound) > 3000 && Number(result.bound) <= 4000, result.bound);
    assert.ok(spanOf(reportOn(result, "c * d")) > 4 * spanOf(reportOn(result, "a * b")));
  });

  it("gives each branch of a multiplexer the whole budget, and drops flip-flops", async () => {
    const result = await approximated(
      `module top(input clk, s, input [5:0] a, b, c, d, output reg [11:0] y = 0);
        always @(posedge clk) y <= s ? a * b : c * d;
      endmodule`,
      { wce: "200" },
    );
    for (const text of ["a * b", "c * d"]) assert.ok(spanOf(reportOn(result, text)) > 250, text);
    assert.ok(result.design.flipFlops.after < result.design.flipFlops.before);
    assert.deepEqual(result.design.assumed, []);
  });

  const PRODUCT = `module top(input clk, input [5:0] a, b, output reg [11:0] y = 0);
    always @(posedge clk) y <= a * b;
  endmodule`;

  it("keeps a limit on a mean, and says that it is an estimate", async () => {
    const { outcome, error, bound } = await approximated(PRODUCT, { med: "20" });
    assert.equal(outcome, "smaller");
    assert.equal(error.med.status, "estimated");
    assert.ok(Number(error.med.value) > 8 && Number(error.med.value) <= 20, error.med.value);
    assert.ok(Number(bound) > 20);
  });

  it("counts from the reference", async () => {
    const reference = { source: { path: "/nowhere/exact.v", text: PRODUCT }, name: "exact.v" };
    const { text } = await approximated(PRODUCT, { wce: "200" });
    await assert.rejects(
      async () => approximated(text, { wce: "20" }, { reference }),
      /Against its reference, exact.v, the design is already over this budget/,
    );
  });

  it("gives the design back when it is cancelled at once", async () => {
    const result = await approximated(PRODUCT, { wce: "200" }, {}, new Job(() => true));
    assert.deepEqual([result.outcome, result.text, result.bound], ["unchanged", PRODUCT, "0"]);
  });
});

describe("an operator that is left exact", () => {
  let result;
  before(async () => {
    result = await approximated(
      `\`define TIMES(p, q) p * q
      module top(
        input clk, clear, input [4:0] a, b, c, d, e, f,
        output reg [15:0] sum, output large_enough, output [7:0] low, output [9:0] fixed, far
      );
        always @(posedge clk) sum <= clear ? 16'd0 : sum + a * b;
        wire [9:0] power = c * d;
        assign large_enough = power > 10'd300;
        assign low = e * f;
        assign fixed = \`TIMES(a, f);
        assign far = b * e;
      endmodule`,
      { wce: "20" },
      { region: { names: ["sum", "power", "low", "fixed"] } },
    );
  });
  const check = (text, kind, words, directives = []) => {
    const { reason } = reportOn(result, text);
    assert.equal(reason.kind, kind);
    assert.match(reason.text, words);
    const advised = reason.advice.map(({ directive }) => directive);
    for (const directive of directives) assert.ok(advised.includes(directive), advised.join());
  };

  it("names the register that accumulates", () =>
    check("a * b", "accumulates", /'sum'/, ["cycles N"]));
  it("names the flag that it steers", () =>
    check("c * d", "control", /'large_enough'/, ["ignore large_enough"]));
  it("names the word that may wrap", () =>
    check("e * f", "wraps", /'low'/, ["word low modulo", "headroom N"]));
  it("says that it is outside the region", () => check("b * e", "outside-region", /region/));
  it("says that a macro wrote it", () => {
    const { reason } = result.design.operators.find(({ line }) => line === 10);
    assert.match(reason.text, /macro/);
  });
});
