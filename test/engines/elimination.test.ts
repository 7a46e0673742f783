import assert from "node:assert/strict";
import fc from "fast-check";
import { greatest, holds, least } from "../../server/src/datapath/interval";
import { boundByElimination } from "../../server/src/engines/algebra/elimination";
import { valueOf } from "../../server/src/engines/algebra/quadratic";

const VARIABLES = 7;

const polynomials = (bits: bigint) =>
  fc.array(
    fc.record({
      variables: fc.subarray(
        Array.from({ length: VARIABLES }, (_, at) => at + 1),
        { maxLength: 4 },
      ),
      coefficient: fc.bigInt({ min: -(1n << bits), max: 1n << bits }),
    }),
    { maxLength: 20 },
  );

function trueRange(terms: Parameters<typeof valueOf>[0]) {
  const values = Array.from({ length: 2 ** VARIABLES }, (_, pattern) =>
    valueOf(terms, (variable) => (pattern >> (variable - 1)) & 1),
  );
  return { low: values.reduce(least), high: values.reduce(greatest) };
}

describe("bounding a polynomial by elimination", () => {
  it("is exact when its window holds every variable", () => {
    fc.assert(
      fc.property(polynomials(20n), (terms) =>
        assert.deepEqual(boundByElimination(terms, VARIABLES), trueRange(terms)),
      ),
    );
  });

  it("holds every value with any window, and with coefficients that no double holds", () => {
    fc.assert(
      fc.property(polynomials(80n), fc.nat(4), (terms, window) =>
        holds(boundByElimination(terms, window), trueRange(terms)),
      ),
    );
  });
});
