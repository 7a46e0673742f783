import assert from "node:assert/strict";
import fc from "fast-check";
import { isGate } from "../../server/src/netlist/netlist";
import { Job } from "../../server/src/runtime/job";
import { measuresOf, weightOf } from "../../server/src/weights/interval";
import { partition } from "../../server/src/weights/partition";
import { signalProbabilities } from "../../server/src/weights/probability";
import { sampledIntervals } from "../../server/src/weights/simulated";
import { computeWeights } from "../../server/src/weights/weights";
import {
  adderBlif,
  allPatterns,
  asBlif,
  asVerilog,
  netlistAt,
  netlistOf,
  outputsOf,
  randomCircuits,
  valueOf,
} from "../support/circuits";
import { corpus, itWith } from "../support/tools";

const job = new Job();
const namedNodes = (netlist) =>
  [...netlist.names.keys()].filter((node) => netlist.names[node] !== "");

function trueInterval(netlist, node, { word }) {
  const effects = allPatterns(netlist).flatMap((pattern) => {
    const [zero, one] = [0, 1].map((value) => outputsOf(netlist, pattern, { node, value }));
    const flips = BigInt(zero.filter((bit, output) => bit !== one[output]).length);
    return word ? [valueOf(word, one) - valueOf(word, zero)] : [-flips, flips];
  });
  effects.sort((a, b) => Number(a - b));
  return [effects[0], effects.at(-1)];
}

const cases = [
  randomCircuits({ maxInputs: 6, maxGates: 30 }),
  fc.constantFrom(asBlif, asVerilog),
  fc.constantFrom("arithmetic", "hamming"),
];

describe("weights", () => {
  it("by the exact method are those of forcing each net on each input", () => {
    fc.assert(
      fc.property(...cases, (circuit, print, metric) => {
        const netlist = netlistOf(print(circuit));
        const { measures, intervals } = computeWeights(netlist, { method: "exact", metric }, job);
        for (const node of namedNodes(netlist)) {
          intervals.forEach(({ low, high }, index) =>
            assert.deepEqual([low[node], high[node]], trueInterval(netlist, node, measures[index])),
          );
        }
      }),
      { numRuns: 40 },
    );
  });

  it("by every method enclose the truth, signed and multi-word too", () => {
    fc.assert(
      fc.property(
        ...cases,
        fc.integer({ min: 2, max: 6 }),
        (circuit, print, metric, subgraphInputs) => {
          const netlist = netlistOf(print(circuit));
          const truth = computeWeights(netlist, { method: "exact", metric }, job).intervals;
          for (const method of ["sum", "pp-mon", "pp-int"]) {
            computeWeights(netlist, { method, metric, subgraphInputs }, job).intervals.forEach(
              ({ low, high }, index) => {
                for (const node of namedNodes(netlist)) {
                  assert.ok(
                    low[node] <= truth[index].low[node] && truth[index].high[node] <= high[node],
                    `${method} at ${netlist.names[node]}`,
                  );
                }
              },
            );
          }
        },
      ),
      { numRuns: 600 },
    );
  });

  it("seen in a sample lie within the truth", () => {
    const netlist = netlistOf(adderBlif(8));
    const sampled = sampledIntervals(netlist, measuresOf(netlist, "arithmetic"), job).intervals;
    const exact = computeWeights(netlist, { method: "exact" }, job).intervals;
    for (const node of namedNodes(netlist)) {
      assert.ok(weightOf(sampled, node) > 0n && weightOf(sampled, node) <= weightOf(exact, node));
    }
  });

  it("stay exact past 2^53: a carry of a 100-bit adder weighs its place value", () => {
    const netlist = netlistOf(adderBlif(100));
    const [{ low, high }] = computeWeights(netlist, {}, job).intervals;
    for (const bit of [1, 37, 99]) {
      const node = netlist.names.indexOf(`c${bit}`);
      assert.deepEqual([low[node], high[node]], [2n ** BigInt(bit), 2n ** BigInt(bit)]);
    }
  });

  it("by PP-Mon do not subtract a weight that a rising net may not deliver", () => {
    // `d` always raises the result, by 1 or by 9, and `n` lowers it while it raises y[2].
    const netlist = netlistOf(`module m (input n, p, q, output [3:0] y);
      wire t = n & p, d = ~t; assign y = {d & q, t, 1'b0, d}; endmodule`);
    const node = netlist.names.indexOf("t");
    const [{ low, high }] = computeWeights(
      netlist,
      { method: "pp-mon", subgraphInputs: 2 },
      job,
    ).intervals;
    assert.deepEqual(trueInterval(netlist, node, { word: netlist.words[0] }), [-5n, 3n]);
    assert.ok(low[node] <= -5n && high[node] >= 3n);
  });

  itWith(["corpus"], "by PP-Int are exact on the 8-bit adder and multiplier", () => {
    for (const name of ["bacs/adder8.blif", "bacs/mult8.blif"]) {
      const netlist = netlistAt(corpus(name));
      const [bound, exact] = ["pp-int", "exact"].map(
        (method) => computeWeights(netlist, { method }, job).intervals,
      );
      const gates = namedNodes(netlist).filter((node) => isGate(netlist, node));
      assert.deepEqual(
        gates.map((node) => weightOf(bound, node)),
        gates.map((node) => weightOf(exact, node)),
      );
    }
  });

  it("come from a partition that covers each node once, in order, within the limit", () => {
    fc.assert(
      fc.property(
        randomCircuits({ maxInputs: 12, maxGates: 80 }),
        fc.integer({ min: 2, max: 10 }),
        fc.boolean(),
        (circuit, maxInputs, readersFirst) => {
          const netlist = netlistOf(asBlif(circuit));
          const done = new Set(Array.from({ length: netlist.inputCount + 1 }, (_, node) => node));
          for (const { inputs, nodes } of partition(netlist, { maxInputs, readersFirst }, job)) {
            assert.ok(inputs.length <= maxInputs && inputs.every((input) => done.has(input)));
            for (const node of nodes) {
              assert.ok(!done.has(node));
              for (const fanin of [netlist.fanin0[node], netlist.fanin1[node]])
                assert.ok([0, ...inputs, ...nodes].includes(fanin));
              done.add(node);
            }
          }
          assert.equal(done.size, netlist.size);
        },
      ),
    );
  });

  it("come with each net's probability", () => {
    const netlist = netlistOf(adderBlif(4));
    const { ofOne, isExact } = signalProbabilities(netlist, job);
    assert.deepEqual([isExact, ofOne[netlist.names.indexOf("c2")]], [true, 3 / 8]);
  });
});
