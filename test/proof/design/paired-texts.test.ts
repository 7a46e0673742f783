import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import type { Design } from "../../../server/src/datapath/design";
import { reach } from "../../../server/src/datapath/interval";
import type { Paired } from "../../../server/src/proof/design/lemma";
import { pairDesigns } from "../../../server/src/proof/design/pairing/pair";
import { Propagation } from "../../../server/src/proof/design/propagation";
import { InputError } from "../../../server/src/runtime/errors";
import { Job } from "../../../server/src/runtime/job";
import { designOf } from "../../support/designs";
import { itWith, SHARED } from "../../support/tools";

const job = new Job().counted();

function pairing(exact: Design, text: string): Paired | { reason: string } {
  return pairDesigns(exact, designOf(text, {}, exact), job);
}

/** The error of each site, or the reason why there are none. */
function errorsOf(ports: string, exact: string, approximate: string): string {
  const moduleOf = (body: string): string => `module m (input clk, s, ${ports}); ${body} endmodule`;
  const result = pairing(designOf(moduleOf(exact)), moduleOf(approximate));
  if ("reason" in result) return result.reason;
  return result.lemmas
    .flatMap((lemma) => (lemma ? `${lemma.error.low}..${lemma.error.high}` : []))
    .join(" ");
}

describe("pairing two texts", () => {
  const WORDS = "input [15:0] a, b, c, output [47:0] y";

  it("finds the operand of a call that is itself a call", () => {
    const errors = errorsOf(
      WORDS,
      "assign y = a * b * c;",
      `function [31:0] inner(input [15:0] l, r); inner = l[15:1] * r << 1; endfunction
       function [47:0] outer(input [31:0] l, input [15:0] r); outer = l[31:2] * r << 2; endfunction
       assign y = outer(inner(a, b), c);`,
    );
    assert.equal(errors, "-65535..0 -196605..0");
  });

  it("gives all readers of a call one site", () => {
    const reader = "assign y = sum < 0 ? 16'd0 : sum[15:0];";
    const errors = errorsOf(
      "input [15:0] a, b, output [15:0] y",
      `wire signed [16:0] sum = a - b; ${reader}`,
      `function [16:0] f(input [15:0] l, r); f = l[15:2] - r[15:2] << 2; endfunction
       wire signed [16:0] sum = f(a, b); ${reader}`,
    );
    assert.equal(errors, "-3..3");
  });

  it("uses an operand's constant bits, which the replacement does not read", () => {
    const operand = "wire [15:0] t = s ? {a[7:0], 8'd0} : 16'd0;";
    const errors = errorsOf(
      WORDS,
      `${operand} assign y = t * b;`,
      `function [31:0] f(input [15:0] l, r); f = l[15:8] * r[15:1] << 9; endfunction
       ${operand} assign y = f(t, b);`,
    );
    assert.equal(errors, "-65280..0");
  });

  it("keeps the site at an operator that became a constant", () => {
    const errors = errorsOf(
      WORDS,
      "assign y = s ? a + b : a * c;",
      "assign y = s ? 65535 : a * c;",
    );
    assert.equal(errors, "-65535..65535");
  });

  it("moves a site up from a comparison to the choice that it makes", () => {
    const errors = errorsOf(
      WORDS,
      "assign y = a > b ? a : b;",
      "assign y = a[15:3] > b[15:3] ? a : b;",
    );
    assert.equal(errors, "-7..0");
  });

  it("finds no error in another spelling", () => {
    const errors = errorsOf(
      WORDS,
      "assign y = a * b + a * c + (b > c ? b : c) * 10;",
      "wire [15:0] most = b <= c ? c : b; assign y = (most << 3) + (most << 1) + (c + b) * a;",
    );
    assert.equal(errors, "");
  });

  it("pairs a register with one that lacks its low bits, if it has a start value", () => {
    const errorsFrom = (start: string): string =>
      errorsOf(
        "input [15:0] a, output [15:0] y",
        `reg [15:0] r ${start}; always @(posedge clk) if (s) r <= a; assign y = r;`,
        `reg [11:0] r ${start}; always @(posedge clk) if (s) r <= a[15:4]; assign y = {r, 4'd0};`,
      );
    assert.equal(errorsFrom("= 0"), "-15..0");
    assert.match(
      errorsFrom(""),
      /'r' is narrower in the approximate design and has no start value/,
    );
  });
});

describe("pairing the corpus's designs with their truncations", () => {
  const at = (name: string): string => path.join(SHARED, "designs", name);
  const read = (name: string): string => fs.readFileSync(at(name), "utf8");

  itWith([at("cases.json")], "bounds each within its budget", () => {
    const cases: Record<string, { wce?: number; cycles?: number }> = JSON.parse(read("cases.json"));
    for (const [name, { wce, cycles }] of Object.entries(cases)) {
      if (wce === undefined) continue;
      const exact = { ...designOf(read(`${name}.v`)), cycles };
      const { design, lemmas } = pairing(exact, read(`baseline/${name}.v`)) as Paired;
      const { words, breach } = new Propagation(design, job).run(lemmas, { settles: true });
      assert.ok(!breach && words.every(({ error }) => reach(error) <= wce), name);
    }
  });
});

describe("pairing a design with a copy that has one slip", () => {
  const TEXT = `module m (
    input clk, rst, en, input [1:0] at, input [3:0] a, b, output reg [9:0] y, output reg valid
  );
    reg [3:0] held = 3, kept [0:3];
    initial kept[0] = 1;
    always @(posedge clk) begin
      if (en) held <= a;
      if (!en) kept[at] <= b;
      y <= held * kept[~at] + 2;
    end
    always @(posedge clk or posedge rst) if (rst) valid <= 0; else valid <= en;
  endmodule`;
  let exact: Design;
  before(() => (exact = designOf(TEXT)));

  it("has no site without the slip", () => {
    assert.deepEqual((pairing(exact, TEXT) as Paired).lemmas, []);
  });

  const SLIPS: [from: string, to: string, reason?: RegExp][] = [
    ["held = 3", "held = 2", /register 'held' has other start values/],
    ["held = 3", "held", /register 'held' has other start values/],
    ["kept[0] = 1", "kept[0] = 0", /memory 'kept' has other start values/],
    ["held", "other", /no register of the name and size of the approximate one's 'other'/],
    ["posedge clk", "negedge clk", /'negedge clk' must be the same in both designs/],
    [" or posedge rst", "", /must be the same in both designs, and only the exact one has it/],
    ["if (en)", "if (rst)"],
    ["if (!en)", "if (en)"],
    ["kept[~at]", "kept[at]"],
    ["<= b", "<= a"],
    ["+ 2", "+ 3"],
    ["valid <= 0", "valid <= 1"],
  ];
  for (const [from, to, reason] of SLIPS) {
    it(`never takes '${to}' for '${from}'`, () => {
      const result = pairing(exact, TEXT.replaceAll(from, to));
      if ("reason" in result) return assert.match(result.reason, reason ?? /^$/);
      const { words, breach } = new Propagation(result.design, job).run(result.lemmas, {
        settles: true,
      });
      assert.equal(reason, undefined);
      assert.ok(breach || words.some(({ error }) => reach(error) > 0n));
    });
  }

  it("refuses other ports", () => {
    const wider = designOf(TEXT.replace("[3:0] a, b", "[4:0] a, b"));
    assert.throws(() => pairDesigns(exact, wider, job), InputError);
  });
});
