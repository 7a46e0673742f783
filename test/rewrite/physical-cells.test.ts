import assert from "node:assert/strict";
import { behindPads } from "../../server/src/formats/cells/pads";
import { circuitOf } from "../support/circuits";
import { tied } from "../support/rewrites";

describe("a rewrite among physical cells", () => {
  it("keeps fillers, and a diode only as long as its net", () => {
    const text = `module m (input a, b, output y, z);
      NAND2_X1 first (.A1(a), .A2(b), .ZN(t));
      INV_X1 second (.A(t), .ZN(y));
      INV_X1 third (.A(b), .ZN(z));
      ANTENNA_X1 onInner (.A(t));
      ANTENNA_X1 onInput (.A(a));
      ANTENNA_X1 onOutput (.A(z));
      FILLER2 filler ();
    endmodule`;
    const kept = circuitOf(tied(text, "y")).top.instances.map(({ name }) => name);
    assert.deepEqual(kept, ["third", "onInput", "onOutput", "filler"]);
  });

  it("reads the inner side of each pad", () => {
    const { top } = circuitOf(`module m (input a, output y);
      IBUF i (.I(a), .O(fromA)); INV n (.I(fromA), .O(toY)); OBUF o (.I(toY), .O(y));
    endmodule`);
    const [a, b] = ["a", "y"].map((name) => top.netNames.indexOf(name));
    const gate = { net: top.netNames.length, table: 0b1000, a, b, near: 1, rank: 0 };
    const [moved] = behindPads(top, {
      kept: new Uint8Array(3),
      gates: [gate],
      newNetCount: 1,
    }).gates;
    assert.deepEqual([top.netNames[moved.a], top.netNames[moved.b]], ["fromA", "toY"]);
  });
});
