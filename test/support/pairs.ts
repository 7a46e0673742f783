// Pairs of circuits, and their errors by plain evaluation.
import fc from "fast-check";
import {
  allPatterns,
  asBlif,
  distanceOf,
  magnitude,
  outputsOf,
  randomCircuits,
  valueOf,
} from "./circuits";

export const bitsOf = (pattern, count) =>
  Uint8Array.from({ length: count }, (_, input) => (pattern >> input) & 1);

/** A circuit, and the same with some gates changed; half of them with input probabilities. */
export const pairs = fc
  .tuple(
    randomCircuits(),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
    fc.option(fc.constantFrom("x0=0.1 x1=1/3", "*=0.3 x1=0", "x0=1"), { freq: 2 }),
  )
  .map(([circuit, changes, probability]) => {
    const truths = new Map(changes.map(([pick, truth]) => [pick % circuit.gates.length, truth]));
    const gates = circuit.gates.map((gate, index) => ({
      ...gate,
      truth: truths.get(index) ?? gate.truth,
    }));
    const directives = [
      ...circuit.directives,
      ...(probability ? [`probability ${probability}`] : []),
    ];
    return [asBlif({ ...circuit, directives }), asBlif({ ...circuit, gates })];
  });

export function errorsOf(exact, approximate, patterns = allPatterns(exact)) {
  return patterns.map((pattern) => {
    const [a, b] = [outputsOf(exact, pattern), outputsOf(approximate, pattern)];
    const sum = (of) => exact.words.reduce((total, word) => total + of(word), 0n);
    const weight = (exact.probabilities ?? []).reduce(
      (product, { numerator, denominator }, input) =>
        product * ((pattern >> input) & 1 ? numerator : denominator - numerator),
      1n,
    );
    const wrong = [...a.keys()].filter((output) => a[output] !== b[output]);
    return {
      weight,
      wrong,
      distance: distanceOf(exact.words, a, b),
      signed: sum((word) => valueOf(word, b) - valueOf(word, a)),
      size: sum((word) => magnitude(valueOf(word, a))) || 1n,
    };
  });
}
