import assert from "node:assert/strict";
import { reach } from "../../../server/src/datapath/interval";
import { simplify } from "../../../server/src/datapath/simplify";
import { Propagation } from "../../../server/src/proof/design/propagation";
import { Job } from "../../../server/src/runtime/job";
import { designOf } from "../../support/designs";

/** The bounds where every product may be off by `low` to `high`. */
function boundsOf(text, low, high, settles = true) {
  const marked = designOf(text);
  const { cells } = marked.datapath;
  const { design } = simplify(
    marked,
    ({ op, operands }) => op === "site" && cells[operands[0]].op === "mul",
  );
  const lemma = { error: { low: BigInt(low), high: BigInt(high) } };
  const lemmas = [];
  for (const { op, index } of design.datapath.cells) if (op === "site") lemmas[index] = lemma;
  const bounds = new Propagation(design, new Job()).run(lemmas, { settles });
  const [{ error, obstacle }] = bounds.words;
  return { ...bounds, most: Number(reach(error)), obstacle };
}

const combinational = (body, output = "signed [7:0] y") =>
  `module m (input signed [7:0] a, b, c, d, output ${output}); ${body} endmodule`;

const clocked = (body, output = "signed [23:0] y", directives = "") => `${directives}
  module m (input clk, rst, en, input signed [7:0] a, b, output reg ${output}); ${body} endmodule`;

describe("the propagation of errors", () => {
  it("adds the errors of a sum, and takes the larger of a choice", () => {
    const wide = "signed [17:0] y";
    assert.equal(boundsOf(combinational("assign y = a * b - c * d;", wide), -3, 5).most, 8);
    assert.equal(boundsOf(combinational("assign y = a[0] ? a * b : c * d;", wide), -3, 5).most, 5);
  });

  for (const [name, body] of Object.entries({
    comparisons: "assign y = p > 127 ? 127 : p < -128 ? -128 : p;",
    "its top bits": "assign y = &p[15:7] | ~|p[15:7] ? p[7:0] : {p[15], {7{~p[15]}}};",
    masks: `wire over = p[15:7] != {9{p[15]}};
      assign y = {p[15], p[6:0] & {7{~over}} | {7{over & ~p[15]}}};`,
  }))
    it(`sees that a clamp by ${name} makes no error larger`, () => {
      assert.equal(boundsOf(combinational(`wire signed [15:0] p = a * b; ${body}`), -9, 9).most, 9);
    });

  it("bounds an absolute value and a maximum", () => {
    const products = "wire signed [15:0] p = a * b, q = c * d;";
    const of = (value, output) =>
      boundsOf(combinational(`${products} assign y = ${value};`, output), -4, 7).most;
    assert.equal(of("p < 0 ? -p : p", "[15:0] y"), 7);
    assert.equal(of("p > q ? p : q", "signed [15:0] y"), 7);
  });

  it("follows a clamp whose comparison is a cycle early", () => {
    const body = `reg high, low; reg [7:0] kept; wire signed [15:0] p = a * b;
      always @(posedge clk) if (en) begin
        high <= p > 127; low <= p < -128; kept <= p[7:0];
        y <= high ? 8'h7f : low ? 8'h80 : kept;
      end`;
    assert.equal(boundsOf(clocked(body, "signed [7:0] y"), -5, 5).most, 5);
  });

  it("says that a word may wrap, unless the user has said what that means", () => {
    const body = "wire signed [15:0] p = a * b; always @(posedge clk) y <= p[11:4];";
    const under = (directives) => boundsOf(clocked(body, "signed [7:0] y", directives), -20, 20);
    assert.deepEqual(
      [under("").most, under("").obstacle.kind, under("").obstacle.word],
      [255, "wraps", 0],
    );
    assert.equal(under("// inexact: word y signed modulo").most, 2);
    assert.equal(under("// inexact: headroom 2").most, 2);
    assert.equal(under("// inexact: headroom 1").most, 255);
    assert.equal(under("// inexact: assume a > -32 && a < 32 && b > -32 && b < 32").most, 2);
  });

  it("sees that a blend cannot overflow, also across a register", () => {
    const blend = (weight) => `module m (input clk, rst, input [7:0] a, b, w, v, output [7:0] y);
      reg [15:0] p, q; wire [7:0] rest = 255 - ${weight}; wire [15:0] s = p + q + 16'd128;
      always @(posedge clk) if (rst) {p, q} <= 0; else begin p <= a * w; q <= b * rest; end
      assign y = s[15:8];
    endmodule`;
    assert.equal(boundsOf(blend("w"), -60, 100).most, 1);
    assert.equal(boundsOf(blend("w"), -60, 100, false).most, 255);
    assert.equal(boundsOf(blend("v"), -60, 100).most, 255);
  });

  it("bounds a loop that forgets for all time, once it has been reset", () => {
    const text = clocked(
      "always @(posedge clk) if (rst) y <= 0; else if (en) y <= y - (y >>> 6) + a * b;",
    );
    const { most, provisos } = boundsOf(text, -10, 10);
    assert.ok(most >= 640 && most <= 720, String(most));
    assert.deepEqual(provisos.limited, []);
  });

  it("bounds a resonator, though its intervals grow", () => {
    const body = `reg signed [23:0] z; wire signed [31:0] fed = (y <<< 4) + (y <<< 3) - (z <<< 3) - (z <<< 2);
      always @(posedge clk) if (rst) {y, z} <= 0; else if (en) begin y <= (fed >>> 4) + a * b; z <= y; end`;
    // The impulse response of 1 / (1 − 1.5 z⁻¹ + 0.75 z⁻²) has magnitudes that add up to about 9.8.
    const { most } = boundsOf(clocked(body), -10, 10);
    assert.ok(most >= 95 && most <= 110, String(most));
  });

  it("bounds a moving sum for all time, but not one whose delay line goes its own way", () => {
    const body = (enable) => `reg signed [15:0] d1, d2, d3; wire signed [15:0] p = a * b;
      always @(posedge clk) if (rst) {d1, d2, d3} <= 0; else if (${enable}) {d1, d2, d3} <= {p, d1, d2};
      always @(posedge clk) if (rst) y <= 0; else if (en) y <= y + p - d3;`;
    const { most, provisos } = boundsOf(clocked(body("en")), -10, 7);
    assert.deepEqual([most, provisos.unsettled.length], [30, 4]);
    assert.equal(boundsOf(clocked(body("a[0]")), -10, 7).obstacle.kind, "accumulates");
  });

  it("bounds a moving sum whose delay line is an array", () => {
    const body = `reg signed [15:0] d [0:3]; wire signed [15:0] p = a * b; integer k;
      always @(posedge clk)
        if (rst) begin y <= 0; for (k = 0; k < 4; k = k + 1) d[k] <= 0; end
        else if (en) begin y <= y + p - d[3]; d[0] <= p; for (k = 1; k < 4; k = k + 1) d[k] <= d[k - 1]; end`;
    assert.equal(boundsOf(clocked(body), -2, 2).most, 8);
  });

  describe("of an accumulator", () => {
    const body = "always @(posedge clk) if (rst) y <= 0; else if (en) y <= y + a * b;";

    it("names the register that needs a count", () => {
      const { obstacle } = boundsOf(clocked(body), -1, 1);
      assert.deepEqual(obstacle, { kind: "accumulates", register: "y", isCountable: true });
    });

    it("grows with the additions that the user promises, after a reset", () => {
      const text = clocked(body, undefined, "// inexact: cycles 100");
      const { most, provisos } = boundsOf(text, -3, 2);
      assert.deepEqual([most, provisos], [300, { unsettled: ["y"], limited: ["y"] }]);
      assert.equal(boundsOf(text, -3, 2, false).obstacle.kind, "wraps");
    });

    it("needs no promise where the design counts", () => {
      const counted = `reg [2:0] n = 0; initial y = 0;
        always @(posedge clk) if (en) begin n <= n + 1; y <= n == 0 ? 0 : y + a * b; end`;
      const { most, provisos } = boundsOf(clocked(counted), -3, 2);
      assert.deepEqual([most, provisos], [21, { unsettled: [], limited: [] }]);
    });

    it("is followed through its clamp", () => {
      const clamped = `wire signed [17:0] s = y + a * b;
        always @(posedge clk) if (rst) y <= 0; else y <= s > 32767 ? 32767 : s < -32768 ? -32768 : s;`;
      assert.equal(
        boundsOf(clocked(clamped, "signed [15:0] y", "// inexact: cycles 20"), -3, 3).most,
        60,
      );
    });

    it("is not counted where an inexact value decides whether it adds", () => {
      const steered = "always @(posedge clk) if (rst) y <= 0; else if (a * b > 0) y <= y + 1;";
      assert.ok(
        boundsOf(
          clocked(steered, undefined, "// inexact: cycles 4\n// inexact: word y signed"),
          -1,
          1,
        ).most > 1e6,
      );
    });
  });

  it("does not wait for a register that only the exact design may have loaded", () => {
    const body = "wire signed [15:0] p = a * b; always @(posedge clk) if (p > 100) y <= p >>> 8;";
    const { most, provisos } = boundsOf(clocked(body), -1, 1);
    assert.deepEqual([most > 2 ** 22, provisos.unsettled], [true, []]);
  });

  it("finds a kept output that an error reaches", () => {
    const text = `module m (input signed [7:0] a, b, output signed [15:0] y, output zero);
      assign y = a * b; assign zero = y == 0; endmodule`;
    assert.equal(boundsOf(text, 0, 1).breach.pin.name, "zero");
  });

  it("leaves out the cycles where a word does not count", () => {
    const text = `// inexact: word y signed when valid
      module m (input clk, last, input signed [7:0] a, b, output reg signed [15:0] y = 0, output reg valid = 0);
        wire signed [15:0] p = a * b;
        always @(posedge clk) begin valid <= last; y <= last ? p : p << 8; end
      endmodule`;
    assert.equal(boundsOf(text, -2, 2).most, 2);
  });
});
