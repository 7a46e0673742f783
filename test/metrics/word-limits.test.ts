import assert from "node:assert/strict";
import { readDesignBudget } from "../../server/src/formats/budget";
import { directivesIn } from "../../server/src/load/context";
import { budgetText, netlistLimits, splitLimits } from "../../server/src/metrics/limits";
import { binaryWord } from "../../server/src/netlist/words";
import { limitsText, wordLimitsOf } from "../../server/src/proof/design/limits";

/** As much of a design as its limits depend on. */
const designOf = (isClocked) => ({
  words: [
    { name: "real", bits: Array(10) },
    { name: "imag", bits: Array(8) },
  ],
  datapath: { registers: isClocked ? [{}] : [], memories: [] },
});

const stated = (text) =>
  readDesignBudget(
    directivesIn({ path: "a.v", text: `// inexact: budget ${text}` }, "verilog").budget,
    ["real", "imag"],
  ).limits;

describe("limits on the words of a design", () => {
  it("take a bare number for the sum, and a name for one word", () => {
    const design = designOf(true);
    assert.deepEqual(wordLimitsOf(design, "100"), { total: 100n, each: [undefined, undefined] });
    assert.deepEqual(wordLimitsOf(design, "20,imag=1, imag = 2%"), {
      total: 20n,
      each: [undefined, 5n],
    });
  });

  it("take a bare percentage of each word only with registers", () => {
    assert.deepEqual(wordLimitsOf(designOf(true), "10%"), { each: [102n, 25n] });
    assert.equal(wordLimitsOf(designOf(false), "10%").total, 127n);
  });

  it("suggest the word that was meant", () => {
    assert.throws(() => wordLimitsOf(designOf(true), "reel=3"), /Did you mean 'real'/);
    assert.throws(() => stated("wce reel=3"), /Did you mean 'real'/);
  });

  it("read back as they are stated", () => {
    const design = designOf(true);
    const limits = wordLimitsOf(design, "50 real=4%");
    const text = budgetText({ wce: limitsText(design, limits), med: "2" });
    assert.equal(text, "wce=50 wce real=40 med=2");
    assert.deepEqual(stated(text), { wce: "50 real=40", med: "2" });
    assert.deepEqual(splitLimits(text), stated(text));
    assert.deepEqual(stated("wce=imag=3"), splitLimits("imag=3", ["imag"]));
  });

  it("hold for a netlist only if it has one word", () => {
    const words = ["s", "t"].map((name) => binaryWord(name, [0], false));
    assert.deepEqual(netlistLimits({ wce: "s=3" }, words.slice(0, 1)), { wce: "3" });
    assert.throws(() => netlistLimits({ wce: "s=3" }, words), /Only behavioural Verilog/);
  });
});
