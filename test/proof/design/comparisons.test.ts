import assert from "node:assert/strict";
import { DatapathBuilder } from "../../../server/src/datapath/builder";
import { comparedBy } from "../../../server/src/proof/design/flow/comparisons";
import { valuesOf } from "./formulas";

describe("the words that a bit compares", () => {
  it("are in that order just if the bit is 1, however they are extended", () => {
    const builder = new DatapathBuilder();
    const [lefts, rights] = ["a", "b"].map((name) => {
      const word = builder.input(name, 2);
      return [false, true].map((signed) => builder.resize(word, 3, signed));
    });
    for (const a of lefts) {
      for (const b of rights) {
        for (const signed of [false, true]) builder.add("less", 1, [a, b], { signed });
        for (const bit of [1, 2]) builder.slice(builder.binary("sub", a, b), bit, 1);
      }
    }
    const { cells } = builder.datapath;
    const bits = [...cells.keys()].filter((node) => comparedBy(cells, node));
    assert.equal(bits.length, 10);
    for (let pattern = 0; pattern < 16; pattern++) {
      const values = valuesOf(cells, ({ op, index }) =>
        op === "input" ? BigInt((pattern >> (2 * index)) & 3) : undefined,
      );
      for (const bit of bits) {
        const [a, b] = (comparedBy(cells, bit) ?? []).map(({ node, signed }) =>
          signed ? BigInt.asIntN(cells[node].width, values[node]) : values[node],
        );
        assert.equal(values[bit], BigInt(a < b));
      }
    }
  });
});
