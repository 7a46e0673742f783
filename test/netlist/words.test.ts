import assert from "node:assert/strict";
import { bitWeight, bitWeights } from "../../server/src/netlist/words";
import { checkDiagnostics, netlistOf } from "../support/circuits";

/** The words of a netlist with these outputs, as `name: bit*weight …`. */
function reading(outputs, directives = [], options = {}) {
  const comments = directives.map((directive) => `# inexact: ${directive}\n`).join("");
  const { words, outputNames } = netlistOf(
    `${comments}.inputs ${outputs}\n.outputs ${outputs}`,
    options,
  );
  return words.map(
    (word) =>
      `${word.name}: ${word.bits.map((bit, i) => `${outputNames[bit]}*${bitWeight(word, i)}`).join(" ")}`,
  );
}

describe("words", () => {
  it("are found in each style of index, lowest index first", () => {
    for (const [high, low] of [
      ["o[3]", "o[2]"],
      ["o[010]", "o[009]"],
      ["o<1>", "o<0>"],
      ["o_1_", "o_0_"],
      ["o_1", "o_0"],
      ["o10", "o9"],
    ]) {
      assert.deepEqual(reading(`${high} ${low}`), [`o: ${low}*1 ${high}*2`]);
    }
  });

  it("take a carry as the top bit, and leave other scalars exact", () => {
    assert.deepEqual(reading("cOut s[0] s[1] valid"), ["s: s[0]*1 s[1]*2 cOut*4"]);
  });

  it("are one for each bus, or one in all when forced or when there is no bus", () => {
    assert.deepEqual(reading("p[0] p[1] q[0] q[1]"), ["p: p[0]*1 p[1]*2", "q: q[0]*1 q[1]*2"]);
    assert.deepEqual(reading("p[1] p[0] v", [], { oneWord: true }), ["outputs: p[1]*1 p[0]*2 v*4"]);
    assert.deepEqual(reading("n7 n3 n12"), ["outputs: n7*1 n3*2 n12*4"]);
  });

  it("follow directives, and flags over directives", () => {
    const directives = ["word sum signed = s[0] s[1] ovf", "keep z"];
    assert.deepEqual(reading("s[0] s[1] ovf z", directives), ["sum: s[0]*1 s[1]*2 ovf*-4"]);
    assert.deepEqual(reading("p n", ["word d = p n*-1"]), ["d: p*1 n*-1"]);
    assert.deepEqual(reading("p n", ["word d = p n"], { flags: { word: ["e = n p"] } }), [
      "e: n*1 p*2",
    ]);
    assert.deepEqual(reading("s[0] s[1] s[2]", ["keep s[1]"]), ["s: s[0]*1 s[2]*4"]);
  });

  it("are signed where Verilog declares them so", () => {
    const { words } = netlistOf(
      "module m (input a, output signed [1:0] y); assign y = a; endmodule",
    );
    assert.deepEqual(bitWeights(words[0]), [1n, -2n]);
  });

  it("reject a directive that names no output", () => {
    checkDiagnostics(`
      # inexact: keep vaild
      #               ^^^^^ error bad-directive
      # inexact: wrod s
      #          ^^^^ error bad-directive
      .inputs valid
      .outputs valid`);
  });
});
