import assert from "node:assert/strict";
import fc from "fast-check";
import { compareTask } from "../../server/src/metrics/compare-task";
import {
  binaryWord,
  bitWeights,
  checkWidths,
  isBinary,
  numberOf,
  scaledWord,
  WIDEST_NUMBER,
  wordRange,
} from "../../server/src/netlist/words";
import { Job } from "../../server/src/runtime/job";
import { weightReportTask } from "../../server/src/weights/report";
import { magnitude, netlistOf } from "../support/circuits";

const places = (count) => [...Array(count).keys()];
const total = (values) => values.reduce((sum, value) => sum + value, 0n);

/** `y[i]` is `a[i % inputs]`, or 0 in place of it. */
function copies(width, inputs, isZero = false) {
  const names = (bus, count) => places(count).map((bit) => `${bus}[${bit}]`);
  const gates = places(width).map((bit) =>
    isZero ? `.names y[${bit}]` : `.names a[${bit % inputs}] y[${bit}]\n1 1`,
  );
  const ports = [
    `.inputs ${names("a", inputs).join(" ")}`,
    `.outputs ${names("y", width).join(" ")}`,
  ];
  return netlistOf([...ports, ...gates, ""].join("\n"));
}

describe("a wide word", () => {
  it("has its range and its value without a weight for each bit", () => {
    const word = binaryWord("y", places(300_000), true);
    assert.equal(wordRange(word), 2n ** 300_000n - 1n);
    assert.equal(numberOf(word, new Uint8Array(300_000).fill(1)), -1n);
  });

  it("adds up any weights as they would add one by one", () => {
    const factor = fc.bigInt({ min: -40n, max: 40n }).filter((value) => value !== 0n);
    const bit = fc.record({ factor, shift: fc.nat(90), value: fc.nat(1) });
    fc.assert(
      fc.property(fc.array(bit), (bits) => {
        const word = scaledWord("y", places(bits.length), false, bits);
        const weights = bits.map(({ factor, shift }) => factor * 2n ** BigInt(shift));
        const values = bits.map(({ value }) => value);
        assert.deepEqual(bitWeights(word), weights);
        assert.equal(wordRange(word), total(weights.map(magnitude)));
        assert.equal(numberOf(word, values), total(weights.filter((_, at) => values[at])));
      }),
    );
  });

  it("is binary if its weights are, however they were written", () => {
    const scales = [1n, 2n, -4n].map((factor) => ({ factor, shift: 0 }));
    const isPlain = (signed) => isBinary(scaledWord("y", places(3), signed, scales));
    assert.deepEqual([isPlain(true), isPlain(false)], [true, false]);
  });

  it("is refused for errors past the limit, with the way out", () => {
    checkWidths([binaryWord("y", places(WIDEST_NUMBER), false)]);
    const wider = binaryWord("y", places(WIDEST_NUMBER + 1), false);
    assert.throws(() => checkWidths([wider]), /'y' is read as one number of 65537 bits.*--word/);
  });

  it("has the exact mean square of its error", async () => {
    const pair = { exact: copies(600, 1), approximate: copies(600, 1, true) };
    const request = { ...pair, metrics: ["mse"], engine: "exhaustive" };
    const { error } = await compareTask.run(request, new Job());
    assert.equal(error.mse.fraction, `${(2n ** 600n - 1n) ** 2n}/2`);
  });

  it("has no estimate whose interval would overflow", async () => {
    const pair = { exact: copies(600, 3), approximate: copies(600, 3, true) };
    const request = { ...pair, metrics: ["mse", "med"], engine: "sampling" };
    const { error } = await compareTask.run(request, new Job().until(0));
    const [low, high] = error.med.interval.map(BigInt);
    assert.ok(low < 2n ** 599n && 2n ** 599n < high && high < 2n ** 600n);
    assert.equal(error.mse.status, "unknown");
  });

  it("is refused for weights that would not fit the memory", () => {
    const netlist = copies(21_000, 1);
    assert.throws(() => weightReportTask.run({ netlist }, new Job()), /21000 bits is past/);
  });
});
