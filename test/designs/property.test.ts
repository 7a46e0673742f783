import assert from "node:assert/strict";
import { either, type Module } from "./generator/module";
import { check, type Outcome } from "./property/check";
import { Oracle } from "./property/oracle";
import { modelOf, type Route, trialOf } from "./property/trial";

const FIRST_SEED = 4;

async function outcomesOf(count: number, route: Route): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + count; seed++) {
    const outcome = await check(trialOf(seed), route);
    assert.equal(outcome.fault, undefined, `npm run property -- 1 ${seed} ${route}`);
    outcomes.push(outcome);
  }
  return outcomes;
}

describe("the bounds of generated designs", () => {
  it("hold in every state that the two can reach, and mostly say something", async () => {
    const outcomes = await outcomesOf(20, "built");
    assert.ok(outcomes.filter(({ ratios }) => ratios).length >= 10);
  });

  it("hold when the designs are read from their texts", async () => {
    assert.ok((await outcomesOf(2, "loaded")).some(({ ratios }) => ratios));
  });

  it("hold for the result of an approximation", async () => {
    const outcomes = await outcomesOf(1, "approximated");
    assert.ok(outcomes.some(({ texts }) => texts.twin !== texts.exact));
  });
});

describe("the oracle of generated designs", () => {
  const bit = { width: 1, signed: false };
  const word = { width: 4, signed: false };
  const module: Module = {
    ...{ wires: [], memories: [], functions: [], assumptions: [], exactWhen: [], cycles: 2 },
    inputs: [
      { name: "a", ...bit },
      { name: "clear", ...bit },
      { name: "en", ...bit },
    ],
    registers: [
      {
        name: "sum",
        ...word,
        branches: [
          ["clear", "0"],
          ["en", either("sum + a", "sum + 1")],
        ],
      },
    ],
    outputs: [{ name: "y", ...word, value: "sum" }],
    lanes: [{ name: "y", port: "y", from: 0, ...word, modulo: false }],
  };
  const errorsUnder = (unsettled: string[], limited: string[]): number[] => {
    const [exact, twin] = (["exact", "twin"] as const).map((one) => modelOf(module, one));
    const seen = new Oracle(exact, twin, { unsettled, limited }).search();
    return [...(seen?.errors[0] ?? [])].sort((a, b) => a - b);
  };

  it("leaves out the cycles that the provisos name, and no others", () => {
    assert.equal(errorsUnder([], []).length, 31);
    assert.deepEqual(errorsUnder([], ["sum"]), [-15, -14, 0, 1, 2]);
    assert.deepEqual(errorsUnder(["sum"], ["sum"]), [0, 1, 2]);
  });
});
