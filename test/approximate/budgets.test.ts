// Any circuit, budget, region and method, against a brute force that shares no code with the engines.
// INEXACT_RUNS=1000 runs a thousand of them.
import assert from "node:assert/strict";
import fc from "fast-check";
import { approximateTask } from "../../server/src/approximate/approximate";
import { write } from "../../server/src/formats/formats";
import { adderTemplate, multiplierTemplate } from "../../server/src/generators/template";
import { templateNetlist } from "../../server/src/generators/to-netlist";
import { bitWeights } from "../../server/src/netlist/words";
import { Job } from "../../server/src/runtime/job";
import { METHODS } from "../../server/src/search/methods";
import { OBJECTIVES } from "../../server/src/search/objectives";
import { asBlif, asVerilog, netlistOf, randomCircuits } from "../support/circuits";

const RUNS = Number(process.env.INEXACT_RUNS ?? 60);
const ROUNDING = 1e-9;

/** A function from an input pattern to the value of every node. Each call reuses the same array. */
function evaluator({ size, inputCount, table, fanin0, fanin1 }) {
  const values = new Uint8Array(size);
  return (pattern) => {
    for (let node = 1; node <= inputCount; node++) values[node] = (pattern >> (node - 1)) & 1;
    for (let node = inputCount + 1; node < size; node++)
      values[node] = (table[node] >> (values[fanin0[node]] + 2 * values[fanin1[node]])) & 1;
    return values;
  };
}

/** Worst cases over every input, and means with each input weighted by `weightOf`. */
function bruteForce(exact, approximate, weightOf) {
  const figures = { wce: 0, maxhd: 0, er: 0, med: 0, mse: 0, mred: 0, mhd: 0 };
  const everWrong = new Set();
  const [runExact, runApproximate] = [exact, approximate].map(evaluator);
  const words = exact.words.map((word) => ({
    bits: word.bits,
    weights: bitWeights(word).map(Number),
  }));
  const valueOf = ({ bits, weights }, values, { outputs }) =>
    bits.reduce((sum, bit, place) => sum + weights[place] * values[outputs[bit]], 0);
  for (let pattern = 0; pattern < 2 ** exact.inputCount; pattern++) {
    const [right, actual] = [runExact(pattern), runApproximate(pattern)];
    let [distance, size, flips] = [0, 0, 0];
    for (const word of words) {
      const value = valueOf(word, right, exact);
      distance += Math.abs(valueOf(word, actual, approximate) - value);
      size += Math.abs(value);
    }
    for (let bit = 0; bit < exact.outputs.length; bit++) {
      if (right[exact.outputs[bit]] === actual[approximate.outputs[bit]]) continue;
      everWrong.add(bit);
      flips++;
    }
    const weight = weightOf(pattern);
    figures.wce = Math.max(figures.wce, distance);
    figures.maxhd = Math.max(figures.maxhd, flips);
    figures.er += weight * Math.sign(flips);
    figures.mhd += weight * flips;
    figures.med += weight * distance;
    figures.mse += weight * distance ** 2;
    figures.mred += (weight * distance) / Math.max(size, 1);
  }
  return { figures, everWrong };
}

/** The outputs that must stay exact: those in no word, and those that the region does not reach. */
function exactOutputs({ names, fanin0, fanin1, outputs, words }, region) {
  const reached = [];
  names.forEach((name, node) => {
    reached[node] =
      !region || region.includes(name) || reached[fanin0[node]] || reached[fanin1[node]];
  });
  const inWords = words.flatMap(({ bits }) => bits);
  return [...outputs.keys()].filter((bit) => !reached[outputs[bit]] || !inWords.includes(bit));
}

const textOf = (template, format) => write(templateNetlist(template), format).toString();
const format = fc.constantFrom("blif", "verilog");
const adder = fc.constantFrom("ripple", "brent-kung", "kogge-stone", "skip");
const architecture = fc.record({
  ppg: fc.constantFrom("simple", "booth"),
  tree: fc.constantFrom("array", "dadda"),
  adder,
});
const circuits = fc.oneof(
  { weight: 5, arbitrary: randomCircuits().map(asBlif) },
  { weight: 5, arbitrary: randomCircuits().map(asVerilog) },
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.integer({ min: 2, max: 4 }), architecture, format)
      .map(([width, parts, one]) => textOf(multiplierTemplate(width, parts), one)),
  },
  {
    weight: 4,
    // At 18 inputs a search no longer sees them all, and must prove its steps.
    arbitrary: fc
      .tuple(fc.constantFrom(3, 5, 9), adder, format)
      .map(([width, kind, one]) => textOf(adderTemplate(width, kind), one)),
  },
);

const percent = fc.integer({ min: 0, max: 100 }).map((value) => value / 100);
const cases = fc.record({
  text: circuits,
  signed: fc.boolean(),
  shares: fc.dictionary(
    fc.constantFrom("wce", "maxhd", "er", "med", "mse", "mred", "mhd"),
    percent,
    { minKeys: 1, maxKeys: 3 },
  ),
  picks: fc.option(fc.array(fc.nat(), { minLength: 1, maxLength: 30, size: "max" }), { freq: 2 }),
  workload: fc.oneof(
    fc.constant({}),
    fc.record({ biases: fc.array(percent, { minLength: 1, maxLength: 2 }) }),
    fc.record({ vectors: fc.array(fc.nat(), { minLength: 1, maxLength: 40, size: "max" }) }),
  ),
  search: fc.record({
    method: fc.constantFrom(...Object.keys(METHODS)),
    objective: fc.constantFrom(...Object.keys(OBJECTIVES)),
    keepGoing: fc.boolean(),
    weights: fc.constantFrom("sum", "pp-mon", "pp-int", "exact"),
    beta: percent,
    seed: fc.nat(1000),
  }),
});

/** Limits from 0 up to where little of the circuit is left. */
function limitsOf(shares, { words, outputs }) {
  const range = words.flatMap(bitWeights).reduce((sum, one) => sum + Math.abs(Number(one)), 0);
  const most = {
    wce: range,
    maxhd: outputs.length,
    er: 1,
    med: range / 4,
    mse: range ** 2 / 16,
    mred: 1,
    mhd: outputs.length / 2,
  };
  return Object.fromEntries(
    Object.entries(shares).map(([metric, share]) => [
      metric,
      (most[metric] * share ** 2).toFixed(3),
    ]),
  );
}

/** The request's part for these inputs, and how much each pattern counts. */
function inputsOf({ biases = [], vectors }, { names, inputCount }) {
  if (vectors) {
    const patterns = vectors.map((vector) => vector % 2 ** inputCount);
    return {
      trace: patterns.map((x) =>
        Uint8Array.from({ length: inputCount }, (_, bit) => (x >> bit) & 1),
      ),
      weightOf: (x) => patterns.filter((one) => one === x).length / patterns.length,
    };
  }
  const uniform = 2 ** (biases.length - inputCount);
  return {
    probability: biases.map((bias, bit) => `${names[bit + 1]}=${bias}`),
    weightOf: (x) =>
      biases.reduce((all, bias, bit) => all * ((x >> bit) & 1 ? bias : 1 - bias), uniform),
  };
}

describe("any circuit, budget, region and method", () => {
  it("never breaks a budget, and calls proved only what is so", async function () {
    this.timeout(RUNS * 10_000);
    const shrunk = Object.fromEntries(Object.keys(METHODS).map((method) => [method, 0]));
    const property = fc.asyncProperty(
      cases,
      async ({ text, signed, shares, picks, workload, search }) => {
        const exact = netlistOf(text, { signed });
        const gates = exact.names.slice(exact.inputCount + 1).filter(Boolean);
        const names = picks?.map((pick) => gates[pick % gates.length]);
        const limits = limitsOf(shares, exact);
        const { trace, probability, weightOf } = inputsOf(workload, exact);
        const result = await approximateTask.run(
          {
            ...search,
            source: { path: "test", text },
            read: { signed, flags: { probability } },
            limits,
            region: names && { names },
            trace,
            effort: 0.02,
            jobs: 1,
          },
          new Job(),
        );
        assert.notEqual(
          result.outcome,
          "undecided",
          "The last check had to refuse the method's result.",
        );
        if (result.outcome === "smaller") shrunk[search.method]++;
        const { figures, everWrong } = bruteForce(
          exact,
          netlistOf(result.text, { signed }),
          weightOf,
        );
        for (const [metric, limit] of Object.entries(limits))
          assert.ok(
            figures[metric] <= Number(limit) * (1 + ROUNDING),
            `${metric} is ${figures[metric]}, over ${limit}`,
          );
        assert.deepEqual(
          exactOutputs(exact, names).filter((bit) => everWrong.has(bit)),
          [],
        );
        for (const [metric, { value, status, bound }] of Object.entries(result.error)) {
          if (status !== "proved" || bound || !(metric in figures)) continue;
          assert.ok(
            Math.abs(figures[metric] - Number(value)) <= ROUNDING * Number(value),
            `${metric} is ${figures[metric]}, not ${value}`,
          );
        }
      },
    );
    await fc.assert(property, { numRuns: RUNS, endOnFailure: true, unbiased: true });
    // A method that did nothing would keep every budget.
    for (const method of Object.keys(METHODS))
      assert.ok(shrunk[method] >= RUNS / 30, JSON.stringify(shrunk));
  });
});
