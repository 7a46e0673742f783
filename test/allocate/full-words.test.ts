import assert from "node:assert/strict";
import { demandOf } from "../../server/src/allocate/manner";
import type { Operator } from "../../server/src/allocate/operator";
import { SiteFinder } from "../../server/src/allocate/sites";
import { approximateDesignTask } from "../../server/src/approximate/design/task";
import { holds, hull, point, ZERO } from "../../server/src/datapath/interval";
import { describeReading } from "../../server/src/load/datapath/load";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { loadedOf } from "../support/designs";

const DESIGN = `module top(
    input clk, en, input [4:0] a, b, input [3:0] t, input signed [4:0] c, d,
    output reg [4:0] between = 0, stepped = 0,
    output reg signed [4:0] fraction = 0, faded = 0, nearest = 0
  );
    reg signed [5:0] distance = 0;
    reg signed [10:0] step = 0;
    reg signed [9:0] product = 0;
    reg [4:0] a1 = 0, a2 = 0;
    reg [3:0] t1 = 0;
    wire [4:0] size = b > a ? b - a : a - b;
    wire [8:0] part = size * t;
    wire signed [5:0] gap = d - c;
    wire signed [8:0] fade = gap * $signed({1'b0, t});
    wire signed [9:0] coarse = d * d + 10'sd64;
    always @(posedge clk) if (en) begin
      distance <= $signed({1'b0, b}) - $signed({1'b0, a});
      {a1, a2, t1} <= {a, a1, t};
      step <= distance * $signed({1'b0, t1});
      between <= a2 + step[8:4];
      stepped <= b > a ? a + part[8:4] : a - part[8:4];
      product <= c * d;
      fraction <= product[8:4];
      faded <= c + fade[8:4];
      nearest <= coarse[8:4];
    end
  endmodule`;

describe("a word that reaches its ends", () => {
  /** Each choice of two operands, with the product and the operator's result. */
  function* resultsOf({ operands, graph, outputs }: Operator): Generator<[bigint, bigint]> {
    for (let pattern = 0n; pattern < 1n << BigInt(graph.inputCount); pattern++) {
      const [a, b] = operands.map(({ width, signed }, at) =>
        BigInt[signed ? "asIntN" : "asUintN"](width, pattern >> BigInt(at * operands[0].width)),
      );
      const bits = Array.from({ length: graph.inputCount }, (_, at) =>
        Number((pattern >> BigInt(at)) & 1n),
      );
      const result = numberFromBits(evaluate(graph, bits, outputs));
      yield [a * b, a * b + BigInt.asIntN(outputs.length, result - a * b)];
    }
  }

  it("is read as the words that it lies between, and has products that keep it there", () => {
    const { design, expressions } = loadedOf(DESIGN);
    assert.match(describeReading(design), /^between, 5 bits, unsigned;/);
    const offers = new SiteFinder(design, expressions).cut("apart", () => false);
    const operatorFor = (start: string, manner: "inward" | "excepting", span: number): Operator => {
      const offer = offers.find(({ sites }) => sites[0].root.text.startsWith(start));
      return offer?.curve.within(demandOf(offer.curve, manner, span))?.operator() as Operator;
    };
    for (const span of [0, 20, 70]) {
      for (const start of ["distance *", "size *", "gap *", "c * d"]) {
        const operator = operatorFor(start, "inward", span);
        for (const [exact, result] of resultsOf(operator)) {
          assert.ok(holds(hull(ZERO, point(exact)), point(result)), start);
          assert.ok(holds(operator.lemma.error, point(result - exact)), start);
        }
      }
    }
    for (const [exact, result] of resultsOf(operatorFor("c * d", "excepting", 70)))
      assert.ok(exact === 256n ? result === exact : result >= -256n && result < 256n);
  });

  it("is proved not to wrap, or gets the advice that would free it", async () => {
    const source = { path: "/nowhere/top.v", text: DESIGN };
    const request = { source, limits: { wce: "10%" }, effort: 0.01, jobs: 1 };
    const { outcome, design } = await approximateDesignTask.run(request, new Job());
    assert.equal(outcome, "smaller");
    const reportOn = (start: string) =>
      design?.operators.find(({ text }) => text.startsWith(start));
    for (const start of ["distance *", "size *", "gap *", "c * d"]) {
      const { areaBefore = 0, areaAfter = 0 } = reportOn(start) ?? {};
      assert.ok(areaAfter < areaBefore, start);
    }
    const advice = reportOn("d * d")?.reason?.advice.map(({ directive }) => directive);
    assert.ok(advice?.includes("assume EXPR"), advice?.join());
  });
});
