import assert from "node:assert/strict";
import type { Expression, Site } from "../../server/src/datapath/expression";
import { applyEdits } from "../../server/src/formats/source";
import type { LoadedDesign } from "../../server/src/load/datapath/load";
import { rewriteDesign } from "../../server/src/rewrite/rtl/rewrite";
import {
  addedWarnings,
  flipping,
  lintOf,
  loadTexts,
  modelled,
  simulated,
  sitesOf,
  type Texts,
  withChanges,
  yosysFault,
} from "../support/rtl-rewrites";
import { itWith } from "../support/tools";

interface Rewritten {
  loaded: LoadedDesign;
  sites: Site[];
  result: Texts;
}

type Test = (expression: Expression) => boolean;
const isProduct: Test = ({ operator }) => operator === "*";

function rewritten(texts: Texts, isChosen = isProduct, joins?: Test): Rewritten {
  const loaded = loadTexts(texts);
  const sites = sitesOf(loaded, isChosen, joins);
  const files = rewriteDesign(loaded, flipping(loaded.design, sites));
  return { loaded, sites, result: withChanges(texts, files) };
}

/** The text without its generated functions. */
const outline = (text: string): string =>
  text.replace(
    /\r?\n\r?\n\s*\/\/ Replaces [^]*?endfunction(\s*\/\* verilator lint_restore \*\/)?/g,
    "",
  );

/** `other` sets the top's parameter `W`. */
function checksWithTools(texts: Texts, get: () => Rewritten, other: number): void {
  itWith(["iverilog"], "has just the operators' errors, and none with another parameter", () => {
    const { loaded, sites, result } = get();
    const { design } = loaded;
    assert.notDeepEqual(modelled(design, sites), modelled(design));
    assert.deepEqual(simulated(result, design), modelled(design, sites));
    const given = `.W(${other})`;
    assert.deepEqual(simulated(result, design, given), simulated(texts, design, given));
  });

  itWith(["verilator", "yosys"], "compiles in Yosys and adds no lint warning", () => {
    const { loaded, result } = get();
    const { name } = loaded.design;
    assert.equal(yosysFault(result, name), "");
    for (const flags of [[], [`-GW=${other}`]]) {
      const [before, after] = [texts, result].map((one) => lintOf(one, name, ...flags));
      assert.deepEqual(addedWarnings(before, after), []);
    }
  });
}

describe("rewritten RTL", () => {
  describe("in contexts of other widths and signs", () => {
    const texts = {
      "contexts.v": `module contexts #(parameter W = 3) (
  input signed [W-1:0] a, b, input [W-1:0] u, v, input [1:0] en,
  output [2*W-1:0] y1, y2, y3, y4, y5, y6, output [W+1:0] y7, output [W-1:0] y8, output y9
);
  assign y1 = (a + b) * u;
  assign y2 = a * b + u;
  assign y3 = $signed(u) * $signed({1'b0, v}) - 6;
  assign y4 = -(a * b) >>> 2;
  assign y5 = en ? u * v[W-1:1] : (u + v >> 1) * v;
  assign y6 = $signed(u * v) + (a >>> 1) * (a < b ? a : b * b);
  assign y7 = {u * v, en};
  assign y8 = (u * v + 4) >> W;
  assign y9 = u * v > a * b;
endmodule
`,
    };
    let products: Rewritten;
    before(() => void (products = rewritten(texts)));
    checksWithTools(texts, () => products, 2);

    it("takes whole expressions as one function", () => {
      const all = (): boolean => true;
      const { loaded, sites, result } = rewritten(texts, all, all);
      assert.equal(result["contexts.v"].match(/APPROXIMATE \? approx/g)?.length, 9);
      assert.deepEqual(modelled(loadTexts(result).design), modelled(loaded.design, sites));
    });
  });

  describe("in a hierarchy over several files", () => {
    const texts = {
      "top.v": `// inexact: source parts.v
module top #(parameter W = 3) (
  input [W-1:0] a, b, output [2*W-1:0] p, q, exact, output [W+1:0] narrow, output [20:0] taps
);
  mul #(W, W) first (a, b, p);
  mul #(.A(2), .B(W)) second (a[1:0], b, narrow);
  mul #(W, W) kept (b, a, exact);
  square #(W) third (a, q);
  wire [3:0] table_ [0:2];
  assign table_[0] = 5, table_[1] = 9, table_[2] = 5;
  genvar i;
  generate for (i = 0; i < 3; i = i + 1) begin : tap
    weigh each (.x({1'b1, a[1:0]}), .c(table_[i]), .y(taps[7*i +: 7]));
  end endgenerate
endmodule
`,
      "parts.v": `module mul (a, b, p);
  parameter A = 4, B = 4;
  input [A-1:0] a;
  input [B-1:0] b;
  output [A+B-1:0] p;
  assign p = a * b;
endmodule
module square #(
  parameter N = 4 // bits
) (input [N-1:0] a, output [2*N-1:0] p);
  mul #(N, N) inner (a, a, p);
endmodule
module weigh (input [2:0] x, input [3:0] c, output [6:0] y);
  assign y = x * c;
endmodule
`,
    };
    let made: Rewritten;
    before(
      () => void (made = rewritten(texts, (one) => isProduct(one) && one.instance !== "kept")),
    );
    checksWithTools(texts, () => made, 4);

    it("gives each instance its own variant, and leaves the module exact by default", () => {
      const [top, parts] = Object.values(made.result).map(outline);
      assert.match(top, /mul #\(\.A\(W\), \.B\(W\), \.APPROXIMATE\(APPROXIMATE \? 1 : 0\)\) first/);
      assert.match(
        top,
        /mul #\(\.A\(2\), \.B\(W\), \.APPROXIMATE\(APPROXIMATE \? 2 : 0\)\) second/,
      );
      assert.match(top, /mul #\(W, W\) kept/);
      assert.match(parts, /parameter A = 4, B = 4;\n {2}parameter APPROXIMATE = 0;\n/);
      assert.match(parts, /parameter N = 4, \/\/ bits\n {2}parameter APPROXIMATE = 0\n\)/);
    });

    itWith(["iverilog"], "is exact for a constant that it was not made for", () => {
      const retuned = (all: Texts): Texts => ({
        ...all,
        "top.v": all["top.v"].replace(
          "= 5, table_[1] = 9, table_[2] = 5",
          "= 6, table_[1] = 5, table_[2] = 13",
        ),
      });
      const [before, after] = [texts, made.result].map((all) =>
        simulated(retuned(all), made.loaded.design).map((line) => line.slice(-21)),
      );
      assert.deepEqual(after, before);
    });
  });

  describe("in loops over tables", () => {
    const texts = {
      "loops.sv": `module loops #(parameter W = 3) (
  input signed [W-1:0] x, output logic signed [W+4:0] y, z
);
  localparam [11:0] TAPS = {4'd3, -4'sd8, 4'd7};
  wire signed [3:0] coef [0:2];
  assign coef[0] = 3, coef[1] = -5, coef[2] = 6;
  always @* begin
    y = 0;
    z = 0;
    for (int i = 0; i < 3; i++) y += x * $signed(TAPS[4*i +: 4]);
    for (int i = 2; i >= 0; i--) if (i != 1) z = z + x * coef[i];
  end
endmodule
`,
    };
    let made: Rewritten;
    before(() => void (made = rewritten(texts, ({ operator }) => operator === "+", isProduct)));
    checksWithTools(texts, () => made, 4);

    it("names the pass where only a net has the constant, so that tools build one function for each", () => {
      const text = made.result["loops.sv"];
      assert.match(text, /y = APPROXIMATE \? \w+\(y, x, \$signed\(TAPS\[4\*i \+: 4\]\)\)/);
      assert.match(text, /z = APPROXIMATE \? \w+\(z, x, coef\[i\], i\)/);
      assert.match(text, /0: if \(in2 == 4'sd3\) .*\n *2: if \(in2 == 4'sd6\) /);
    });
  });

  it("does not test a signal that is only constant in one of the evaluations", () => {
    const loaded = loadTexts({
      "twice.v": `module twice (input [2:0] a, b, output [5:0] y, z);
  function [5:0] times(input [2:0] p, q); times = p * q; endfunction
  assign y = times(a, 3'd5);
  assign z = times(a, b);
endmodule`,
    });
    const sites = sitesOf(loaded, isProduct);
    const apart = sites.flatMap((site) => flipping(loaded.design, [site]));
    const [{ text }] = rewriteDesign(loaded, apart);
    assert.doesNotMatch(text, /==/);
    assert.deepEqual(
      modelled(loadTexts({ "twice.v": text }).design),
      modelled(loaded.design, sites),
    );
  });

  it("keeps the licence, the line endings, comments, macros and untaken branches", () => {
    const lines = [
      "/* Licence",
      "",
      "   text */",
      "",
      "`define HOLD(q, d) always @(posedge clk) q <= d;",
      "module kept (input clk, input [1:0] a, \\b+ , output reg [4:0] y, q, r);",
      "\twire approx_flip, in0; // taken",
      "\t// About y.",
      "\talways @(posedge clk)",
      "\t\ty <= a * a + // first",
      "\t\t     a /* second */ * \\b+ ;",
      "\t`HOLD(q, a * 3)",
      "`ifndef FORMAL",
      "\talways @(posedge clk) r <= a * 2'd3;",
      "`else",
      "\talways @(posedge clk) r <= 2'd3 * a;",
      "`endif",
      "endmodule",
    ];
    const source = lines.join("\r\n");
    const loaded = loadTexts({ "kept.v": source });
    const sites = sitesOf(loaded, () => true, isProduct);
    const [{ text, edits }] = rewriteDesign(loaded, flipping(loaded.design, sites), ["A note."]);
    assert.equal(applyEdits(source, edits), text);
    assert.doesNotMatch(text, /[^\r]\n/);
    assert.match(text, /\t\/\/ Replaces 'a \* 3'\. Its error is from -1 to 1\.\r\n/);
    assert.deepEqual(outline(text).split("\r\n"), [
      ...lines.slice(0, 3),
      "// A note.",
      ...lines.slice(3, 7),
      "",
      ...lines.slice(7, 9),
      "\t\ty <= approx_flip_2(a, a, // first",
      "\t\t     a, /* second */ \\b+ ) ;",
      "",
      "\t`HOLD(q, approx_flip_with_3(a, 3))",
      "",
      "`ifndef FORMAL",
      "\talways @(posedge clk) r <= approx_flip_with_3_2(a, 2'd3);",
      ...lines.slice(14),
      "// This circuit is approximate.",
      "",
    ]);
    assert.deepEqual(
      modelled(loadTexts({ "kept.v": text }).design),
      modelled(loaded.design, sites),
    );
  });

  it("edits packages and included files, and is exact with another value of a macro", () => {
    const texts = {
      "top.sv": `// inexact: source maths.sv
\`ifndef W
\`define W 3
\`endif
module top (input [\`W-1:0] a, b, output [\`W:0] y, output [5:0] z);
  \`include "body.svh"
  assign z = maths::square(a[1:0]);
endmodule
`,
      "body.svh": "assign y = {a * b, a[`W-1]};\n",
      "maths.sv": `package maths;
  function automatic logic [5:0] square(input logic [1:0] v); return v * v; endfunction
endpackage
`,
    };
    const { loaded, sites, result } = rewritten(texts);
    assert.match(result["body.svh"], /^assign y = \{.*approx_flip\w*\(a, b\)/m);
    assert.match(result["maths.sv"], /return approx_flip\w*\(v, v\);/);
    assert.deepEqual(modelled(loadTexts(result).design), modelled(loaded.design, sites));
    const [before, after] = [texts, result].map((all) => {
      const { design } = loadTexts({ ...all, "top.sv": `\`define W 2\n${all["top.sv"]}` });
      return modelled(design).map((line) => line.split(" ")[0]);
    });
    assert.deepEqual(after, before);
  });

  it("guards on parameters of every kind", () => {
    const { loaded, sites, result } = rewritten({
      "kinds.sv": `module kinds #(
  parameter logic signed [3:0] C [1:0] = '{3, -2}, parameter MODE = "fast",
  parameter type T = logic [2:0], parameter K = 5
) (input T a, input signed [2:0] b, output [6:0] y, output signed [6:0] z);
  assign y = a * C[0];
  assign z = b * K;
endmodule`,
    });
    assert.deepEqual(/APPROXIMATE = ([^;]*);/.exec(result["kinds.sv"])?.[1].split(/\s+&& /), [
      "C[1] == 4'h3",
      "C[0] == 4'he",
      'MODE == "fast"',
      "$bits(T) == $bits(logic [2:0])",
      "T'(-1) > 0",
      "K == 5",
      "(1 ? -1 : K) < 0",
    ]);
    assert.deepEqual(modelled(loadTexts(result).design), modelled(loaded.design, sites));
  });
});
