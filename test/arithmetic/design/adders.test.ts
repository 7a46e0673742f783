import assert from "node:assert/strict";
import fc from "fast-check";
import { fraction, toNumber } from "../../../common/fraction";
import { libraryCell } from "../../../server/src/arithmetic/design/adders/cell-library";
import { CELLS } from "../../../server/src/arithmetic/design/adders/cells";
import { adderError } from "../../../server/src/arithmetic/design/adders/exact-error";
import { searchTask } from "../../../server/src/arithmetic/design/adders/pareto-set";
import { tableOf } from "../../../server/src/arithmetic/design/gates";
import { generateTask } from "../../../server/src/arithmetic/design/generate";
import { uniform } from "../../../server/src/arithmetic/design/probabilities";
import { compareTask } from "../../../server/src/metrics/compare-task";
import { Job } from "../../../server/src/runtime/job";
import { netlistOf } from "../../support/circuits";

const generate = (request) =>
  generateTask.run({ kind: "adder", width: 8, format: "blif", ...request }, new Job());
const search = (request) => searchTask.run({ width: 8, format: "blif", ...request }, new Job());
const figure = (design, name) => Number(design.error[name].value);
const notation = ({ cells }) => cells.map((cell) => cell.replace("exact", "E").at(-1)).join("");
const powerArea = ({ power, area }) => power * area;

/** By running every pair of operands through the cells' tables. Probabilities are in tenths. */
function enumerated(tables, tenths) {
  const width = tables.length;
  let [wce, wrong, distance, squares] = [0n, 0n, 0n, 0n];
  for (let pair = 0; pair < 4 ** width; pair++) {
    const [a, b] = [pair % 2 ** width, pair >> width];
    let [sum, carry] = [0, 0];
    tables.forEach((table, bit) => {
      const row = ((a >> bit) & 1) + 2 * ((b >> bit) & 1) + 4 * carry;
      sum += ((table >> row) & 1) << bit;
      carry = (table >> (8 + row)) & 1;
    });
    const error = BigInt(Math.abs(sum + (carry << width) - a - b));
    const weight = tenths.reduce(
      (all, one, bit) => all * BigInt((pair >> bit) & 1 ? one : 10 - one),
      1n,
    );
    if (error > wce) wce = error;
    wrong += error ? weight : 0n;
    distance += error * weight;
    squares += error * error * weight;
  }
  const mean = (total) => fraction(total, 100n ** BigInt(width));
  return { wce, er: mean(wrong), med: mean(distance), mse: mean(squares) };
}

describe("systematic adders", () => {
  for (const [target, cells, med, cost] of [
    ["1.5", "EEEEE244", 1.5, 370],
    ["2.9", "EEEE2244", 2.875, 320],
    ["4.5", "EEE12444", 4.46875, 275],
    ["7.5", "EEE34444", 7.125, 220],
    ["18", "E1244444", 17.59375, 135],
    ["48", "24444444", 48, 20],
    ["64", "44444444", 64, 0],
  ]) {
    it(`gives the paper's ${cells} for a target of ${target}`, async () => {
      const design = await generate({ med: target });
      assert.deepEqual([notation(design), figure(design, "med"), design.cost], [cells, med, cost]);
    });
  }

  it("chooses otherwise under transistor costs", async () => {
    assert.equal(figure(await generate({ med: "2.9", costs: "transistors" }), "med"), 2.625);
  });

  it("is as cheap as the paper's exhaustive search, for any target and costs", async () => {
    const names = ["apad4", "apad3", "apad2", "apad1", "exact"];
    let adders = [[]];
    for (let bit = 0; bit < 7; bit++)
      adders = adders.flatMap((low) =>
        [...names.keys()].slice(low.at(-1)).map((one) => [...low, one]),
      );
    const meds = adders.map((ranks) =>
      toNumber(
        adderError(
          ranks.map((rank) => tableOf(CELLS[names[rank]])),
          uniform(7),
        ).med,
      ),
    );
    const prices = fc.array(fc.nat(80), { minLength: 5, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(fc.nat(3300), prices, async (hundredths, unsorted) => {
        const [target, costs] = [hundredths / 100, unsorted.toSorted((a, b) => a - b)];
        const least = Math.min(
          ...adders
            .filter((_, at) => meds[at] <= target)
            .map((ranks) => ranks.reduce((sum, rank) => sum + costs[rank], 0)),
        );
        const given = names.map((name, rank) => `${name}=${costs[rank]}`).join();
        const design = await generate({ width: 7, med: String(target), costs: given });
        assert.ok(figure(design, "med") <= target);
        assert.equal(design.cost, least);
      }),
    );
  });

  it("keeps a target past 2^53 exactly", async () => {
    const at = (med) => generate({ width: 128, med: String(med) });
    assert.equal((await at(2n ** 126n)).cost, 0);
    assert.ok((await at(2n ** 126n - 1n)).cost > 0);
  });
});

describe("the error of a ripple adder", () => {
  it("is that of every input, for any cells and probabilities", () => {
    const bit = fc.tuple(fc.nat(0xffff), fc.nat(10), fc.nat(10));
    fc.assert(
      fc.property(fc.array(bit, { minLength: 1, maxLength: 5 }), (bits) => {
        const [tables, a, b] = [0, 1, 2].map((part) => bits.map((one) => one[part]));
        const shares = (tenths) => tenths.map((one) => fraction(BigInt(one), 10n));
        assert.deepEqual(
          adderError(tables, { a: shares(a), b: shares(b) }),
          enumerated(tables, [...a, ...b]),
        );
      }),
    );
  });

  it("is what compare finds in the text of a 48-bit one", async () => {
    const cells = "20 exact, 4 ama1, 4 axa2, 6 apad3, x1b6d, 5 axa1, 8 or";
    const probability = ["a[*]=0.3 b[5]=0.9"];
    const design = await generate({ width: 48, cells, probability });
    const exact = netlistOf((await generate({ width: 48, probability })).text);
    const metrics = Object.keys(design.error);
    const { error } = await compareTask.run(
      { exact, approximate: netlistOf(design.text), metrics },
      new Job(),
    );
    for (const name of metrics) {
      const [ours, theirs] = [design.error[name], error[name]];
      assert.deepEqual(
        [ours.value, ours.fraction, ours.status],
        [theirs.value, theirs.fraction, theirs.status],
      );
    }
  });

  it("is the published 47.875 for LOA", async () => {
    assert.equal(figure(await generate({ baseline: "loa", bits: 8 }), "med"), 47.875);
  });
});

describe("full-adder cells", () => {
  it("have a circuit for each of the 65,536 functions", () => {
    for (let table = 0; table < 1 << 16; table++) assert.equal(tableOf(libraryCell(table)), table);
  });

  it("give the published values, for a, b, cin from 000 to 111", () => {
    const valuesOf = (name) =>
      [0, 4, 2, 6, 1, 5, 3, 7]
        .map(
          (row) =>
            ((tableOf(CELLS[name]) >> row) & 1) + 2 * ((tableOf(CELLS[name]) >> (8 + row)) & 1),
        )
        .join("");
    const expected = {
      exact: "01121223",
      apad1: "01221223",
      apad2: "01112223",
      apad3: "01112233",
      apad4: "00112233",
      ama1: "01220223",
      ama2: "11121222",
      ama3: "11221222",
      ama4: "01012223",
      ama5: "00112233",
      axa1: "01212123",
      axa2: "11020233",
      axa3: "01020223",
    };
    const names = Object.keys(expected);
    assert.deepEqual(Object.fromEntries(names.map((name) => [name, valuesOf(name)])), expected);
  });
});

describe("the search of adders", () => {
  it("returns a Pareto set that no classic adder improves on", async () => {
    const { points, isComplete } = await search({});
    assert.ok(isComplete && points.length > 30);
    points.slice(1).forEach((point, at) => {
      assert.ok(powerArea(point) > powerArea(points[at]));
      assert.ok(figure(point, "med") < figure(points[at], "med"));
    });
    for (const baseline of ["truncation", "loa", "ama1", "ama3", "ama5", "axa3"]) {
      for (const bits of [2, 4, 6, 8]) {
        const classic = await generate({ baseline, bits });
        const isAsGood = (point) =>
          powerArea(point) <= powerArea(classic) && figure(point, "med") <= figure(classic, "med");
        assert.ok(points.some(isAsGood), classic.name);
      }
    }
  });

  it("keeps every limit", async () => {
    const limits = { med: "10", er: "0.8", chain: "4", area: "70", power: "30" };
    const { points } = await search(limits);
    assert.ok(points.length > 0);
    for (const point of points) {
      const values = { ...point, med: figure(point, "med"), er: figure(point, "er") };
      for (const [name, most] of Object.entries(limits)) assert.ok(values[name] <= most, name);
    }
  });

  it("does better on skewed inputs than what it finds for uniform ones", async () => {
    const probability = ["a[*]=0.9 b[*]=0.15 a[7]=0.05 b[2]=0.8"];
    const [aware, blind] = [
      await search({ area: "30", probability }),
      await search({ area: "30" }),
    ];
    const cells = blind.points.at(-1).cells.join();
    const med = figure(await generate({ cells, probability }), "med");
    assert.ok(figure(aware.points.at(-1), "med") < med * 0.8);
  });

  it("names the nearest adder where the limits cannot be met", async () => {
    await assert.rejects(
      search({ med: "1", area: "20" }),
      /The nearest has med 2\d\.\d+, .* area 1\d/,
    );
  });
});
