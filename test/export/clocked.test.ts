import assert from "node:assert/strict";
import { fraction } from "../../common/fraction";
import {
  type DesignBenchOptions,
  designTestbench,
} from "../../server/src/export/clocked/testbench";
import { sequenceTableOf, vcdOf } from "../../server/src/export/sequence";
import { Job } from "../../server/src/runtime/job";
import { accumulator, type ClockedPair, clockedPair, delayedSum } from "../support/clocked-pairs";
import { itWith, output, run, scratch } from "../support/tools";

describe("a run of two designs", () => {
  const inputs = [
    [0n, 1n, 0n, 0n],
    [0n, 0n, 1n, 7n],
    [0n, 0n, 0n, 0n],
  ];
  const sequence = { start: new Map([["y", 9n]]), inputs, message: "Too far." };

  it("is a table by name, and a waveform with the clock", () => {
    const claim = clockedPair(accumulator("")).claim(0);
    const { start, cycles } = sequenceTableOf(claim, sequence);
    assert.deepEqual([start, cycles[0].exact], [{ y: "9" }, { y: "9" }]);
    assert.deepEqual(cycles[2], {
      inputs: { clear: "0", en: "0", a: "0" },
      exact: { y: "7" },
      approximate: { y: "4" },
      error: { y: "-3" },
    });
    const vcd = vcdOf(claim, sequence);
    const [clock, exact, approximate] = [...vcd.matchAll(/(\S+) (?:clk|y) \$end/g)].map(
      (match) => match[1],
    );
    const last = vcd.slice(vcd.indexOf("#20\n"), vcd.indexOf("#25\n")).split("\n");
    for (const change of [`1${clock}`, `b111 ${exact}`, `b100 ${approximate}`])
      assert.ok(last.includes(change), change);
  });
});

describe("a clocked testbench", () => {
  /** What it prints of its copy, and of `own` as the user's module. */
  function verdicts(
    pair: ClockedPair,
    wce: number,
    options: DesignBenchOptions = {},
    own = pair.texts[1],
  ): string[] {
    const text = designTestbench(pair.claim(wce), { ...options, huntMs: 40 }, new Job());
    const at = scratch({ "bench.v": text, "own.v": own });
    return [[], ["-DDUT=m", at("own.v")]].map((more) => {
      output("iverilog", ["-o", at("bench"), "-DVECTORS=400", at("bench.v"), ...more]);
      const { stdout, status } = run("vvp", ["-n", at("bench")]);
      assert.equal(status === 0, stdout.includes("PASS"), stdout);
      return stdout;
    });
  }
  const assertAll = (printed: string[], pattern: RegExp): void =>
    printed.forEach((one) => assert.match(one, pattern));

  itWith(["iverilog"], "passes at the worst error and fails below it", () => {
    const pair = clockedPair(accumulator("// inexact: cycles 10"));
    const provisos = { unsettled: ["y"], limited: ["y"] };
    assertAll(verdicts(pair, 30, { provisos }), /PASS: the worst error seen is 30/);
    assertAll(verdicts(pair, 29, { provisos }), /FAIL: at cycle \d+, y is .* over 29/);
    const trace = [[0n, 1n, 0n, 0n], ...Array<bigint[]>(12).fill([0n, 0n, 1n, 4n])];
    assertAll(verdicts(pair, 30, { provisos, trace }), /FAIL: at cycle 12, .* more than 10 times/);
  });

  itWith(["iverilog"], "keeps the assumptions, and asserts them of a trace", () => {
    const pair = clockedPair(delayedSum("// inexact: assume a < 6 && (!mode || b == $past(b))"));
    assertAll(verdicts(pair, 5), /Checked 40\d cycles.*\nPASS: the worst error seen is 5/);
    const trace = [[0n, 0n, 0n, 6n, 0n]];
    assertAll(
      verdicts(pair, 5, { trace }),
      /FAIL: at cycle 0, the inputs break the assumption a < 6/,
    );
  });

  itWith(["iverilog"], "checks kept outputs, exact modes and means", () => {
    const pair = clockedPair(delayedSum());
    const [copy, own] = verdicts(pair, 15, {}, pair.texts[1].replace("!a[3]", "!a[4]"));
    assert.match(copy, /PASS/);
    assert.match(own, /FAIL: at cycle \d+, kept output valid is wrong/);
    assertAll(verdicts(clockedPair(delayedSum("// inexact: exact-when was")), 15), /although was/);
    const med = (most: bigint): DesignBenchOptions => ({
      limits: [{ metric: "med", most: fraction(most, 1n) }],
    });
    assertAll(verdicts(pair, 15, med(15n)), /med is 7\.\d+ on the sample.*PASS/s);
    assertAll(verdicts(pair, 15, med(1n)), /FAIL: med is/);
  });

  itWith(["iverilog"], "fails if it checked nothing", () => {
    const pair = clockedPair(delayedSum("// inexact: when valid && !rst_n"));
    assertAll(verdicts(pair, 15), /FAIL: y was never checked/);
  });

  itWith(["iverilog"], "drives two clocks apart", () => {
    const pair = clockedPair(`
      module m (input fast, slow, input [3:0] a, b, output reg [4:0] y = 0, output reg [4:0] z = 0);
        reg [3:0] crossing = 0;
        always @(posedge fast) {y, crossing} <= {5'd0 + «a¦(a & 4'he)» + b, a};
        always @(negedge slow) z <= crossing + b;
      endmodule`);
    assertAll(verdicts(pair, 1), /PASS: the worst error seen is 1/);
  });

  itWith(["iverilog"], "computes every operator and memory as Icarus does", () => {
    const pair = clockedPair(`
      module m (input clk, input [6:0] a, b, input [2:0] n, output reg [69:0] y = 0);
        wire signed [6:0] s = a, t = b | 1;
        wire signed [6:0] q = s / t, r = s % t, down = s >>> n;
        wire signed [9:0] p = s * t - s;
        reg [6:0] words [0:7];
        always @(negedge clk) begin
          if (^b) words[n] <= a ^ ~b;
          y <= {q, r, down, p, a / (b | 7'd2), a << n, a >> b, words[a[2:0]], s < t, a < b, a == b};
        end
      endmodule`);
    assertAll(verdicts(pair, 0), /PASS/);
  });
});
