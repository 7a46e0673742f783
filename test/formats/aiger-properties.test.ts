import assert from "node:assert/strict";
import { aigerToBlif } from "../../server/src/formats/aiger/reader";
import { allPatterns, netlistOf, outputsOf } from "../support/circuits";

const opened = (text) => netlistOf(aigerToBlif("top.aag", Buffer.from(text, "latin1"), "top"));

describe("the header of an AIGER file", () => {
  for (const [form, body] of [
    ["ASCII", "aag 3 2 0 1 1 2\n2\n4\n3\n6\n7\n6 4 2\n"],
    ["binary", "aig 3 2 0 1 1 2 0 0 0\n3\n6\n7\n\x02\x02"],
  ]) {
    it(`gives bad states as outputs after the others, in ${form}`, () => {
      const netlist = opened(`${body}o0 low\nb0 clash\n`);
      assert.deepEqual(netlist.outputNames, ["low", "clash", "b1"]);
      for (const inputs of allPatterns(netlist)) {
        const [x, y] = [Number(inputs) & 1, Number(inputs) >> 1];
        assert.deepEqual(Array.from(outputsOf(netlist, inputs)), [1 - x, x & y, 1 - (x & y)]);
      }
    });
  }

  it("refuses constraints, justice and fairness by name", () => {
    assert.throws(() => opened("aag 1 1 0 0 0 1 1\n2\n2\n3\n"), /:1:1 .*invariant constraints/);
    assert.throws(() => opened("aag 1 1 0 0 0 0 0 1\n2\n1\n2\n"), /justice properties/);
    assert.throws(() => opened("aag 1 1 0 0 0 0 0 0 1\n2\n2\n"), /fairness constraints/);
  });

  it("refuses millions of inputs by its limit, before making any", () => {
    assert.throws(() => opened("aig 5000000 5000000 0 1 0\n2\n"), /5000000 inputs.* limit/);
  });

  it("does not take a latch that starts at another signal for one that starts unknown", () => {
    assert.throws(() => opened("aag 2 1 1 1 0\n2\n4 2 2\n4\n"), /:3:1 A latch starts at 0/);
  });
});
