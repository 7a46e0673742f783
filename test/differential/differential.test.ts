import assert from "node:assert/strict";
import { itWith, scratch } from "../support/tools";
import { checkTrials } from "./differential";
import { type Random, shrink } from "./random";
import { describeVerdict, KINDS } from "./report";
import { type Trial, trialsFrom } from "./trial";

const ICARUS = ["iverilog", "vvp"];

describe("generated Verilog designs", () => {
  itWith(ICARUS, "are read and written as Icarus simulates them", async () => {
    const verdicts = await checkTrials(trialsFrom(1, 16), scratch()());
    assert.deepEqual(verdicts.filter(({ finding }) => finding).map(describeVerdict), []);
    const absent = Object.keys(KINDS).filter((kind) => !verdicts.some(KINDS[kind]));
    assert.deepEqual(absent, ["refused", "disagreements"]);
  });

  itWith(ICARUS, "disagree if Icarus is given other logic than we read", async () => {
    const changed = ({ design, ...trial }: Trial): Trial => {
      const { main, files, compiled } = design;
      const text = files[main].replaceAll(" ^ ", " | ");
      const names = compiled.files.map((name) => (name === main ? "other/top.v" : name));
      return {
        ...trial,
        design: {
          ...design,
          files: { ...files, "other/top.v": text },
          compiled: { ...compiled, files: names },
        },
      };
    };
    const trials = trialsFrom(1, 10).filter(({ design }) => !design.dialect.isBehavioural);
    const verdicts = await checkTrials(trials.map(changed), scratch()());
    assert.ok(verdicts.some(({ finding }) => finding?.check === "source, as read"));
  });

  it("shrink to the choices that make them fail", async () => {
    const numbers = (random: Random): number[] => random.some(20, 0.8, (one) => one.between(0, 99));
    const smallest = await shrink(1, numbers, async (made) => made.some((one) => one >= 50));
    assert.equal(smallest.length, 1);
    assert.ok(smallest[0] >= 50);
  });
});
