import assert from "node:assert/strict";
import type { Counterexample, DesignClaim, Provisos } from "../../../server/src/proof/design/claim";
import { largestErrorFound, refuteDesign } from "../../../server/src/proof/design/refute";
import { Job } from "../../../server/src/runtime/job";
import { accumulator, clockedPair, delayedSum } from "../../support/clocked-pairs";

const QUICK = { ms: 100 };

const refuted = (claim: DesignClaim, provisos?: Provisos): Counterexample | undefined =>
  refuteDesign(claim, provisos, new Job(), QUICK);

const largest = (text: string, provisos?: Provisos): bigint | undefined =>
  largestErrorFound(clockedPair(text).claim(0), provisos, new Job(), QUICK)?.error;

describe("refuting a claim about whole designs", () => {
  it("gives a short run that begins with a reset, and none for a limit that holds", () => {
    const { claim } = clockedPair(delayedSum());
    const found = refuted(claim(14));
    assert.match(
      found?.message ?? "",
      /^At cycle 2, 'y' is .* an error of 15\. The limit is 14\.$/,
    );
    assert.deepEqual(
      found?.inputs.map((row) => row[1]),
      [0n, 1n, 1n],
    );
    assert.equal(refuted(claim(15)), undefined);
  });

  it("counts an accumulator's additions, and not the cycles in which it holds", () => {
    const provisos = { unsettled: ["y"], limited: ["y"] };
    assert.equal(largest(accumulator("// inexact: cycles 10"), provisos), 30n);
    const { claim } = clockedPair(accumulator("// inexact: cycles 10"));
    assert.equal(refuted(claim(30), provisos), undefined);
    assert.equal(refuted(claim(29))?.inputs.length, 12);
  });

  it("runs an accumulator without a limit for as long as it takes", () => {
    const found = refuteDesign(
      clockedPair(accumulator("")).claim(500),
      { unsettled: ["y"], limited: [] },
      new Job(),
    );
    assert.ok(found && found.inputs.length > 167 && found.inputs.length < 180);
  });

  it("uses an unknown start only if the provisos leave it in", () => {
    const { claim } = clockedPair(accumulator("// inexact: cycles 10"));
    const provisos = { unsettled: [], limited: ["y"] };
    assert.ok((refuted(claim(30), provisos)?.start.get("y") ?? 0n) > 65_000n);
    const fromZero = refuteDesign(claim(30), provisos, new Job(), { ...QUICK, startsAtZero: true });
    assert.equal(fromZero, undefined);
  });

  it("keeps to narrow assumptions and to ones about the past", () => {
    assert.equal(largest(delayedSum("// inexact: assume a[23:2] == 22'h2a5a54")), 3n);
    assert.equal(largest(delayedSum("// inexact: assume a == $past(a) && a[3:0] != 15")), 14n);
  });

  it("counts a word only when its condition holds", () => {
    assert.equal(largest(delayedSum("// inexact: when valid")), 7n);
  });

  it("measures round the circle under modulo, and stays away from the ends under headroom", () => {
    const wrapping = (directive: string): string => `
      ${directive}
      module m (input [7:0] a, b, output [7:0] y);
        assign y = «a¦(a & 8'hfc)» + b;
      endmodule`;
    const directives = [
      "",
      "// inexact: modulo y",
      "// inexact: headroom 3",
      "// inexact: headroom 2",
    ];
    assert.deepEqual(
      directives.map((one) => largest(wrapping(one))),
      [255n, 3n, 3n, 253n],
    );
  });

  it("finds an error in a mode that must be exact", () => {
    const { claim } = clockedPair(delayedSum("// inexact: exact-when was"));
    assert.match(refuted(claim(15))?.message ?? "", /It must be exact when 'was' holds\.$/);
  });

  it("finds by SAT a kept output that is wrong after two magic words", () => {
    const { claim } = clockedPair(`
      module m (input clk, input [31:0] a, output [32:0] y, output reg alarm = 0);
        reg armed = 0;
        always @(posedge clk) armed <= a == 32'h1badc0de;
        always @(posedge clk) alarm <= armed «¦&& a != 32'h600df00d»;
        assign y = a + 1;
      endmodule`);
    const found = refuted(claim(0));
    assert.equal(found?.message, "At cycle 2, 'alarm' must stay exact, but is 0 where 1 is exact.");
    assert.deepEqual(
      found.inputs.slice(0, 2).map((row) => row[1]),
      [0x1badc0den, 0x600df00dn],
    );
  });

  it("follows an error through a memory", () => {
    const text = `
      module m (input clk, we, input [2:0] to, p, q, input [7:0] a, b, output [9:0] y);
        reg [8:0] words [0:5];
        always @(posedge clk) if (we) words[to] <= «a¦(a & 8'hf8)» + b;
        assign y = words[p] + words[q];
      endmodule`;
    assert.equal(largest(text, { unsettled: ["words"], limited: [] }), 14n);
  });
});
