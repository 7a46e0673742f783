import assert from "node:assert/strict";
import { read } from "../../server/src/load/read";
import { checkDiagnostics, circuitOf, netlistOf, outputsOf, truthOf } from "../support/circuits";

const reading = (text: string) => read({ path: "test.v", text });
const codesOf = (text: string): string[] => reading(text).diagnostics.map(({ code }) => code);

/** The eight bits of `y` as a number, for `a` = 0. */
function valueOf(body: string, rest = ""): number {
  const netlist = netlistOf(`module m (input a, output [7:0] y); ${body} endmodule ${rest}`);
  return parseInt(outputsOf(netlist, 0).reverse().join(""), 2);
}

describe("Verilog parameters", () => {
  const shown = (type: string): string =>
    `module s #(parameter ${type} P = 0) (output [7:0] y); assign y = P; endmodule`;

  it("computes an override at the width of its parameter", () => {
    const cases: [string, string, number][] = [
      ["[3:0]", "#(~2'b01)", 0b1110],
      ["[3:0]", "#(2'b11 + 2'b01)", 4],
      ["[5:0]", "#('1)", 63],
      ["[5:0]", "#(4'sb1000)", 0b111000],
      ["integer", "#(-2'd1)", 255],
      ["", "#(~2'b01)", 2],
      ["signed", "#(4'hf)", 255],
      ["", '#("a")', 97],
      ["", "#3", 3],
    ];
    for (const [type, given, value] of cases)
      assert.equal(valueOf(`s ${given} u (y);`, shown(type)), value, `${type} ${given}`);
  });

  it("tells apart overrides that differ only once they are widened", () => {
    const body = "wire [7:0] p, q; s #(~2'b01) u (p); s #(2'b10) v (q); assign y = p ^ q;";
    assert.equal(valueOf(body, shown("[3:0]")), 0b1100);
  });

  it("lets a defparam win over the instance's own value", () => {
    assert.equal(valueOf("defparam u.P = 6; s #(1) u (y);", shown("")), 6);
  });

  it("refuses a defparam that another module aims at the design", () => {
    const design = `module m (output [7:0] y); s u (y); endmodule ${shown("")}`;
    assert.deepEqual(codesOf(`${design} module n; defparam m.u.P = 1; endmodule`), ["unsupported"]);
    assert.deepEqual(codesOf(`${design} module bench; m m (); defparam m.u.P = 1; endmodule`), []);
  });

  it("warns where tools size a value differently", () => {
    checkDiagnostics(`module m (output [7:0] y, z);
      localparam SUM = 2'b11 + 2'b01;
      //               ^^^^^^^^^^^^^ warning width-mismatch
      s #(~2'b01) u (y);
      //  ^^^^^^ warning width-mismatch
      assign z = SUM;
      endmodule ${shown("[3:0]")}`);
  });

  it("lists those that can be overridden, with their types", () => {
    const { top } = circuitOf(`module m #(parameter A = -3, parameter [3:0] B = 9) (output y);
      localparam L = 1; parameter signed C = 2'b10; parameter real D = 2; assign y = L; endmodule`);
    assert.deepEqual(
      top.parameters.map(({ name, type = "", value }) => `${type} ${name}=${value}`),
      [" A=-3", "[3:0] B=4'b1001", "signed C=2'sb10", "real D=2.0"],
    );
  });

  it("gives a stub's black box its strings, reals and defparams", () => {
    const { boxes } =
      netlistOf(`module pll (input i, output reg o); parameter [3:0] N = 1; endmodule
      module m (input a, output y); pll #(.MODE("fast"), .PHASE(-22.5)) u (.i(a), .o(y));
      defparam u.N = 6; endmodule`);
    assert.deepEqual(boxes[0].parameters, { MODE: '"fast"', N: "4'b0110", PHASE: "-22.5" });
  });
});

describe("Verilog as netlist writers leave it", () => {
  it("gives tri0 and tri1 their value where nothing drives them", () => {
    assert.equal(valueOf("tri1 [2:0] t; tri0 u; assign t[1] = a; assign y = {u, t};"), 0b0101);
  });

  it("passes over supply ports, delays, SDF and a behavioural module that nothing uses", () => {
    const netlist = netlistOf(`module m (VDD, a, y); inout VDD; input a; output y;
      initial $sdf_annotate("m.sdo"); wire t; assign #1ns t = a;
      INV_X1 u (.A(t), .ZN(y), .VDD(VDD)); endmodule
      module glbl (); reg r; tri (weak1, strong0) g = r; initial begin r = 1; end endmodule`);
    assert.deepEqual(truthOf(netlist), ["1", "0"]);
  });

  it("takes a supply through an input, and an open input that nothing reads", () => {
    const netlist = netlistOf(`module part (input p, spare, a, output y);
      INV_X1 u (.A(a), .ZN(y), .VDD(p)); endmodule
      module m (inout VDD, input a, output y); part u (.p(VDD), .a(a), .y(y)); endmodule`);
    assert.deepEqual(truthOf(netlist), ["1", "0"]);
  });

  it("names what it cannot read, at its place", () => {
    for (const [text, construct, word] of [
      ["module m (inout p, output y); assign y = p; endmodule", "the inout port 'p'", "p"],
      ["module m (.p({a, b}), y); input a, b; output y; endmodule", "a port expression", "."],
      [
        "module m (input a, output y); generate if (1) n u (); endgenerate endmodule",
        "'generate'",
        "generate",
      ],
    ]) {
      const { behavioural } = reading(text);
      assert.equal(behavioural?.construct, construct);
      assert.equal(text.slice(behavioural.place.start, behavioural.place.end), word);
    }
  });

  it("only warns of an undriven output that no instance uses", () => {
    const design = (use: string): string => `
      module leaf (input a, output y, c); assign y = a; endmodule
      module mid (input a, output [1:0] y); leaf u (a, y[0], y[1]); endmodule
      module m (input a, output y); wire [1:0] t; mid u (a, t); assign y = ${use}; endmodule`;
    assert.deepEqual(codesOf(design("t[0]")), ["dangling-net"]);
    assert.deepEqual(codesOf(design("t[1]")), ["undriven-net"]);
  });

  it("finds no net identical to an x", () => {
    assert.equal(valueOf("localparam X = 1'bx; assign y = {a === 1'bx, a !== X};"), 0b01);
    assert.equal(valueOf("assign y = a === 1'bx0;"), 1);
  });

  it("takes the argument of $clog2 as unsigned", () => {
    assert.equal(valueOf("assign y = $clog2(-1);"), 32);
  });

  it("reads brackets up to the limit, and chains of any length", () => {
    const nested = (depth: number): string =>
      `module m (input a, output y); assign y = ${"~(a & ".repeat(depth)}a${")".repeat(depth)}; endmodule`;
    assert.deepEqual(truthOf(netlistOf(nested(500))), ["1", "1"]);
    assert.deepEqual(codesOf(nested(501)), ["limit-exceeded"]);
    assert.equal(valueOf(`assign y = ${"a ? 1 : ".repeat(2000)}7;`), 7);
    assert.equal(valueOf(`assign y = 8'd5${" ~^ a".repeat(2000)};`), 5);
  });
});
