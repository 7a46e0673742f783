import assert from "node:assert/strict";
import fc from "fast-check";
import { rangeOf, valueOf } from "../../server/src/engines/algebra/quadratic";
import { provedSum } from "../../server/src/engines/algebra/word-sum";
import { BitHeap } from "../../server/src/generators/bit-heap";
import { worstByAlgebra } from "../../server/src/metrics/measure/by-algebra";
import { binaryWord } from "../../server/src/netlist/words";
import { evaluate, Xag } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { Truncation } from "../../server/src/search/anneal/truncation";
import { distanceOf, valueOf as valueOfWord } from "../support/circuits";
import { corpus, inexact, inexactJson, itWith, judge, scratch } from "../support/tools";

const INPUTS = 7;
const patterns = Array.from({ length: 2 ** INPUTS }, (_, pattern) =>
  Array.from({ length: INPUTS }, (_, input) => (pattern >> input) & 1),
);
const literal = fc.integer({ min: 1, max: INPUTS * 2 + 1 });
const products = fc.array(fc.tuple(fc.nat(5), literal, literal), { maxLength: 24 });
const adders = fc.constantFrom("ripple", "prefix");

function summed(graph, list, width, adder) {
  const heap = new BitHeap(graph, width);
  for (const [column, a, b] of list) heap.add(column, graph.and(a, b));
  return heap.sum(adder);
}

const wordOf = (width, signed) => binaryWord("y", [...Array(width).keys()], signed);
const worstOf = (words, [x, exact], [y, approximate]) =>
  patterns
    .map((bits) => distanceOf(words, evaluate(x, bits, exact), evaluate(y, bits, approximate)))
    .reduce((a, b) => (a > b ? a : b));

describe("sums of products", () => {
  it("are added up by a bit heap, modulo its width", () => {
    fc.assert(
      fc.property(products, fc.integer({ min: 1, max: 10 }), adders, (list, width, adder) => {
        const graph = new Xag(INPUTS);
        const sum = summed(graph, list, width, adder);
        for (const bits of patterns) {
          const total = list.reduce(
            (all, [column, a, b]) => all + (Math.min(...evaluate(graph, bits, [a, b])) << column),
            0,
          );
          assert.equal(
            parseInt(evaluate(graph, bits, sum).reverse().join(""), 2),
            total % 2 ** width,
          );
        }
      }),
    );
  });

  it("get a bound from algebra that no input passes, even where a word overflows", () => {
    let [bounded, exact] = [0, 0];
    fc.assert(
      fc.property(
        products,
        products,
        fc.integer({ min: 4, max: 11 }),
        fc.boolean(),
        adders,
        fc.constantFrom(0, 0, 1, 3),
        (common, own, width, signed, adder, lost) => {
          const graph = new Xag(INPUTS);
          const upper = (list, kind) =>
            summed(graph, [...common, ...list], width + lost, kind).slice(lost);
          const pair = {
            exact: upper(own.slice(0, 4), "ripple"),
            approximate: upper(own.slice(4, 6), adder),
          };
          const words = [wordOf(width, signed)];
          const found = worstByAlgebra({ graph, ...pair, words, notices: [] }, new Job());
          if (!found) return;
          const truth = worstOf(words, [graph, pair.exact], [graph, pair.approximate]);
          assert.ok(found.worst.value <= truth && truth <= found.most);
          assert.equal(
            distanceOf(
              words,
              ...[pair.exact, pair.approximate].map((side) =>
                evaluate(graph, found.worst.pattern, side),
              ),
            ),
            found.worst.value,
          );
          bounded++;
          exact += Number(found.worst.isProved);
        },
      ),
      { numRuns: 300 },
    );
    assert.ok(bounded > 50 && exact > 20, `${bounded} bounded, ${exact} exact`);
  });

  it("lie within their proved sum when the lowest bits are lost, or get none", () => {
    let [rounded, pastRange] = [0, 0];
    const shape = fc.record({
      lost: fc.nat(4),
      width: fc.integer({ min: 1, max: 7 }),
      signed: fc.boolean(),
      offset: fc.nat(2047),
    });
    fc.assert(
      fc.property(products, shape, adders, (list, { lost, width, signed, offset }, adder) => {
        const graph = new Xag(INPUTS);
        const ones = [...Array(11).keys()].map((column) => [column, 1, (offset >> column) & 1]);
        const bits = summed(graph, [...list, ...ones], lost + width, adder).slice(lost);
        const word = wordOf(width, signed);
        const sum = provedSum(graph, bits, word, new Job());
        if (!sum) return;
        const [low, high] = rangeOf(sum.carries);
        for (const pattern of patterns) {
          const known = valueOf(sum.terms, (node) => pattern[node - 1]);
          const value = valueOfWord(word, evaluate(graph, pattern, bits));
          assert.ok(known + low <= value && value <= known + high);
        }
        const [least, most] = rangeOf([...sum.terms, ...sum.carries]);
        const start = signed ? -(2n ** BigInt(width - 1)) : 0n;
        rounded += Number(low < high);
        pastRange += Number(least < start || most >= start + 2n ** BigInt(width));
      }),
      { numRuns: 4 * fc.readConfigureGlobal().numRuns },
    );
    assert.ok(rounded > 30 && pastRange > 10, `${rounded} rounded, ${pastRange} past the range`);
  });

  it("keep the error that truncation promises", () => {
    fc.assert(
      fc.property(products, fc.nat(), fc.bigInt(0n, 40n), adders, (list, pick, spare, adder) => {
        const graph = new Xag(INPUTS);
        // The offset leaves room below, as the width does above.
        const outputs = summed(graph, [...list, [11, 1, 1]], 13, "ripple");
        const words = [wordOf(13, false)];
        const truncation = new Truncation(
          {
            reference: { graph, outputs },
            start: graph,
            words,
            means: [],
            workload: {},
          },
          new Job(),
        );
        const dropped = pick % (truncation.count + 1);
        const bound = truncation.errorOf(dropped) + spare;
        const built = truncation.build(dropped, bound, adder);
        assert.ok(worstOf(words, [graph, outputs], [built.graph, built.outputs]) <= bound);
      }),
    );
  });

  itWith(
    ["judge"],
    "shrink a 16-bit multiplier with a proof that `check` and `compare` repeat",
    () => {
      const [exact, out] = [corpus("bacs/mult16.blif"), scratch()("out.blif")];
      const { proof, before, after } = inexactJson(
        "approximate",
        exact,
        "--wce",
        200_000,
        "--effort",
        0.1,
        "--record",
        "-o",
        out,
      );
      assert.deepEqual([proof, after.area < before.area * 0.7], ["algebra", true]);
      const { wce } = inexactJson(
        "compare",
        exact,
        out,
        "--metrics",
        "wce",
        "--engine",
        "algebra",
      ).error;
      assert.equal(wce.status, "proved");
      assert.ok(Number(judge(exact, out).wce) <= Number(wce.value) && Number(wce.value) <= 200_000);
      assert.equal(inexact("check", out).status, 0);
    },
  );

  for (const [name, ports, body] of [
    [
      "a rounded fixed-point multiplier",
      "input signed [15:0] a, b, output signed [16:0] y",
      "wire signed [31:0] p = a * b; assign y = (p + 16384) >>> 15;",
    ],
    [
      "a scaled filter with a spare output bit",
      "input signed [11:0] a, b, c, output signed [14:0] y",
      "wire signed [21:0] s = a * 77 - b * 57 + c * 201; assign y = s >>> 7;",
    ],
  ])
    itWith(["judge"], `shrink ${name}, as synthesis leaves it`, () => {
      const file = scratch({ "m.v": `module m(${ports}); ${body} endmodule\n` });
      const flags = ["--wce", 100, "--effort", 0.1, "--flatten", "-o", file("out.v")];
      const { proof, before, after } = inexactJson("approximate", file("m.v"), ...flags);
      assert.deepEqual([proof, after.area < before.area / 2], ["algebra", true]);
      assert.ok(Number(judge(file("m.v"), file("out.v"), "--signed").wce) <= 100);
    });
});
