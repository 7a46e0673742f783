import assert from "node:assert/strict";
import fc from "fast-check";
import { read } from "../../server/src/load/read";
import { allPatterns, checkDiagnostics, netlistOf, outputsOf, truthOf } from "../support/circuits";
import { itWith, output, scratch } from "../support/tools";

/** What Icarus prints for module `m` on every input, in the form of `truthOf`. */
function icarusTruth(text, netlist) {
  let [input, out] = [0, 0];
  const pins = netlist.ports.map(({ direction, bits }) =>
    direction === "input"
      ? `i[${(input += bits.length) - 1}:${input - bits.length}]`
      : `o[${(out += bits.length) - 1}:${out - bits.length}]`,
  );
  const bench = `module bench; reg [${input}:0] i; wire [${out - 1}:0] o; m dut (${pins});
    initial for (i = 0; i < ${2 ** input}; i = i + 1) #10 $display("%b", o); endmodule`;
  const file = scratch({ "m.v": text, "bench.v": bench });
  output("iverilog", ["-gstrict-expr-width", "-o", file("sim"), file("m.v"), file("bench.v")]);
  return output("vvp", [file("sim")])
    .trim()
    .split("\n")
    .map((line) => [...line.trim()].reverse().join(""));
}

const leaves = fc.constantFrom(
  ..."a b s t a[1] a[2:1] b[1:2] t[4+:2] s[2-:2] 2'sb10 3'd5 1'b1 1 P N".split(" "),
);
const { expression } = fc.letrec((tie) => {
  const inner = tie("expression");
  const sized = inner.map((text) => `$unsigned(${text})`).filter((text) => !/[( ]1[) ]/.test(text));
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: "medium" },
      leaves,
      fc
        .tuple(fc.constantFrom(..."~ ! & | ^ ~& ~| ~^ $signed $unsigned".split(" ")), inner)
        .map(([op, x]) => `${op}(${x})`),
      fc
        .tuple(inner, fc.constantFrom(..."& | ^ ~^ && || == !=".split(" ")), inner)
        .map((parts) => parts.join(" ")),
      fc
        .tuple(inner, fc.constantFrom("<<", ">>", ">>>", "<<<"), fc.nat(3))
        .map(([x, op, n]) => `((${x}) ${op} ${n})`),
      fc.tuple(inner, inner, inner).map(([c, x, y]) => `(${c} ? ${x} : ${y})`),
      fc.tuple(sized, sized).map(([x, y]) => `{${x}, {2{${y}}}}`),
    ),
  };
});

describe("structural Verilog", () => {
  it("reads primitives, vectors and instances", () => {
    const netlist = netlistOf(`
      module top (a, y);
        input [1:0] a; output [2:0] y;
        nand g (y[2], a[0], a[1]);
        half h (.c(y[1]), .s(y[0]), .x(a[0]), .y(a[1]));
      endmodule
      module half (input x, y, output s, c);
        assign s = (x | y) & ~(x & y), c = x & y;
      endmodule`);
    assert.deepEqual(truthOf(netlist), ["001", "101", "101", "010"]);
  });

  it("takes the last index of an ascending range as the lowest bit", () => {
    const netlist = netlistOf(
      "module m (input a, output [0:1] y); assign y = {1'b0, a}; endmodule",
    );
    assert.deepEqual(netlist.outputNames, ["y[1]", "y[0]"]);
    assert.deepEqual(outputsOf(netlist, 1), [1, 0]);
  });

  itWith(["iverilog"], "follows Icarus on the width and sign of random expressions", () => {
    fc.assert(
      fc.property(fc.array(expression, { minLength: 12, maxLength: 12 }), (values) => {
        const text = `module m (input [2:0] a, input [1:2] b, input signed [2:0] s, input signed [5:4] t,
          ${values.map((_, index) => `output [${index % 7}:0] y${index}`)});
          parameter P = 3'd6 - 3'd1; localparam signed [3:0] N = -3;
          ${values.map((value, index) => `assign y${index} = ${value};`).join("\n")}
          endmodule`;
        const netlist = netlistOf(text);
        assert.deepEqual(truthOf(netlist), icarusTruth(text, netlist));
      }),
      { numRuns: 30 },
    );
  });

  itWith(["iverilog"], "follows Icarus on parameters, macros, attributes and port widths", () => {
    const text = `\`timescale 1ns/1ps
      \`define W 3
      \`define MIX(x, y) ((x) ^ ~(y))
      (* top = 1 *) module m (\\a.b , c, y, z);
        input [\`W-1:0] \\a.b ; input signed [1:0] c; output [4:1] y; output [5:0] z;
        supply1 vdd; supply0 gnd;
        wire [1:0] low = \`MIX(\\a.b [1:0], c);
        \`ifdef ABSENT
        assign y = 0;
        \`else
        assign #1 {y[1], y[4:2]} = {low, vdd, implicit | gnd};
        \`endif
        not #(1, 2) (implicit, \\a.b [2]);
        pick #(.N(4)) wide (c, z[2:0]);
        pick #(2) narrow (.i(\\a.b ), .o(z[5:3]));
      endmodule
      module pick #(parameter N = 1) (input [N-1:0] i, output signed [1:0] o);
        assign o = i[N-1 -: 2];
      endmodule`;
    const netlist = netlistOf(text);
    assert.equal(allPatterns(netlist).length, 32);
    assert.deepEqual(truthOf(netlist), icarusTruth(text, netlist));
  });

  it("recovers at each statement, and reports each fault once", () => {
    checkDiagnostics(`
      module m (input [1:0] a, output x, y, z, w);
        assign x = a[0] & ;
        //                ^ error syntax
        assign y = a[2];
        //         ^^^^ error bad-select
        assign z = cary
        //         ^^^^ error undriven-net
        //            ^ error syntax
        assign w = a[1];
        assign w = a[0];
        //     ^ error multiple-drivers
      endmodule`);
  });

  it("finds a loop through an instance, and none between its unrelated bits", () => {
    const wires = "module w (input [1:0] i, output [1:0] o); assign o = i; endmodule";
    checkDiagnostics(
      `module m (input a, output y); wire t; w u ({t, a}, {y, t}); endmodule ${wires}`,
    );
    const looped = `module m (input a, output y); wire t; w u ({y, t}, {t, y}); endmodule ${wires}`;
    assert.deepEqual(
      read({ path: "m.v", text: looped }).diagnostics.map((one) => one.code),
      ["combinational-loop"],
    );
  });

  it("says nothing about RTL and testbenches", () => {
    for (const text of [
      "module m (input [3:0] a, b, output [4:0] y); assign y = a + b; endmodule",
      "module m (input c, d, output reg q); always @(posedge c) q <= d; endmodule",
      'module bench; dut u (); initial $display("x"); endmodule',
      "package p; typedef logic [3:0] n_t; endpackage",
      "import p::*; module m (input n_t a); endmodule",
      '`include "absent.vh"\nmodule m (inout a); assign a = 0; endmodule',
    ]) {
      const result = read({ path: "m.sv", text });
      assert.deepEqual(result.diagnostics, [], text);
      assert.ok(result.behavioural, text);
    }
  });
});
