import assert from "node:assert/strict";
import fc from "fast-check";
import { proveNever } from "../../server/src/engines/prove";
import { Random } from "../../server/src/engines/random";
import { fraig } from "../../server/src/engines/sat/fraig";
import { CircuitSolver } from "../../server/src/engines/sat/solver";
import { Simulator } from "../../server/src/engines/simulation/simulator";
import { atFasterAlignment } from "../../server/src/engines/simulation/stack-alignment";
import { buildMiter } from "../../server/src/metrics/miter";
import { violation } from "../../server/src/metrics/violation";
import { numberFromBits } from "../../server/src/netlist/bit-vectors";
import { addNetlist } from "../../server/src/netlist/to-xag";
import { evaluate, Xag } from "../../server/src/netlist/xag";
import { Job } from "../../server/src/runtime/job";
import {
  adderBlif,
  allPatterns,
  asBlif,
  distanceOf,
  netlistOf,
  outputsOf,
  randomCircuits,
  truthOf,
} from "../support/circuits";

function graphOf(netlist) {
  const graph = new Xag(netlist.inputCount);
  return { graph, roots: addNetlist(graph, netlist) };
}

function simulatedTruth(netlist, graph, roots, patterns) {
  const block = new Simulator(graph, roots, patterns);
  block.enumerate([...graph.inputs().keys()], 0);
  block.run();
  return allPatterns(netlist).map((pattern) =>
    block.signals.map((signal) => block.kernel.bit(signal, pattern)).join(""),
  );
}

describe("engines", () => {
  it("simulate as the plain evaluator does, interpreted and compiled", () => {
    fc.assert(
      fc.property(randomCircuits(), fc.constantFrom(0, Infinity), (circuit, patterns) => {
        const netlist = netlistOf(asBlif(circuit));
        const { graph, roots } = graphOf(netlist);
        assert.deepEqual(simulatedTruth(netlist, graph, roots, patterns), truthOf(netlist));
      }),
    );
  });

  it("compile a program that spans several functions", () => {
    const random = new Random(5);
    const graph = new Xag(9);
    const pick = () => 2 + random.below(graph.size * 2 - 2);
    while (graph.size < 5000) graph.gate(random.below(2), pick(), pick());
    const roots = Array.from({ length: 600 }, pick);
    const expected = allPatterns(graph).map((pattern) =>
      evaluate(
        graph,
        graph.inputs().map((_, i) => (pattern >> i) & 1),
        roots,
      ).join(""),
    );
    assert.deepEqual(simulatedTruth(graph, graph, roots, Infinity), expected);
  });

  it("run compiled code once a call, at the faster alignment of the stack as that changes", () => {
    let now = 0;
    performance.now = () => now;
    try {
      let [faster, calls, slowCalls] = [0, 0, 0];
      const run = atFasterAlignment((...padding) => {
        const isSlow = padding.length !== faster;
        calls++;
        slowCalls += Number(isSlow);
        now += isSlow ? 5 : 4;
      });
      for (faster of [1, 0, 1]) for (let call = 0; call < 20_000; call++) run();
      assert.equal(calls, 60_000);
      assert.ok(slowCalls < calls / 20, `${slowCalls} slow calls`);
    } finally {
      delete performance.now;
    }
  });

  it("solve a literal exactly when some input makes it true", () => {
    fc.assert(
      fc.property(randomCircuits(), (circuit) => {
        const netlist = netlistOf(asBlif(circuit));
        const { graph, roots } = graphOf(netlist);
        const solver = new CircuitSolver(graph, new Job());
        roots.forEach((root, output) => {
          const possible = truthOf(netlist).some((row) => row[output] === "1");
          assert.equal(solver.solve([root]), possible ? "satisfiable" : "unsatisfiable");
          if (possible)
            assert.equal(outputsOf(netlist, numberFromBits(solver.pattern()))[output], 1);
        });
        solver.dispose();
      }),
    );
  });

  it("fraig without changing the function, and merge equal outputs", () => {
    fc.assert(
      fc.property(randomCircuits(), (circuit) => {
        const netlist = netlistOf(asBlif(circuit));
        const { graph, roots } = graphOf(netlist);
        const reduced = fraig(graph, roots, 1000, new Job());
        const truth = truthOf(netlist);
        assert.deepEqual(simulatedTruth(netlist, reduced.graph, reduced.roots, 0), truth);
        const columns = roots.map((_, output) => truth.map((row) => row[output]).join(""));
        assert.equal(new Set(reduced.roots).size, new Set(columns).size);
      }),
    );
  });

  it("prove a wide adder's bound at its true worst case, and refute one less", () => {
    const [exact, cut] = [netlistOf(adderBlif(40)), netlistOf(adderBlif(40, [9, 33]))];
    const verdict = (bound, job = new Job()) => {
      const miter = buildMiter(exact, cut);
      return proveNever(
        miter.graph,
        violation(miter.graph, miter.words, miter, { distance: bound }),
        job,
      );
    };
    const worst = 2n ** 33n + 2n ** 9n;
    assert.deepEqual(verdict(worst), { status: "proved", method: "sat" });
    const input = numberFromBits(verdict(worst - 1n).pattern);
    assert.equal(distanceOf(exact.words, outputsOf(exact, input), outputsOf(cut, input)), worst);
    assert.equal(verdict(worst, new Job().until(0)).status, "unknown");
  });
});
