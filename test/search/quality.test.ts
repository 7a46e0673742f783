// Any sound search keeps its budget. These tests ask that it also finds a small circuit.
import assert from "node:assert/strict";
import { folder, itEach } from "../released/folder";

/** In µm². Beside each ceiling: the best start, without annealing; and the range of four seeds. */
const CEILINGS = {
  "multiplier6.blif --wce 100": 205, // 225; 187 to 189
  "multiplier6.blif --med 30": 200, // 212; 168 to 190
  "adder8.blif --er 0.3": 94, // 98; 85 to 89
  "absdiff.v --wce 4": 63, // 121; 53 to 56
  "absdiff.v --med 2": 60, // 121; 51 to 54
};

describe("annealing gets well under what truncation gives, for", () => {
  async function approximate(problem) {
    const { json } = folder();
    await json("generate adder --width 8 --adder ripple -o adder8.blif");
    return json(`approximate ${problem} --effort 0.3 --seed 1 --jobs 1 -o out.v`);
  }

  itEach(Object.keys(CEILINGS), approximate, (problem, { after }) =>
    assert.ok(after.area <= CEILINGS[problem], `${after.area} is over ${CEILINGS[problem]}`),
  );
});
