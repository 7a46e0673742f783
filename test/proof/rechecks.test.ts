import assert from "node:assert/strict";
import { miterFile } from "../../server/src/export/miter-file";
import { testbench } from "../../server/src/export/testbench";
import { decodeNetlist } from "../../server/src/load/open";
import { limitsOf, splitLimits } from "../../server/src/metrics/limits";
import { buildMiter } from "../../server/src/metrics/miter";
import { netlistOf, truthOf } from "../support/circuits";
import { itWith, output, run, scratch } from "../support/tools";

describe("a miter file", () => {
  const isSatisfiable = (...texts: string[]): boolean => {
    const [exact, other] = texts.map((text) => netlistOf(text));
    const bytes = miterFile(exact, buildMiter(exact, other), 3n, "aag");
    return truthOf(netlistOf(decodeNetlist("m.aag", bytes).source.text)).includes("1");
  };
  const unit = (valid: string, next: string, pin: string): string => `
    module m (input c, a, b, output [1:0] s, output valid);
      assign s = {a, b}, valid = ${valid};
      inexact_re_0 flop (.D(${next}), .C(c), .Q(q));
      sink box (.i(${pin}));
    endmodule
    (* blackbox *) module sink (input i); endmodule`;

  it("is satisfiable when a kept output, or an input of a latch or black box, differs", () => {
    const others = [
      unit("a", "a", "a"),
      unit("b", "a", "a"),
      unit("a", "b", "a"),
      unit("a", "a", "b"),
    ];
    assert.deepEqual(
      others.map((other) => isSatisfiable(others[0], other)),
      [false, true, true, true],
    );
  });
});

describe("a testbench", () => {
  const unit = (value: string, comment = ""): string => `// ${comment}
    module unit #(parameter W = 16) (input [W-1:0] a, b, output [3:0] y, output odd);
      assign y = ${value}, odd = a[0]; endmodule`;
  const exact = unit("a[3:0] ^ b[3:0]");
  /** Wrong by 1 on half of the inputs. */
  const rough = "{a[3:1] ^ b[3:1], a[0]}";

  /** The exit status and the last line. */
  function verdictOf(text: string, budget: string, extra = {}, flags: string[] = []): string {
    const limits = limitsOf([], splitLimits(budget), 15n);
    const bench = testbench(netlistOf(text), netlistOf(exact), limits, extra);
    const file = scratch({ "bench.v": bench, "unit.v": text });
    output("iverilog", [
      "-DVECTORS=2000",
      ...flags,
      "-o",
      file("sim"),
      file("bench.v"),
      file("unit.v"),
    ]);
    const { status, stdout } = run("vvp", [file("sim")]);
    return `${status} ${stdout.match(/(PASS|FAIL|UNDECIDED).*/g)?.join("\n")}`;
  }

  itWith(["iverilog"], "passes or fails a sampled mean only if its whole interval does", () => {
    assert.match(verdictOf(unit(rough), "med=0.8 er=0.6 mhd=0.7"), /^0 PASS/);
    assert.match(verdictOf(unit(rough), "med=0.4"), /^1 FAIL: med is 0\.[45]/);
    assert.match(verdictOf(unit(rough), "med=0.5"), /^3 UNDECIDED/);
    assert.match(verdictOf(unit(rough), "er=0"), /^1 FAIL: er/);
    assert.match(verdictOf(exact, "er=0", {}, ["-DDUT=unit"]), /^0 PASS/);
  });

  itWith(["iverilog"], "does not pass a mean that an unseen error could break", () => {
    const rare = unit("a[3:0] ^ b[3:0] ^ {&a, 3'b0}");
    assert.match(verdictOf(rare, "med=0.0001"), /^3 UNDECIDED/);
  });

  itWith(["iverilog"], "draws operands that are independent", () => {
    const echo = unit("a[3:0] ^ b[3:0] ^ (a[7:1] == b[14:8] || a[8:2] == b[15:9])");
    assert.match(verdictOf(echo, "er=0.05"), /^0 PASS/);
  });

  itWith(["iverilog"], "takes means under the probabilities, or on the trace", () => {
    const biased = (one: string): string => unit(rough, `inexact: probability b[0]=${one}`);
    assert.match(verdictOf(biased("0.05"), "er=0.1"), /^0 PASS/);
    assert.match(verdictOf(biased("0.95"), "er=0.8"), /^1 FAIL: er/);
    assert.match(verdictOf(biased("0"), "wce=0 er=0.1"), /^1 FAIL: wce/);
    const trace = [0, 0, 0, 1].map((bit) => new Uint8Array(32).fill(bit));
    assert.match(verdictOf(unit(rough), "er=0.25", { trace }), /^0 PASS/);
    assert.match(verdictOf(unit(rough), "er=0.2", { trace }), /^1 FAIL: er is 0\.25/);
  });

  itWith(["iverilog"], "fails a wrong kept output by its name", () => {
    const wrong = exact.replace("odd = a[0]", "odd = a[1]");
    assert.match(verdictOf(wrong, "med=1"), /^1 FAIL: kept output odd is wrong/);
  });
});
