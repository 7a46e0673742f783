import assert from "node:assert/strict";
import { reach } from "../../../server/src/datapath/interval";
import { designTestbench } from "../../../server/src/export/clocked/testbench";
import type { Bounds } from "../../../server/src/proof/design/claim";
import { assumedOf, boundDesign } from "../../../server/src/proof/design/prove";
import { largestErrorFound } from "../../../server/src/proof/design/refute";
import { Job } from "../../../server/src/runtime/job";
import { type ClockedPair, clockedPair } from "../../support/clocked-pairs";
import { itWith, output, run, scratch } from "../../support/tools";

/** Each addition of `p` loses up to 3. */
const pairOf = (body: string, directive = "cycles 5"): ClockedPair =>
  clockedPair(`${directive && `// inexact: ${directive}`}
    module m (input clk, clear, en, input [1:0] k, input [3:0] a, output [9:0] y);
      wire [3:0] p = «a¦a & 4'hc»;
      ${body}
    endmodule`);

const BANK = `reg [9:0] sums [0:3];
  initial begin sums[0] = 0; sums[1] = 0; sums[2] = 0; sums[3] = 0; end
  always @(posedge clk) if (en) sums[k] <= clear ? 10'd0 : sums[k] + p;
  assign y = sums[k];`;

const ringOf = (first: string, second = "one"): string => `reg [9:0] one = 0, two = 0;
  always @(posedge clk) if (en) begin one <= clear ? 10'd0 : ${first}; two <= ${second}; end
  assign y = two;`;

function boundsOf({ claim }: ClockedPair): Bounds & { most: bigint } {
  const { exact, approximate } = claim(0);
  const found = boundDesign(exact, approximate, new Job());
  assert.ok("bounds" in found);
  return { ...found.bounds, most: reach(found.bounds.words[0].error) };
}

describe("sums in a memory or in a loop of several registers", () => {
  for (const [name, body, limited] of [
    ["a memory", BANK, "sums"],
    ["two registers", ringOf("two + p"), "one, two"],
    [
      "a loop that clamps a cycle later",
      ringOf("two + p", "one > 900 ? 10'd900 : one"),
      "one, two",
    ],
  ])
    it(`are each counted on their own in ${name}, by the proof and the monitor alike`, () => {
      const pair = pairOf(body);
      const { most, provisos } = boundsOf(pair);
      assert.equal(most, 15n);
      assert.equal(largestErrorFound(pair.claim(0), provisos, new Job(), { ms: 100 })?.error, 15n);
      assert.deepEqual(assumedOf(pair.claim(0).exact, provisos), [
        `each sum in ${limited} adds at most 5 times after being cleared or loaded`,
      ]);
    });

  it("ask for cycles where nothing limits them", () => {
    const [{ obstacle }] = boundsOf(pairOf(BANK, "")).words;
    assert.deepEqual(obstacle, { kind: "accumulates", register: "sums", isCountable: true });
  });

  it("need no promise where the design counts", () => {
    const counted = `reg [3:0] n = 0; always @(posedge clk) n <= n + en;
      ${BANK.replaceAll("[k]", "[n[1:0]]").replace("clear", "n < 4")}`;
    const { most, provisos } = boundsOf(pairOf(counted, ""));
    assert.deepEqual([most, provisos.limited], [9n, []]);
  });

  it("are not counted where a sum decides whether it adds", () => {
    const { provisos } = boundsOf(pairOf(ringOf("two < 40 ? two + p : two")));
    assert.deepEqual(provisos.limited, []);
  });

  itWith(["iverilog"], "fail a testbench once one word has added too often", () => {
    const claim = pairOf(BANK).claim(15);
    const printed = (addresses: bigint[]): string => {
      const trace = addresses.map((k) => [0n, 0n, 1n, k, 3n]);
      const at = scratch({ "bench.v": designTestbench(claim, { trace, huntMs: 20 }, new Job()) });
      output("iverilog", ["-o", at("bench"), "-DVECTORS=100", at("bench.v")]);
      return run("vvp", ["-n", at("bench")]).stdout;
    };
    assert.match(printed(Array.from({ length: 12 }, (_, at) => BigInt(at % 2))), /PASS/);
    assert.match(printed(Array<bigint>(7).fill(2n)), /FAIL: at cycle 6, .* more than 5 times/);
  });
});
