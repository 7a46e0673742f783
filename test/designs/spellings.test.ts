import assert from "node:assert/strict";
import type { ApproximateProgress } from "../../common/approximation";
import { summarise } from "../../common/approximation-text";
import { SiteFinder } from "../../server/src/allocate/sites";
import { Surveyor } from "../../server/src/allocate/survey";
import { Reporter } from "../../server/src/allocate/report";
import { allocate } from "../../server/src/allocate/allocate";
import type {
  DesignApproximation,
  DesignRequest,
} from "../../server/src/approximate/design/request";
import { approximateDesignTask } from "../../server/src/approximate/design/task";
import type { LoadedDesign } from "../../server/src/load/datapath/load";
import { boundDesign } from "../../server/src/proof/design/prove";
import { Job } from "../../server/src/runtime/job";
import { designOf, loadedOf } from "../support/designs";
import { addedWarnings, lintOf, loadTexts, modelled, simulated } from "../support/rtl-rewrites";
import { itWith } from "../support/tools";

async function approximated(
  text: string,
  wce: number,
  loaded?: LoadedDesign,
): Promise<DesignApproximation> {
  const source = { path: "design.v", text };
  const request: DesignRequest = {
    source,
    loaded,
    limits: { wce: `${wce}` },
    effort: 1e-5,
    jobs: 1,
  };
  // The search that follows the first proved result would only cost time.
  let isProved = false;
  const job = new Job<ApproximateProgress>(
    () => isProved,
    ({ stage, area, areaBefore }) => (isProved ||= stage === "searching" && area < areaBefore),
  );
  return approximateDesignTask.run(request, job);
}

/** Each has one output, a limit, and the most of its area that may be left. */
const SPELLINGS: Record<string, [text: string, wce: number, share: number]> = {
  "a product by shifts and sums in a loop": [
    `module top(input [6:0] a, b, output reg [13:0] y);
      integer i;
      always @* begin y = 0; for (i = 0; i < 7; i = i + 1) if (b[i]) y = y + (a << i); end
    endmodule`,
    400,
    0.75,
  ],
  "a sum of operands that are only read shifted": [
    `module top(input [7:0] a, b, c, output [13:0] y);
      assign y = (a << 5) + (b << 3) + (c << 2) + (c << 4);
    endmodule`,
    300,
    0.6,
  ],
  "a tree whose levels have their own widths": [
    `module top(input [31:0] x, output [9:0] y);
      genvar l, k;
      for (l = 0; l < 3; l = l + 1) begin : level
        for (k = 0; k < 4 >> l; k = k + 1) begin : node
          wire [7+l:0] s;
          if (l == 0) begin : first assign s = x[8*k +: 8]; end
          else begin : later assign s = level[l-1].node[2*k].s + level[l-1].node[2*k+1].s; end
        end
      end
      assign y = level[2].node[0].s;
    endmodule`,
    48,
    0.7,
  ],
  "weights from a table, added up in an integer": [
    `module top #(parameter int K [2][2] = '{'{1, 4}, '{13, 7}}) (input [1:0][1:0][6:0] x, output logic [11:0] y);
      always_comb begin
        int s;
        s = 0;
        for (int r = 0; r < 2; r++) for (int c = 0; c < 2; c++) s += x[r][c] * K[r][c];
        y = s[11:0];
      end
    endmodule`,
    100,
    0.7,
  ],
  "a power, and a number whose size is a macro": [
    `\`define W 6
    module top(input [6:0] a, b, output [14:0] y);
      assign y = a ** 2 + b * \`W'd45;
    endmodule`,
    400,
    0.4,
  ],
  "one function for operands of crossed widths": [
    `module top(input [7:0] a, b, input [4:0] c, d, output [13:0] y);
      function [15:0] times(input [7:0] u, v); times = u * v; endfunction
      assign y = times(a, c) + times(d, b);
    endmodule`,
    800,
    0.75,
  ],
};

describe("arithmetic, however it is spelled", () => {
  const results = new Map<string, string>();
  for (const [title, [text, wce, share]] of Object.entries(SPELLINGS)) {
    it(`shrinks ${title}`, async () => {
      const { before, after, design, text: written } = await approximated(text, wce);
      assert.ok(after.area < share * before.area, `${before.area} to ${after.area}`);
      assert.deepEqual(
        design.operators.filter(({ reason }) => reason && reason.kind !== "no-gain"),
        [],
      );
      results.set(text, written);
    });
  }

  itWith(["iverilog"], "has the values of the source to within the limit in Icarus", () => {
    for (const [text, wce] of Object.values(SPELLINGS).slice(0, 3)) {
      const design = designOf(text);
      const exact = modelled(design);
      const errors = simulated({ "top.v": results.get(text) ?? "" }, design).map((bits, at) =>
        Math.abs(parseInt(bits, 2) - parseInt(exact[at], 2)),
      );
      assert.ok(Math.max(...errors) > 0 && Math.max(...errors) <= wce, errors.join());
    }
  });

  itWith(["verilator"], "adds no lint warning where widths differ or a table is guarded", () => {
    for (const [text] of Object.values(SPELLINGS).slice(2, 4)) {
      const [before, after] = [text, results.get(text) ?? ""].map((one) =>
        lintOf({ "top.sv": one }, "top"),
      );
      assert.deepEqual(addedWarnings(before, after), []);
    }
  });
});

describe("reading a design", () => {
  const wordsOf = (statement: string): string[] =>
    designOf(`module top(input clk, en, input [3:0] a, b, output [7:0] y);
      reg [3:0] high, low;
      always @(posedge clk) if (en) ${statement}
      assign y = {high, low};
    endmodule`).words.map(({ name }) => name);

  it("takes a result that two registers hold for one word, and two results for two", () => {
    assert.deepEqual(wordsOf("{high, low} <= a * b;"), ["y"]);
    assert.deepEqual(wordsOf("{high, low} <= {a * b, a + b};"), ["y[3:0]", "y[7:4]"]);
  });

  it("does not take the call of a task for an instance of a module nearby", () => {
    const { inputs } = loadTexts({
      "top.v": `module top(input [3:0] a, output reg [7:0] y);
        task square(input [3:0] u, output [7:0] v); v = u * u; endtask
        always @* begin y = 0; square(a, y); end
      endmodule`,
      "square.v": "module square(input u, output v); assign v = u; endmodule",
    });
    assert.deepEqual(inputs, []);
  });

  it("tells instances apart by the register after an operator that only reads an interface", () => {
    const { design, expressions } = loadedOf(`
      interface bus; logic [3:0] a; logic [7:0] p; endinterface
      module times #(K = 1) (input clk, bus io); always_ff @(posedge clk) io.p <= io.a * 8'(K); endmodule
      module top(input clk, input [3:0] a, output [7:0] y, z);
        bus u(), v();
        assign {u.a, v.a, y, z} = {a, a, u.p, v.p};
        times #(3) three(.clk, .io(u));
        times #(5) five(.clk, .io(v));
      endmodule`);
    const { cells } = design.datapath;
    const factors = expressions.map(
      ({ instance, operands }) => `${instance} ${cells[operands[1].node].value}`,
    );
    assert.deepEqual(factors.sort(), ["five 5", "three 3"]);
  });

  it("finds the instance of an operator between the members of an interface", () => {
    const { expressions } = loadedOf(`
      interface bus; logic [3:0] a, b; logic [7:0] p; endinterface
      module times(bus io); assign io.p = io.a * io.b; endmodule
      module top(input [3:0] a, b, output [7:0] y);
        bus link();
        assign {link.a, link.b, y} = {a, b, link.p};
        times unit(.io(link));
      endmodule`);
    assert.deepEqual(
      expressions.map(({ instance, fixed }) => [instance, fixed]),
      [["unit", undefined]],
    );
  });
});

describe("a sum whose reader takes only the bits that it can fill", () => {
  it("keeps its range, though other operands could fill one more", () => {
    const top = (body: string): string =>
      `module top(input [5:0] a, b, c, output [15:0] y); wire [15:0] x = a * 3, t; ${body} endmodule`;
    const exact = designOf(top("assign t = x + b, y = t + c;"));
    const functions = `
      function [15:0] first(input [7:0] u, input [5:0] v); first = (u + v) & 16'hfffc; endfunction
      function [15:0] second(input [15:0] u, input [5:0] v); second = (u[7:0] + v) | 16'd1; endfunction`;
    const approximate = designOf(
      top(`${functions} assign t = first(x, b), y = second(t, c);`),
      {},
      exact,
    );
    const found = boundDesign(exact, approximate, new Job());
    assert.deepEqual("bounds" in found && found.bounds.words[0].error, { low: -3n, high: 1n });
  });
});

describe("a replacement that fails the last check", () => {
  /** With a wrong call for each product of `b`. */
  async function spoilt(text: string): Promise<DesignApproximation> {
    const loaded = loadedOf(text);
    for (const { operands } of loaded.expressions) {
      const written = operands[1].text === "b" && loaded.text.written.get(operands[1].key);
      if (written) written.argument.before = "~";
    }
    return approximated(text, 300, loaded);
  }

  it("is dropped alone, and the other gets its share of the budget", async () => {
    const { outcome, bound, design } = await spoilt(`
      module top(input [5:0] a, b, c, output [11:0] x, y);
        assign x = a * c, y = a * b;
      endmodule`);
    assert.equal(outcome, "smaller");
    assert.ok(Number(bound) > 250, bound);
    const left = design.operators.filter(({ reason }) => reason);
    assert.deepEqual(
      left.map(({ text }) => text),
      ["a * b"],
    );
    assert.match(left[0].reason?.text ?? "", /did not pass the last check.*an error of/);
  });

  it("does not blame the time", async () => {
    const result = await spoilt(
      "module top(input [5:0] a, b, output [11:0] y); assign y = a * b; endmodule",
    );
    assert.equal(result.outcome, "undecided");
    assert.doesNotMatch(summarise(result), /time/);
  });
});

describe("planning that runs out of time", () => {
  it("says so, and not that the limit is too small", () => {
    const { design, expressions } = loadedOf(
      "module top(input [5:0] a, b, output [11:0] y); assign y = a * b; endmodule",
    );
    const limits = { total: 300n, each: [undefined] };
    const surveyor = new Surveyor(design, new Job());
    let isLate = false;
    const allocation = { limits, mostDepth: Infinity, onLate: (): boolean => (isLate = true) };
    const plans = allocate(
      new SiteFinder(design, expressions),
      surveyor,
      allocation,
      new Job().counted().within(0),
    );
    assert.deepEqual(plans, []);
    const outcome = {
      terms: { limits, settles: true },
      setbacks: new Map(),
      isLate,
      isCounted: false,
    };
    const [{ reason }] = new Reporter(design, expressions, () => true, surveyor).report(
      outcome,
      new Job(),
    );
    assert.equal(reason?.kind, "proof-ran-out");
    assert.match(reason.text, /before a cheaper circuit was chosen.*--time/);
  });
});
