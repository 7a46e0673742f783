import assert from "node:assert/strict";
import fc from "fast-check";
import { shortNumber } from "../../server/src/language/markdown";

function valueOf(text) {
  if (text.startsWith("−")) return -valueOf(text.slice(1));
  if (text.startsWith("2^")) return 2n ** BigInt(text.slice(2));
  const [digits, exponent = 2] = text.replace(/[.,]/g, "").split("e");
  return BigInt(digits) * 10n ** BigInt(exponent - 2);
}

describe("a number in a hover", () => {
  it("is in full up to nine digits, and short beyond", () => {
    assert.deepEqual(
      [0n, -999n, 1000n, 999_999_999n, 2n ** 40n, 9_991_000_000n].map((one) => shortNumber(one)),
      ["0", "−999", "1,000", "999,999,999", "2^40", "1.00e10"],
    );
  });

  it("is rounded outward, so that a bound still holds", () => {
    fc.assert(
      fc.property(fc.bigInt(), (value) => {
        const [low, high] = ["down", "up"].map((way) => valueOf(shortNumber(value, way)));
        return low <= value && value <= high && ((high - low) * 100n) ** 2n <= value ** 2n;
      }),
    );
  });
});
