import assert from "node:assert/strict";
import fc from "fast-check";
import { Skyline } from "../../server/src/drawing/layout/skyline";

describe("a channel's skyline", () => {
  it("gives the tracks that marking every height would", () => {
    const spans = fc.array(fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 10 })));
    fc.assert(
      fc.property(spans, (wires) => {
        const [skyline, taken] = [new Skyline(), new Array(30).fill(0)];
        for (const [top, length] of wires) {
          const track = Math.max(...taken.slice(top, top + length));
          taken.fill(track + 1, top, top + length);
          assert.equal(skyline.take(top, top + length), track);
        }
      }),
    );
  });

  it("takes no step for each height of a wire", () => {
    const skyline = new Skyline();
    assert.deepEqual([skyline.take(0, 1e15), skyline.take(5, 2e15)], [0, 1]);
  });
});
