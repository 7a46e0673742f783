import assert from "node:assert/strict";
import * as api from "../../server/src/api";
import { inexact, inexactJson, scratch } from "../support/tools";
import {
  AND,
  assertRefused,
  codesOf,
  FIRST,
  gate,
  OR,
  readAt,
  tableOf,
  user,
  XOR,
} from "./support";

const one = (text, flags, name = "a.v") => readAt(scratch({ [name]: text })(name), flags);
const MASK =
  "module mask #(parameter M = 1'b1) (input a, b, output y); assign y = a & (b | ~M); endmodule\n";

describe("the top", () => {
  it("is never a guess between several modules", () => {
    const result = one(gate("p", "a & b") + user("q", "r") + gate("r", "a | b"));
    assert.deepEqual([result.tops, codesOf(result)], [["q", "p"], ["ambiguous-top"]]);
    assertRefused(result, /Several modules could be the top: q, p\. Choose with --top/);
  });

  it("is not settled by a wire or a label with another module's name", async () => {
    const rtl = `module q (input a, b, output reg y); wire p = a + b; reg [1:0] r;
      always @* begin : p2 r[0] = p; y = r[0]; end endmodule\n`;
    const at = scratch({ "a.v": gate("p", "a + b") + gate("p2", "a") + rtl });
    await assert.rejects(api.read(at("a.v")), /could be the top: p, p2, q/);
  });

  it("is not a testbench, a stub or a monitor, nor hidden by one", () => {
    const others = `module bench; reg a, b; p u (a, b, y); initial $finish; endmodule
      module stub (input a, output y); endmodule
      module monitor (input a); always @(a) $display(a); endmodule\n`;
    assert.deepEqual(tableOf(one(others + gate("p", "a ^ b"))), XOR);
  });

  it("is not a module that the top uses by way of another file", () => {
    const at = scratch({
      "a.v": gate("leaf", "a | b") + user("p", "mid"),
      "mid.v": user("mid", "leaf"),
    });
    assert.equal(readAt(at("a.v")).circuit.top.name, "p");
  });

  it("has its own defaults, whatever an instance of it sets", () => {
    const text = MASK + user("wrapper", "mask #(1'b0)");
    assert.deepEqual(tableOf(one(text, { top: ["mask"] })), AND);
    assert.deepEqual(tableOf(one(text)), FIRST);
  });

  it("takes parameters from a directive, and from a flag over that", () => {
    assert.deepEqual(tableOf(one(`// inexact: parameter M=0\n${MASK}`)), FIRST);
    assert.deepEqual(
      tableOf(one(`// inexact: parameter M=0\n${MASK}`, { parameter: ["M=1'b1"] })),
      AND,
    );
    assertRefused(one(MASK, { parameter: ["N=0"] }), /'mask' has no parameter 'N'/);
  });

  it("of BLIF is its first model, unless a later one looks more like it", () => {
    const model = (name, body) => `.model ${name}\n.inputs a b\n.outputs y\n${body}\n.end\n`;
    const [p, r] = ["p", "r"].map((name) => model(name, ".names a b y\n00 0"));
    assert.deepEqual(tableOf(one(p + r, {}, "a.blif")), OR);
    assertRefused(
      one(p + r + model("q", ".subckt r a=a b=b y=y"), {}, "a.blif"),
      /could be the top: q, p/,
    );
  });
});

describe("a pair's flags", () => {
  const at = scratch({
    "exact.v": gate("p", "a & b") + gate("q", "a | b"),
    "other.v": gate("p", "a & b") + gate("q", "a ^ b"),
    "flat.v": gate("flat", "a"),
    "mask.v": MASK,
  });
  const rate = (first, second, ...flags) =>
    inexactJson("compare", at(first), at(second), "--metrics", "er", ...flags).error.er.value;

  it("name the top of both files", () => {
    assert.equal(rate("exact.v", "other.v", "--top", "q"), "0.25");
  });

  it("may name what only one of the two has, but not what neither has", () => {
    assert.equal(rate("flat.v", "mask.v", "-GM=0"), "0");
    const { status, stderr } = inexact("compare", at("flat.v"), at("mask.v"), "-GN=0");
    assert.deepEqual([status, /has no parameter 'N'/.test(stderr)], [2, true]);
  });

  it("reach a reference, and no budget is checked for a guessed top", async () => {
    const asked = { reference: at("exact.v"), budget: "wce=0" };
    const verdict = async (top) =>
      (await api.check([at("other.v")], { ...asked, top })).budgets[0].verdict;
    assert.deepEqual([await verdict("p"), await verdict("q")], ["holds", "broken"]);
    await assert.rejects(api.check([at("other.v")], asked), /could be the top/);
  });
});
