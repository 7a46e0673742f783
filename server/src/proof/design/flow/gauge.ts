// A vector as the lightest mix of others, by the simplex method. It works in floating point, so its
// answer is only a proposal.

const MOST_PIVOTS = 60;
const TINY = 1e-9;

/** `index` is twice the place of a vector, and one more for its negative. */
export interface Part<Weight = number> {
  index: number;
  weight: Weight;
}

const dot = (a: number[], b: number[]): number =>
  a.reduce((sum, entry, at) => sum + entry * b[at], 0);

/** The weights are not negative, and their sum is least. `vectors` must begin with the unit ones. */
export function lightestMix(vectors: number[][], target: number[]): Part[] {
  const parts = target.map((entry, at) => ({
    index: 2 * at + Number(entry < 0),
    weight: Math.abs(entry),
  }));
  let inverse = target.map((entry, at) => vectors[at].map((one) => (entry < 0 ? -one : one)));
  for (let pivot = 0; pivot < MOST_PIVOTS; pivot++) {
    const prices = target.map((_, at) => inverse.reduce((sum, row) => sum + row[at], 0));
    let [entering, best] = [-1, 1 + TINY];
    vectors.forEach((vector, at) => {
      const price = dot(prices, vector);
      if (Math.abs(price) > best) [entering, best] = [2 * at + Number(price < 0), Math.abs(price)];
    });
    if (entering < 0) break;
    const rates = inverse.map((row) => dot(row, vectors[entering >> 1]) * (entering & 1 ? -1 : 1));
    const limits = rates.map((rate, at) => (rate > TINY ? parts[at].weight / rate : Infinity));
    const weight = Math.min(...limits);
    if (!Number.isFinite(weight)) break;
    const leaving = limits.indexOf(weight);
    parts.forEach((part, at) => (part.weight = Math.max(part.weight - weight * rates[at], 0)));
    parts[leaving] = { index: entering, weight };
    const lead = inverse[leaving].map((entry) => entry / rates[leaving]);
    inverse = inverse.map((row, at) =>
      at === leaving ? lead : row.map((entry, column) => entry - rates[at] * lead[column]),
    );
  }
  return parts;
}
