import assert from "node:assert/strict";
import { faninOf } from "../../../server/src/datapath/datapath";
import type { Design } from "../../../server/src/datapath/design";
import { simplify } from "../../../server/src/datapath/simplify";
import { designOf, loadedOf } from "../../support/designs";

const namesOf = (list: { name: string }[]): string[] => list.map(({ name }) => name).sort();
const registersOf = ({ datapath }: Design): string[] => namesOf(datapath.registers);
const opsOf = (design: Design): string[] => {
  const { datapath, outputs } = simplify(design).design;
  const read = faninOf(
    datapath,
    outputs.map(({ node }) => node),
  );
  return datapath.cells.filter((_, node) => read[node]).map(({ op }) => op);
};

describe("the datapath of a design", () => {
  it("has a register for each word of a vector, and one for a number with its extension", () => {
    const design =
      designOf(`module m (input clk, v, input signed [3:0] x, output reg [11:0] y, output ok);
      reg [11:0] line;
      reg [16:0] packet;
      wire signed [7:0] p = $signed(line[11:8]) * x, s = x + $signed(line[3:0]);
      always @(posedge clk) begin
        line <= {line[7:0], x};
        packet <= {v, p, s};
        y <= $signed(packet[15:8] - packet[7:0]);
      end
      assign ok = packet[16];
    endmodule`);
    const lanes = [
      "line[11:8]",
      "line[3:0]",
      "line[7:4]",
      "packet[15:8]",
      "packet[16:16]",
      "packet[7:0]",
      "y",
    ];
    assert.deepEqual(registersOf(design), lanes);
  });

  it("keeps its registers and pins when a function of gates replaces an operator", () => {
    const text = (
      product: string,
    ): string => `module m (input clk, rst, en, input [1:0] at, input [3:0] a, output reg [7:0] y);
      reg [3:0] b, taps [0:3];
      function [7:0] rough(input [3:0] p, input [3:0] q);
        reg [3:0] t;
        begin t = {p[1:0], q[3:2]} ^ p; rough = {t[0] & q[1], t, p[3] | q[0], 2'b0}; end
      endfunction
      always @(posedge clk) taps[at] <= a;
      always @(posedge clk or posedge rst) if (rst) {b, y} <= 0; else if (en) {b, y} <= {a, ${product}};
    endmodule`;
    const exact = designOf(text("8'd0 + taps[at + 2'd1] * b"));
    const call = "a[0] ? rough(taps[at + 2'd1], b) : taps[at + 2'd1] * b";
    for (const changed of [designOf(text(call)), designOf(text(call), {}, exact)]) {
      assert.deepEqual(registersOf(changed), ["b", "y"]);
      assert.deepEqual(namesOf(changed.pins), namesOf(exact.pins));
    }
  });

  it("marks each call with what is passed, at the widths of the function", () => {
    const { datapath, inputs } = designOf(`module m (input [3:0] a, b, output [15:0] y);
      function signed [5:0] f(input [3:0] p, input [2:0] q); f = p - q; endfunction
      assign y = f(b, a) + f(a + 1, b);
    endmodule`);
    const calls = datapath.cells.filter(({ op }) => op === "call");
    assert.deepEqual(
      calls.map(({ operands }) => operands.map((node) => datapath.cells[node].width)),
      [
        [6, 4, 3],
        [6, 4, 3],
      ],
    );
    assert.equal(calls[0].operands[1], inputs[1].node);
  });

  it("gives each operator of each instance a site of its own", () => {
    const { expressions } =
      loadedOf(`module p (input [3:0] a, output [7:0] y); assign y = a * a; endmodule
      module m (input [3:0] a, output [7:0] y, z);
        p left (a, y);
        if (1) begin : g p right (a, z); end
      endmodule`);
    assert.deepEqual(
      expressions.map(({ instance }) => instance),
      ["left", "g.right"],
    );
    assert.notEqual(expressions[0].node, expressions[1].node);
  });

  it("has a module that is named only after a block's label", () => {
    const design =
      designOf(`module p #(parameter N = 1) (input [3:0] a, output [3:0] y); assign y = a * N; endmodule
      module m (input [3:0] a, output [3:0] y); if (1) begin : g p #(3) u (a, y); end endmodule`);
    assert.ok(opsOf(design).includes("mul"));
  });

  it("has wiring and multiplexers for masks and constant shifts", () => {
    const ops = opsOf(
      designOf(`module m (input [7:0] a, input s, output [7:0] x, y, z);
      assign x = (a >> 1) & 8'h3c, y = a & ~{8{s}}, z = a ^ {8{s}};
    endmodule`),
    );
    assert.deepEqual(
      ops.filter((op) => /^(and|xor|shr|mux)$/.test(op)),
      ["mux", "mux"],
    );
  });

  it("has registers for a delay line, and a memory for each lane of a RAM", () => {
    const { datapath } =
      designOf(`module m (input clk, input [1:0] i, input [3:0] a, output [3:0] y);
      reg [3:0] d [0:1];
      reg [7:0] ram [0:3];
      always @(posedge clk) begin d[0] <= a; d[1] <= d[0]; ram[i] <= {a + d[0], a - d[1]}; end
      assign y = ram[0][7:4] + ram[i][3:0];
    endmodule`);
    assert.deepEqual(namesOf(datapath.registers), ["d[0]", "d[1]"]);
    assert.deepEqual(namesOf(datapath.memories), ["ram[3:0]", "ram[7:4]"]);
  });

  it("pins what crosses between clocks, and what a black box is given", () => {
    const { datapath, pins } =
      designOf(`(* blackbox *) module b #(parameter N = 1) (input [3:0] d, output [3:0] q); endmodule
      module m (input fast, slow, input [3:0] a, output reg [3:0] y);
        reg [3:0] early, sent;
        wire [3:0] q;
        b #(2) box (a, q);
        always @(posedge fast) begin early <= q * a; sent <= early; end
        always @(negedge slow) y <= sent + a;
      endmodule`);
    assert.deepEqual(namesOf(pins), [
      "box.d (b, N=2)",
      "crossing of sent",
      "negedge slow",
      "posedge fast",
    ]);
    assert.deepEqual(
      datapath.inputs.map(({ kind }) => kind),
      ["port", "port", "port", "box", "tick", "tick"],
    );
  });

  it("knows clocks and resets, and takes no enable or clear for one", () => {
    const { inputs } =
      designOf(`module m (input c, go, clear, run, input [3:0] a, output reg [7:0] y);
      reg [3:0] p, q;
      wire inverted = ~c;
      always @(posedge inverted)
        if (!run) {p, q, y} <= 0;
        else if (go) begin p <= a; q <= p; y <= clear ? 0 : y + p * q; end
    endmodule`);
    assert.deepEqual(
      inputs.map(({ role }) => role),
      ["falling-clock", undefined, undefined, "low-reset", undefined],
    );
  });

  it("is refused for a bit without a driver only if that is read", () => {
    const text = (
      value: string,
    ): string => `module m (input clk, input [3:0] a, output reg [3:0] y);
      wire [7:0] w;
      reg [7:0] r;
      assign w[3:0] = a;
      always @(posedge clk) begin r <= w + 1; y <= ${value}; end
    endmodule`;
    assert.equal(designOf(text("r")).datapath.inputs.length, 2);
    assert.throws(() => designOf(text("r >> 1")), {
      message: "design.v:2:18 'w[4]' has no driver.",
    });
  });

  it("leaves to the gates what words cannot hold", () => {
    const loop =
      "module m (input [3:0] a, output [3:0] y); assign y = {y[2:0], 1'b0} + a; endmodule";
    assert.throws(() => designOf(loop), { name: "NeedsGates" });
    const sum = "module m (input [3:0] a, output [3:0] y); assign y = a + 1; endmodule";
    assert.throws(() => designOf(sum, { keep: ["y[0]"] }), { name: "NeedsGates" });
  });
});
