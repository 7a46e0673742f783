import assert from "node:assert/strict";
import fc from "fast-check";
import { bestWithin } from "../../../common/arithmetic/voltage-tables";
import { SCHEMES } from "../../../common/arithmetic/voltages";
import { allocateTask } from "../../../server/src/arithmetic/design/voltages/allocate";
import { readTechnology } from "../../../server/src/arithmetic/design/voltages/gate-table";
import {
  activity,
  averageError,
  outcomeOf,
  pathDelays,
  pointsOf,
} from "../../../server/src/arithmetic/design/voltages/model";
import {
  delaysAt,
  leastEnergyDelays,
  pathsFrom,
} from "../../../server/src/arithmetic/design/voltages/program";
import { DEFAULT_TECHNOLOGY } from "../../../server/src/arithmetic/design/voltages/technology";
import { allOperands, simulateAddition, simulatedError } from "../../support/timing";
import { inexact, inexactJson, scratch } from "../../support/tools";

const adderOf = (width, period) => ({ width, period, technology: DEFAULT_TECHNOLOGY });
const delaysOf = (adder, voltages) => pointsOf(adder, voltages).map(({ delay }) => delay);
const near = (actual, expected, within = 1e-9) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);

describe("the model of an overclocked adder", () => {
  it("gives the delays of the paper's worked example", () => {
    const matrix = pathDelays(delaysAt(adderOf(3, 400), 1.2));
    const rounded = matrix.map((row) => row.filter(Boolean).map((delay) => +delay.toFixed(1)));
    assert.deepEqual(rounded.slice(0, 2), [
      [97.1, 127.6, 124.8],
      [97.1, 94.3],
    ]);
  });

  it("is late with that example's sum just under 127.6 ps, as a simulation is", () => {
    const delays = delaysAt(adderOf(3, 400), 1.2);
    assert.equal(simulateAddition(3, 1, delays, 127.6).sum, 4);
    assert.equal(simulateAddition(3, 1, delays, 127.5).sum, 0);
    assert.equal(averageError(delays, 127.6), 0);
    assert.ok(averageError(delays, 127.5) > 0);
  });

  it("has the mean error of an event-driven simulation, at any voltages", () => {
    const voltages = fc.array(fc.constantFrom(0.8, 0.9, 1, 1.1, 1.2), {
      minLength: 15,
      maxLength: 15,
    });
    fc.assert(
      fc.property(voltages, fc.integer({ min: 111, max: 300 }), (chosen, period) => {
        const delays = delaysOf(adderOf(5, period), chosen);
        const simulated = simulatedError(allOperands(5), delays, period);
        // Where a later output is in time again, errors of both signs can cancel: the model is a bound.
        const staysLate = pathDelays(delays).every((row) =>
          row.every((delay, to) => delay <= period || !(row[to + 1] <= period)),
        );
        if (staysLate) near(averageError(delays, period), simulated);
        else assert.ok(simulated <= averageError(delays, period));
      }),
      { numRuns: 40 },
    );
  });

  it("stays within a factor of two of a simulation with glitches and inertia", () => {
    const delays = delaysAt(adderOf(6, 0), 1.2);
    for (const period of [100, 130, 160, 190]) {
      const simulated = simulatedError(allOperands(6), delays, period, { physical: true });
      const ratio = simulated / averageError(delays, period);
      assert.ok(ratio > 0.5 && ratio < 2, `${ratio} at ${period} ps`);
    }
  });

  it("has the toggles of that simulation", () => {
    const delays = delaysAt(adderOf(4, 0), 1.2);
    const runs = allOperands(4).map(([a, b]) => simulateAddition(a, b, delays, 1e4).toggles);
    for (const gate of delays.keys())
      near(activity(gate), runs.reduce((sum, toggles) => sum + toggles[gate], 0) / runs.length);
  });
});

describe("voltage allocation", () => {
  it("solves the geometric program: no path is late, and no trade between two gates saves energy", () => {
    const adder = adderOf(8, 300);
    const paths = pathsFrom(adder, 1, [0.8, 1.2]);
    const [slowest, fastest] = [delaysAt(adder, 0.8), delaysAt(adder, 1.2)];
    const longest = (delays) =>
      Math.max(...paths.map((path) => path.reduce((sum, gate) => sum + delays[gate], 0)));
    const energy = (delays) =>
      delays.reduce((sum, delay, gate) => {
        const top = pointsOf(adder, new Array(24).fill(1.2))[gate];
        return sum + activity(gate) * top.energy * (top.delay / delay) ** 2;
      }, 0);
    const solved = leastEnergyDelays(adder, paths, [0.8, 1.2]);
    near(longest(solved), 300, 0.05);
    for (const slower of solved.keys()) {
      for (const faster of solved.keys()) {
        const traded = solved.map((delay, gate) => delay + +(gate === slower) - +(gate === faster));
        const fits = traded.every(
          (delay, gate) => delay >= fastest[gate] && delay <= slowest[gate],
        );
        if (fits && longest(traded) <= longest(solved))
          assert.ok(energy(traded) >= energy(solved) - 1e-3);
      }
    }
  });

  it("comes within 1% of the energy of trying every allocation", () => {
    for (const period of [115, 130, 150, 170]) {
      const adder = adderOf(4, period);
      const request = { width: 4, period, energy: 1, levels: 2, step: 0.4 };
      const { optimized } = allocateTask.run(request).curves;
      const full = outcomeOf(adder, new Array(12).fill(1.2)).energy;
      for (let high = 0; high < 1 << 12; high++) {
        const voltages = Array.from({ length: 12 }, (_, gate) => ((high >> gate) & 1 ? 1.2 : 0.8));
        const { energy, error } = outcomeOf(adder, voltages);
        assert.ok(Number(bestWithin(optimized, (energy / full) * 1.01).averageError) <= error);
      }
    }
  });

  it("keeps the budget and the levels, states its true figures, and never loses to a baseline", () => {
    const requests = fc.record({
      width: fc.integer({ min: 1, max: 20 }),
      period: fc.integer({ min: 111, max: 900 }),
      energy: fc.integer({ min: 37, max: 100 }).map((share) => share / 100),
      levels: fc.integer({ min: 1, max: 5 }),
    });
    fc.assert(
      fc.property(requests, (request) => {
        const result = allocateTask.run(request);
        const adder = adderOf(request.width, request.period);
        const full = outcomeOf(adder, new Array(3 * request.width).fill(1.2)).energy;
        for (const { energy, averageError: stated, voltages } of SCHEMES.map(
          (one) => result[one],
        )) {
          const outcome = outcomeOf(adder, voltages);
          near(outcome.energy / full, energy);
          near(outcome.error, Number(stated));
          assert.ok(energy <= request.energy && new Set(voltages).size <= request.levels);
          assert.ok(Number(result.optimized.averageError) <= outcome.error);
        }
      }),
      { numRuns: 40 },
    );
  });

  it("finds the least energy for an error", () => {
    const { optimized, uniform, bivos } = inexactJson(
      ..."voltages --width 16 --period 400 --error 40".split(" "),
    );
    assert.deepEqual([optimized.averageError, optimized.voltages.length], ["31.5", 48]);
    assert.ok(optimized.energy < bivos.energy && bivos.energy < uniform.energy);
  });

  it("names the nearest target that can be reached, and that one can", () => {
    for (const [flags, nearest] of [
      ["--period 400 --energy 0.1", /The nearest is (0\.36\d*),/],
      ["--period 400 --energy 60", /The nearest is (1)\./],
      ["--period 400 --error 1", /The nearest is (15\.5);/],
      ["--energy 1 --period 20", /The shortest period is (66\.6) ps/],
    ]) {
      const words = `voltages --width 16 ${flags}`.split(" ");
      const { status, stderr } = inexact(...words);
      assert.equal(status, 2);
      assert.match(stderr, nearest);
      assert.equal(inexact(...words.with(-1, nearest.exec(stderr)[1])).status, 0);
    }
  });
});

describe("a file of gate delays", () => {
  const PLAIN = "gate,voltage,delay\nxor,0.8,55.2\nxor,1.2,33.3\nmux,0.8,51.2\nmux,1.2,30.5\n";
  const read = (text) => readTechnology({ path: "gates.csv", text });

  it("is read as a spreadsheet saves it", () => {
    const saved =
      "My gates\r\n\r\nGate;Delay (ps);Voltage [V]\r\nMUX;30,5;1,2\r\nXOR;33,3;1,2\r\nXOR;55,2;0,8\r\nMUX;51,2;0,8\r\n";
    assert.deepEqual(read(PLAIN), DEFAULT_TECHNOLOGY);
    assert.deepEqual(read(saved), DEFAULT_TECHNOLOGY);
  });

  it("gives its energies and leakage to the allocation", () => {
    const gates = scratch({
      "gates.csv":
        "gate,voltage,delay,energy,leakage\nxor,0.6,20,1,0\nxor,1,10,3,0\nmux,0.6,20,2,1000\nmux,1,10,5,2000\n",
    })("gates.csv");
    const { optimized } = allocateTask.run({ width: 1, period: 500, energy: 1, gates });
    // Two XORs toggle half of the time and the MUX a quarter; 1 µW for 500 ps is 0.5 fJ.
    assert.deepEqual([optimized.voltages, optimized.femtojoules], [[0.6, 0.6, 0.6], 2]);
  });

  for (const [from, to, message] of [
    ["delay", "delay (ns)", /gates.csv:1 'delay \(ns\)' must be in ps/],
    ["delay", "delay,enrgy", /gates.csv:1 .* Did you mean 'energy'/],
    ["33.3", "fast", /gates.csv:3 'fast' cannot be the delay/],
    ["33.3", "60", /gates.csv:3 A higher voltage must make xor faster/],
    ["mux,0.8", "nand,0.8", /gates.csv:4 'nand' is not a gate/],
    ["mux,1.2,30.5\n", "", /Give mux at two voltages/],
  ]) {
    it(`is refused with ${JSON.stringify(to)} for ${JSON.stringify(from)}`, () =>
      assert.throws(() => read(PLAIN.replace(from, to)), message));
  }
});
