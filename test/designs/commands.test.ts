import assert from "node:assert/strict";
import fs from "node:fs";
import * as api from "../../server/src/api";
import { inexact, scratch } from "../support/tools";

const TOP = `// Our licence
module top(input clk, clear, input [4:0] a, b, output reg [13:0] sum, output reg [9:0] last);
  wire [9:0] p;
  product u(a, b, p);
  always @(posedge clk) begin
    sum <= clear ? 14'd0 : sum + p;
    last <= a + b;
  end
endmodule
`;
const PART = "module product(input [4:0] a, b, output [9:0] p); assign p = a * b; endmodule\n";
const PLAIN = "module plain(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule\n";
const QUICK = { effort: 0.01, jobs: 1 };

describe("the commands on a whole design", () => {
  const at = scratch({ "rtl/top.v": TOP, "rtl/product.v": PART, "plain.v": PLAIN });
  let [exact, result] = [];

  before(async () => {
    exact = await api.read(at("rtl/top.v"), { cycles: 8 });
    const asked = { ...QUICK, wce: { sum: 400 }, record: true, output: at("out") };
    result = await api.approximate(exact, asked);
  });

  it("limit one word, and write each file with what was assumed", () => {
    const [sum, last] = result.design.words;
    assert.ok(Number(sum.bound) > 0 && Number(sum.bound) <= 400);
    assert.equal(last.bound, "0");
    assert.deepEqual(fs.readdirSync(at("out")), ["product.v", "top.v"]);
    const text = fs.readFileSync(at("out/top.v"), "utf8");
    assert.match(text, /^\/\/ Our licence\n[^]*inexact: cycles 8\n[^]*budget wce sum=400\n/);
  });

  it("replace no file of a folder unasked", async () => {
    const again = api.approximate(exact, { ...QUICK, wce: 400, output: at("out") });
    await assert.rejects(again, /top\.v exists/);
    await assert.rejects(api.write(result.circuit, at("rtl")), /the reference|the input file/);
  });

  it("prove the bound again from the texts, by what the result has recorded", async () => {
    const pair = [await api.read(at("rtl/top.v")), await api.read(at("out/top.v"))];
    const { verdict, notices, design } = await api.compare(...pair, {
      wce: "sum=400",
      metrics: [],
    });
    assert.equal(verdict, "holds");
    assert.match(notices[0], /Taken from .*cycles 8/);
    assert.match(design.assumed.join(), /at most 8 times/);
    const { budgets } = await api.check([at("out/top.v")]);
    assert.equal(budgets[0].verdict, "holds");
  });

  it("let a flag win over the record, and give a sequence that breaks the limit", () => {
    const flags = ["--wce", "sum=400", "--cycles", 200, "--metrics", "er", "--vcd", at("run.vcd")];
    const { status, stdout } = inexact("compare", at("rtl/top.v"), at("out/top.v"), ...flags);
    assert.equal(status, 1);
    assert.match(stdout, /The limit is broken[^]*cycle +clear +a +b +error of sum/);
    assert.match(fs.readFileSync(at("run.vcd"), "utf8"), /\$enddefinitions/);
  });

  it("search the gates of a design without registers where those serve better, and say so", async () => {
    const plain = await api.read(at("plain.v"));
    const { design, notes } = await api.approximate(plain, { ...QUICK, wce: 20, method: "prune" });
    assert.equal(design, undefined);
    assert.match(notes[0], /The result is a netlist, because the method prune/);
  });

  it("sweep it into files that stand alone", async () => {
    const asked = { ...QUICK, wce: ["sum=400"], cycles: 8, output: at("front") };
    const [{ status, file }] = (await api.sweep([at("rtl/top.v")], asked)).rows;
    assert.equal(status, "done");
    assert.match(fs.readFileSync(file, "utf8"), /module top[^]*module product[^]*function/);
  });
});
