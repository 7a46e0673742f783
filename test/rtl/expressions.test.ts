import assert from "node:assert/strict";
import type { Expression } from "../../server/src/datapath/expression";
import type { LoadedDesign } from "../../server/src/load/datapath/load";
import { regionOfDesign } from "../../server/src/rewrite/rtl/region";
import { loadTexts, operatorsIn } from "../support/rtl-rewrites";

const treeOf = ({ operator, operands, text }: Expression): string =>
  operator ? `(${operator} ${operands.map(treeOf).join(", ")})` : text;

const TEXT = `\`define SQUARE(v) ((v) * (v))
\`define HOLD(q, d) always @(posedge clk) q <= d;
module scale (input [3:0] x, output [7:0] y);
  assign y = x * 4'd11;
endmodule
module top (
  input clk, input signed [3:0] a, b, input [3:0] u, v,
  output [9:0] nested, mixed, cast, joined, chosen, made, output [3:0] low, output [23:0] scaled,
  output [7:0] single, output [10:0] uneven, halves, output logic [7:0] total, held, fast, slow, late
);
  assign nested = (a + b) * -a >>> 1;
  assign mixed = a * b + u;
  assign cast = 10'(u * v) - $signed(v * u);
  assign joined = {u / v, 2'b01};
  assign chosen = u <= v ? a - b : 10'sd0;
  assign made = \`SQUARE(u) + v;
  wire [7:0] wide = v * v;
  assign low = wide[3:0];
  always @(posedge clk) total += u % v;
  \`HOLD(held, u * u)
  (* use_dsp = "yes" *) logic [7:0] block;
  (* use_dsp48 = "no" *) logic [7:0] fabric;
  always @(posedge clk) begin
    if (u[0]) block <= a * a;
    fabric <= b * b;
    {fast, slow} <= {block, fabric};
  end
\`ifdef FORMAL
  assign late = a ** b;
\`else
  assign late = u << v;
\`endif
  for (genvar i = 0; i < 3; i++) begin : row
    scale each (u, scaled[8*i +: 8]);
  end
  scale alone (v, single);
  for (genvar i = 0; i < 2; i++) begin : level
    wire [4+i:0] sum = u + v;
    assign uneven[5*i +: 5+i] = sum;
    wire [4+i:0] half = (v - u) >> 1;
    assign halves[5*i +: 5+i] = half;
  end
endmodule
`;

describe("the expressions of a design", () => {
  let loaded: LoadedDesign;
  before(() => void (loaded = loadTexts({ "top.sv": TEXT })));
  const all = (text: string): Expression[] =>
    operatorsIn(loaded.expressions).filter((one) => one.text === text);

  it("are trees as they are written, without parentheses or casts that lose nothing", () => {
    assert.deepEqual(
      [...new Set(loaded.expressions.filter(({ fixed }) => !fixed).map(treeOf))].sort(),
      [
        "(* a, a)",
        "(* b, b)",
        "(* u, u)",
        "(* v, u)",
        "(* v, v)",
        "(* x, 4'd11)",
        "(+ (* `SQUARE(u), `SQUARE(u)), v)",
        "(+ (* a, b), u)",
        "(+ total, (% u, v))",
        "(+ u, v)",
        "(- (* u, v), $signed(v * u))",
        "(/ u, v)",
        "(<< u, v)",
        "(>>> (* (+ a, b), (neg a)), 1)",
        "(?: (<= u, v), (- a, b), 10'sd0)",
      ],
    );
  });

  it("have the sign of their context, the bits that are read, and their place", () => {
    assert.deepEqual(
      ["a + b", "a * b", "u <= v ? a - b : 10'sd0"].map((text) => all(text)[0].signed),
      [true, false, true],
    );
    const [{ used, extent }] = all("v * v");
    assert.deepEqual([used, extent.line, extent.column], [4, 17, 21]);
  });

  it("share a key among the instances of one statement only", () => {
    const products = all("x * 4'd11");
    const instances = products.map(({ instance }) => instance);
    assert.deepEqual(instances, ["row[0].each", "row[1].each", "row[2].each", "alone"]);
    assert.deepEqual(
      products.map(({ key }) => key === products[0].key),
      [true, true, true, false],
    );
  });

  it("say why no edit can replace them", () => {
    assert.match(all("`SQUARE(u)")[0].fixed ?? "", /a macro wrote it/);
    assert.match(all("v - u")[0].fixed ?? "", /widths differ/);
    assert.equal(all("u * u")[0].fixed, undefined);
  });

  it("are fixed where an edit would reach further than the bound does", () => {
    const { expressions } = loadTexts({
      "top.sv": `package maths;
        function automatic logic [7:0] square(input logic [3:0] v); return v * v; endfunction
      endpackage
      module part (input [3:0] a, output [7:0] y);
        \`include "twice.svh"
      endmodule
      module top #(parameter W = 4) (input [3:0] a, output [7:0] y, z, s, t);
        \`include "twice.svh"
        part one (a, z);
        function automatic [7:0] triple(input [3:0] v); triple = v * 3; endfunction
        localparam [7:0] NINE = triple(3);
        assign s = maths::square(a), t = triple(a);
      endmodule`,
      "twice.svh": "assign y = a * a;",
    });
    const reasons = Object.fromEntries(expressions.map(({ text, fixed }) => [text, fixed]));
    assert.deepEqual(reasons, {
      "a * a": "its file is included in several places",
      "v * 3": "its function also gives a parameter its value",
      "v * v": "it is outside the modules, where the top's parameters cannot switch it off",
    });
  });

  it("know when an attribute asks for a DSP block", () => {
    const asked = operatorsIn(loaded.expressions).filter(({ isForDsp }) => isForDsp);
    assert.deepEqual(asked.map(treeOf), ["(* a, a)"]);
  });

  it("are found when read_verilog reads the design", () => {
    // slang declines a register with two asynchronous pins.
    const { expressions } = loadTexts({
      "old.v": `module old (input clk, set, clear, input [3:0] a, b, output reg f, output [8:0] y);
        always @(posedge clk or posedge set or posedge clear)
          if (clear) f <= 0; else if (set) f <= 1; else f <= a[0];
        assign y = (a + b) * (a) - (a > b ? a : b);
      endmodule`,
    });
    assert.deepEqual(expressions.map(treeOf), ["(- (* (+ a, b), a), (?: (> a, b), a, b))"]);
  });

  describe("in a region", () => {
    const chosen = (selection: Parameters<typeof regionOfDesign>[1]): string[] =>
      operatorsIn(loaded.expressions)
        .filter(regionOfDesign(loaded, selection))
        .map(({ instance, text }) => `${instance} ${text}`.trim());

    it("drive a named signal, through registers and wiring", () => {
      assert.deepEqual(chosen({ names: ["mixed"] }), ["a * b + u", "a * b"]);
      assert.deepEqual(chosen({ names: ["fast, low"] }).sort(), ["a * a", "v * v"]);
    });

    it("lie in a named instance or generate block", () => {
      assert.deepEqual(chosen({ names: ["alone"] }), ["alone x * 4'd11"]);
      assert.equal(chosen({ names: ["row*.each"] }).length, 3);
      assert.equal(chosen({ names: ["row"] }).length, 3);
    });

    it("lie in a selection, or around it", () => {
      const start = TEXT.indexOf("(a + b) * -a");
      const within = (length: number, from = start): string[] =>
        chosen({ spans: [{ start: from, end: from + length }] });
      assert.deepEqual(within(12), ["(a + b) * -a", "a + b", "-a"]);
      assert.deepEqual(within(1, start + 8), ["(a + b) * -a"]);
      assert.throws(() => within(3, 0), /The selection holds no operator/);
    });

    it("need names that the design has", () => {
      assert.throws(() => chosen({ names: ["mixd"] }), /'mixd'.* Did you mean 'mixed'\?/);
      assert.throws(() => chosen({ names: ["clk"] }), /'clk', which no operator drives/);
    });
  });
});
