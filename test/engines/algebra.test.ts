import assert from "node:assert/strict";
import fc from "fast-check";
import { ADDERS } from "../../common/arithmetic/multipliers";
import { findBlocks } from "../../server/src/engines/algebra/blocks";
import { mergeEquivalent } from "../../server/src/engines/algebra/equivalent-words";
import { wordPolynomial } from "../../server/src/engines/algebra/word-polynomial";
import { openPositions } from "../../server/src/engines/sat/fraig-pair";
import { WindowProver } from "../../server/src/engines/sat/window";
import { adderTemplate, multiplierTemplate } from "../../server/src/generators/template";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { evaluate, Xag } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import { trapped } from "../support/multipliers";

const INPUTS = 6;
const PATTERNS = Array.from({ length: 2 ** INPUTS }, (_, value) =>
  Array.from({ length: INPUTS }, (_, bit) => (value >> bit) & 1),
);

/** Gates, full adders and rows that share a select line, unhashed and with constants among their pins. */
const circuits = fc
  .array(fc.tuple(fc.nat(8), fc.nat(), fc.nat(), fc.nat()), {
    minLength: 1,
    maxLength: 25,
    size: "max",
  })
  .map((steps) => {
    const graph = new Xag(INPUTS);
    const signals = [0, ...graph.inputs()];
    const pick = (choice) => signals[(choice >> 1) % signals.length] ^ (choice & 1);
    for (const [kind, ...choices] of steps) {
      const [x, y, z] = choices.map(pick);
      const half = graph.append(1, x, y);
      if (kind < 3) signals.push(graph.append(0, x, y));
      else if (kind < 5) signals.push(half);
      else if (kind < 8) signals.push(graph.append(1, half, z), graph.mux(half, z, x));
      else signals.push(...signals.slice(-12).map((signal) => graph.and(half, signal)));
    }
    return { graph, bits: signals.slice(-16) };
  });

describe("algebra on circuits", () => {
  it("gives any word's polynomial, which has its value on every input", () => {
    const property = fc.property(circuits, ({ graph, bits }) => {
      const terms = [...wordPolynomial(graph, bits, new Job(), { workPerGate: 1e6 })];
      for (const pattern of PATTERNS) {
        const value = terms
          .filter(({ variables }) => variables.every((node) => pattern[node - 1]))
          .reduce((sum, { coefficient }) => sum + coefficient, 0n);
        assert.equal(
          BigInt.asUintN(bits.length, value),
          numberFromBits(evaluate(graph, pattern, bits)),
        );
      }
    });
    fc.assert(property, { numRuns: 3 * fc.readConfigureGlobal().numRuns });
  });

  it("finds only adders that add", () => {
    let found = 0;
    fc.assert(
      fc.property(circuits, ({ graph, bits }) => {
        for (const { inputs, sum, carry } of findBlocks(graph, bits).adders) {
          found++;
          for (const pattern of PATTERNS) {
            const [low, high, ...added] = evaluate(graph, pattern, [sum, carry, ...inputs]);
            assert.equal(
              low + 2 * high,
              added.reduce((a, b) => a + b),
            );
          }
        }
      }),
    );
    assert.ok(found > 100);
  });

  it("proves in a window only what holds", () => {
    let proved = 0;
    fc.assert(
      fc.property(circuits, ({ graph, bits }) => {
        const windows = new WindowProver(graph, graph.size);
        const values = PATTERNS.map((pattern) => evaluate(graph, pattern, bits));
        for (const [i, a] of bits.entries()) {
          for (const [j, b] of bits.slice(0, i).entries()) {
            const [isEqual, isExclusive] = [
              windows.provesEqual(a, b),
              windows.provesExclusive(a, b),
            ];
            assert.ok(!isEqual || values.every((row) => row[i] === row[j]));
            assert.ok(!isExclusive || values.every((row) => !(row[i] & row[j])));
            proved += Number(isEqual || isExclusive);
          }
        }
      }),
    );
    assert.ok(proved > 100);
  });

  it("reads a + b from every kind of adder", () => {
    for (const adder of ADDERS) {
      const { builder, outputs } = adderTemplate(48, adder);
      const polynomial = wordPolynomial(builder.graph, outputs, new Job());
      assert.equal(polynomial?.size, 96, adder);
      for (let input = 0; input < 96; input++)
        assert.equal(polynomial.find([input + 1]).coefficient, 1n << BigInt(input % 48));
    }
  });

  it("gives up on a polynomial that has too many terms", () => {
    const graph = new Xag(64);
    const any = graph.inputs().reduce((a, b) => graph.or(a, b));
    assert.equal(wordPolynomial(graph, [any], new Job(), { workPerGate: 5 }), undefined);
  });

  it("keeps apart two circuits that differ on a single input", () => {
    const array = multiplierTemplate(14, { ppg: "simple", tree: "array", adder: "ripple" });
    const booth = multiplierTemplate(14, { ppg: "booth", tree: "wallace", adder: "skip" });
    for (const other of [array, booth]) {
      const faulty = trapped(other, other.outputs[27] >> 1, 0x3f7en, 0x2ffdn);
      const graph = new Xag(28);
      const [first, second] = [array, faulty].map(({ builder, outputs }) =>
        graph.import(builder.graph, graph.inputs(), outputs),
      );
      const merged = mergeEquivalent({ graph, first, second }, [[...first.keys()]], new Job());
      assert.ok(openPositions(merged).includes(27));
    }
  });
});
