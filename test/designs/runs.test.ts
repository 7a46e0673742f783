import assert from "node:assert/strict";
import fs from "node:fs";
import * as api from "../../server/src/api";
import { scratch } from "../support/tools";

const DESIGN = `module top(input clk, input [5:0] a, b, c, output reg [12:0] y = 0);
  (* use_dsp = "yes" *) reg [11:0] p = 0;
  (* use_dsp = "no" *) reg [11:0] q = 0;
  always @(posedge clk) begin
    p <= a * b;
    q <= a * c;
    y <= p + q;
  end
endmodule
`;
const ROWS = Array.from({ length: 40 }, (_, cycle) => [7, 11, 13].map((k) => (cycle * k) % 64));
const AND = ".model both\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
const EARLIER = "// An earlier result.\n";

describe("a run on a whole design", () => {
  const at = scratch({
    "top.v": DESIGN,
    "and.blif": AND,
    "trace.csv": ["a,b,c", ...ROWS].join("\n"),
  });

  it("keeps a mean on a trace exactly, and warns of the product that is meant for a DSP block", async () => {
    const [exact, trace] = [await api.read(at("top.v")), at("trace.csv")];
    const found = await api.approximate(exact, { med: 30, trace, effort: 0.01, jobs: 1 });
    const { error } = await api.compare(exact, found.circuit, { trace, metrics: ["med"] });
    assert.deepEqual(error.med, found.error.med);
    assert.equal(error.med.status, "proved");
    assert.ok(Number(error.med.value) > 0 && Number(error.med.value) <= 30);
    assert.equal(found.notes.length, 1);
    assert.match(found.notes[0], /top\.v:5:10 This product is meant for a DSP block/);
  });

  it("gives the plan that it has proved when it is aborted", async () => {
    const [exact, controller] = [await api.read(at("top.v")), new AbortController()];
    const { outcome, circuit } = await api.approximate(exact, {
      wce: "2%",
      seconds: 100_000,
      jobs: 1,
      signal: controller.signal,
      onProgress: ({ stage, area, areaBefore }) =>
        stage === "searching" && area < areaBefore && controller.abort(),
    });
    assert.equal(outcome, "smaller");
    assert.equal((await api.compare(exact, circuit, { wce: "2%", metrics: [] })).verdict, "holds");
  });

  for (const [kind, file] of [
    ["RTL", at("top.v")],
    ["a netlist", at("and.blif")],
  ]) {
    it(`writes nothing and blames nothing if it is aborted before it has a result, for ${kind}`, async () => {
      const output = scratch({ "out.v": EARLIER })("out.v");
      const asked = { wce: "2%", output, force: true, signal: AbortSignal.abort() };
      const { outcome, obstacle, design } = await api.approximate(await api.read(file), asked);
      assert.deepEqual([outcome, design?.operators ?? []], ["undecided", []]);
      assert.match(obstacle, /stopped before it had proved a smaller circuit/);
      assert.equal(fs.readFileSync(output, "utf8"), EARLIER);
    });
  }
});
