import assert from "node:assert/strict";
import type { DirectiveFlags } from "../../../server/src/formats/directives";
import { describeReading } from "../../../server/src/load/datapath/load";
import { readOptionsFrom } from "../../../server/src/load/options";
import { read } from "../../../server/src/load/read";
import { designOf, loadedOf } from "../../support/designs";
import { Stepper } from "./stepper";

const PACKED = `module stage (input clk, input signed [3:0] d, output reg signed [3:0] q);
  always @(posedge clk) q <= d;
endmodule
module m (input clk, mode, input signed [3:0] a, b, output reg [16:0] y, output reg valid, output odd);
  wire signed [7:0] re = a * b, im = a - b;
  stage u (clk, b, );
  always @(posedge clk) {valid, y} <= {a[0], mode, re, im};
  assign odd = y[0];
endmodule`;

const readingOf = (flags: DirectiveFlags): string => describeReading(designOf(PACKED, flags));

describe("the reading of a whole design", () => {
  it("takes signs from the logic, and keeps what no arithmetic makes", () => {
    const design = designOf(`module m (input clk, input [7:0] a, b,
        output reg [7:0] rectified, magnitude, clamped, offset, wrapped, passed, count, output reg [15:0] product);
      wire signed [15:0] p = $signed(a) * $signed(b);
      wire signed [17:0] raised = p + 18'sd32768;
      always @(posedge clk) begin
        rectified <= p < 0 ? 0 : p[13:6];
        magnitude <= p[15] ? -p : p;
        clamped <= p > 127 ? 127 : p < -128 ? -128 : p;
        offset <= raised[15:8];
        wrapped <= a + b;
        passed <= a > b ? a : b;
        count <= a[0] ? b : count + 1;
        product <= p;
      end
    endmodule`);
    assert.deepEqual(describeReading(design).split("; "), [
      "rectified, 8 bits, unsigned",
      "magnitude, 8 bits, unsigned",
      "clamped, 8 bits, signed",
      "offset, 8 bits, unsigned",
      "wrapped, 8 bits, unsigned (a guess)",
      "product, 16 bits, signed",
      "kept exact: passed, count",
    ]);
  });

  it("has a word for each lane, which a bare directive keeps", () => {
    assert.equal(
      readingOf({ word: ["y when valid"], modulo: ["y[7:0]"], ignore: ["odd"] }),
      "y[7:0], 8 bits, signed, modulo, when valid; y[15:8], 8 bits, signed, when valid; kept exact: y[16], valid; ignored: odd",
    );
  });

  it("follows the directives that declare words", () => {
    assert.equal(readingOf({ word: ["y"] }), "y, 17 bits, unsigned; kept exact: valid, odd");
    assert.equal(
      readingOf({ word: ["re signed = y[15:8] modulo when mode == 1"] }),
      "re = y[15:8], 8 bits, signed, modulo, when mode == 1; kept exact: y[7:0], y[16], valid, odd",
    );
  });

  it("is that of a netlist without registers, with a warning where the logic differs", () => {
    const { design, warnings } = loadedOf(
      "module m (input signed [3:0] a, b, output [7:0] y); assign y = a * b; endmodule",
    );
    assert.equal(describeReading(design), "y, 8 bits, unsigned");
    assert.match(warnings[0].message, /its logic makes a signed one.*word y signed/);
  });

  it("is given to a second design by the names of its ports", () => {
    const first = designOf(PACKED, {
      when: ["y=valid && !$past(valid)"],
      ignore: ["odd"],
      assume: ["mode"],
    });
    const reordered = PACKED.replace(
      "output reg [16:0] y, output reg valid",
      "output reg valid, output reg [16:0] y",
    );
    const second = designOf(`// inexact: keep y\n${reordered}`, {}, first);
    assert.equal(describeReading(second), describeReading(first));
    assert.deepEqual(second.words[0].bits[0], [1, 0]);
    assert.deepEqual(
      second.pins.map(({ name }) => name),
      first.pins.map(({ name }) => name),
    );
    assert.throws(
      () => designOf(PACKED.replaceAll("odd", "even"), {}, first),
      /has the output 'odd'/,
    );
  });
});

describe("the promises of a whole design", () => {
  it("are read from options", () => {
    const { flags } = readOptionsFrom({
      cycles: 12,
      exactWhen: ["mode"],
      headroom: ["10%", "y[7:0]=3"],
    } as never);
    const { cycles, exactWhen, words, inputs } = designOf(PACKED, flags);
    assert.deepEqual([cycles, ...words.map(({ headroom }) => headroom)], [12, 3n, 25n]);
    assert.deepEqual(exactWhen, [{ text: "mode", node: inputs[1].node }]);
  });

  it("may name signals of instances, and earlier values with their signs", () => {
    const design = designOf(`// inexact: assume $past(a, 2) < u.q // a remark\n${PACKED}`);
    const stepper = new Stepper(design);
    const held = [
      [-3, 0],
      [2, 1],
      [0, -4],
      [0, 0],
    ].map(([a, b]) => {
      stepper.set({ a: a & 15, b: b & 15 });
      const value = stepper.valueOf(design.assumptions[0].node);
      stepper.clock("clk", 1);
      return value;
    });
    assert.deepEqual(held.slice(2), [1n, 0n]);
  });

  it("have their faults at the directive", () => {
    const faults = {
      "assume mode && gian < 3": /^design.v:1:28 'gian' is not declared/,
      "assume a); assign odd = (0": /^design.v:1:21 '\)' is not expected here/,
      "assume $past(a, b)": /^design.v:1:20 Expected \$past/,
      "word y when": /^design.v:1:20 'when' needs a condition/,
      "modulo valid": /^design.v:1:20 'valid' is not a word/,
      "headroom 128": /^design.v:1:22 No value of the 8 bits/,
      "cycles many": /^design.v:1:20 'many' is not a whole number/,
    };
    for (const [directive, message] of Object.entries(faults))
      assert.throws(() => designOf(`// inexact: ${directive}\n${PACKED}`), { message });
  });

  it("are named as unused in a netlist, which still opens", () => {
    const { circuit, diagnostics } = read({
      path: "gates.v",
      text: `// inexact: word y signed when v == 1
        // inexact: exact-when a[0]
        module m (input [1:0] a, output [1:0] y, output v); assign y = ~a, v = a[0]; endmodule`,
    });
    assert.equal(circuit?.netlist.words[0].signed, true);
    assert.deepEqual(
      diagnostics.map(({ message }) => message.split(" ")[0]),
      ["'when'", "'exact-when'"],
    );
  });
});
