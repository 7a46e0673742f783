import assert from "node:assert/strict";
import { readTrace } from "../../server/src/formats/trace";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { inputWords } from "../../server/src/netlist/ports";
import { adderBlif, netlistOf } from "../support/circuits";

describe("a trace from a spreadsheet or NumPy", () => {
  const words = inputWords(netlistOf(adderBlif(8)));
  const pairs = (text) =>
    readTrace({ path: "t.csv", text }, words, 16, "decimal").map((bits) =>
      [bits.slice(0, 8), bits.slice(8)].map((word) => Number(numberFromBits(word))),
    );

  it("has its header read, even as a comment", () => {
    for (const text of [
      "# b,a\n40,3\n",
      "# b a\n4.000000000000000000e+01 3.000000000000000000e+00\n",
      '# A 5" note\n########\nb;a\n4E+01;3,0E+00\n# b;a\n',
      "  3   40.000000\n",
    ]) {
      assert.deepEqual(pairs(text), [[3, 40]], text);
    }
  });

  it("never loses a row or a digit silently", () => {
    for (const [text, message] of [
      ["a,b\n#DIV/0!,1\n2,3\n", /t.csv:2 '#DIV\/0!' is not a whole number/],
      ["1,2\n#N/A,1\n", /t.csv:2 '#N\/A'/],
      ["1,2\n#####,1\n", /t.csv:2 '#####'/],
      ["a,b\n1.2E+02,1\n", /may have been rounded/],
      ["a,b\n1e2,1\n", /--trace-radix hex/],
      ["a;b\n1.000;1\n", /groups of thousands/],
      ['a,b,note\n1,2,"open\n3,4,x\n', /t.csv:2 A quote is not closed/],
      ['a,b,note\n1,2,"two\nlines"\n3,x,y\n', /t.csv:4 'x'/],
    ]) {
      assert.throws(() => pairs(text), message, text);
    }
  });
});
