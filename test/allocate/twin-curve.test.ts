import assert from "node:assert/strict";
import { curveOf } from "../../server/src/allocate/operators/curve";
import { approximateDesignTask } from "../../server/src/approximate/design/task";
import { areaOfDesign } from "../../server/src/datapath/area";
import { constantVector, numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { designOf, loadedOf } from "../support/designs";

const choiceOf = (width: number, other = "b", sign = "signed"): string => `
  module m (input clk, s, input ${sign} [${width - 1}:0] a, input ${sign} [${width - 3}:0] b, c,
            output reg signed [${width + 1}:0] y = 0);
    always @(posedge clk) if (s) y <= a + b; else y <= a - ${other};
  endmodule`;

describe("a sum and a difference under one multiplexer", () => {
  it("cost one adder", () => {
    const [shared, apart] = ["b", "c"].map((one) => areaOfDesign(designOf(choiceOf(12, one))).area);
    assert.ok(shared < 0.85 * apart, `${shared} and ${apart}`);
  });

  for (const sign of ["signed", ""])
    it(`share points whose errors hold for all ${sign || "unsigned"} operands`, () => {
      const { design, expressions = [] } = loadedOf(choiceOf(5, "b", sign));
      const sites = expressions
        .filter(({ operator }) => operator === "+" || operator === "-")
        .map((root) => ({ root, leaves: root.operands }));
      const [curve, other] = sites.map((site) => curveOf(design, site));
      assert.ok(curve && curve === other && curve.points().length > 2);
      const numberOf = sign ? BigInt.asIntN : BigInt.asUintN;
      for (const point of [...curve.points(), ...curve.points({ keepsZero: true })])
        for (const site of sites)
          for (let input = 0n; input < 256n; input++) {
            const { graph, outputs, lemma } = point.operator(site);
            const [a, b] = [numberOf(5, input), numberOf(3, input >> 5n)];
            const bits = Uint8Array.from(constantVector(input, 8));
            const given = BigInt.asIntN(7, numberFromBits(evaluate(graph, bits, outputs)));
            const error = given - (site.root.operator === "+" ? a + b : a - b);
            assert.ok(lemma.error.low <= error && error <= lemma.error.high, `${a} and ${b}`);
          }
    });

  it("lose the same low bits and their flip-flops, and stay plain sums", async () => {
    const source = { path: "/nowhere/top.v", text: choiceOf(12) };
    const request = { source, limits: { wce: "15" }, effort: 0.01, threads: 1 };
    const { text, design } = await approximateDesignTask.run(request, new Job());
    const sums = [...text.matchAll(/total = (.*) [+-] (.*);/g)].map((found) => found.slice(1));
    assert.equal(sums.length, 2);
    assert.deepEqual(sums[0], sums[1]);
    assert.deepEqual(design.flipFlops, { before: 13, after: 10 });
  });
});
