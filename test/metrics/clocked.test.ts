import assert from "node:assert/strict";
import type { ErrorFigures, Figure } from "../../common/figures";
import { designTraceOf } from "../../server/src/load/traces";
import { measureDesigns } from "../../server/src/metrics/clocked/measure";
import { METRIC_NAMES } from "../../server/src/metrics/metrics";
import { Job } from "../../server/src/runtime/job";
import { clockedPair, delayedSum } from "../support/clocked-pairs";
import { scratch } from "../support/tools";

function measured(text: string, csv?: string): ErrorFigures {
  const { exact, approximate } = clockedPair(text).claim(0);
  const file = csv && scratch({ "t.csv": csv })("t.csv");
  const trace = designTraceOf({ trace: file, traceRadix: "decimal" }, exact);
  return measureDesigns(
    exact,
    approximate,
    { metrics: METRIC_NAMES, trace, ceiling: 15n },
    new Job(),
  );
}

function assertNear(figure: Figure | undefined, truth: number): void {
  const [low, high] = (figure?.interval ?? []).map(Number);
  assert.equal(figure?.status, "estimated");
  assert.ok(
    low <= truth && truth <= high && high - low < Math.abs(truth) / 10,
    `${low} to ${high}`,
  );
}

describe("the means of whole designs", () => {
  it("are estimated with resets inactive, inside their intervals", () => {
    const { med, me, mse, er, wce, pwce } = measured(delayedSum());
    assertNear(med, 7.5);
    assertNear(me, -7.5);
    assertNear(mse, 77.5);
    assertNear(er, 15 / 16);
    assert.deepEqual([wce?.value, wce?.bound, pwce?.status], ["15", "lower", "unknown"]);
  });

  it("count only the cycles where the word does", () => {
    assertNear(measured(delayedSum("// inexact: when valid")).med, 3.5);
  });

  it("are of inputs that meet a narrow assumption", () => {
    assertNear(measured(delayedSum("// inexact: assume a < 4")).med, 1.5);
  });

  it("follow the inputs' probabilities", () => {
    assertNear(measured(delayedSum("// inexact: probability a[3]=0.125")).med, 4.5);
  });

  it("are unknown if no cycle counts", () => {
    assert.deepEqual(measured(delayedSum("// inexact: when valid && !rst_n")).med, {
      status: "unknown",
    });
  });

  it("are exact on a trace, which needs no clock and is reset first if it names no reset", () => {
    const rows = ["0,5,0", "0,2,9", "0,0,0"];
    const { med, er } = measured(delayedSum(), ["mode,a,b", ...rows].join("\n"));
    assert.deepEqual([med?.fraction, med?.status, er?.fraction], ["7/4", "proved", "1/2"]);
    const own = measured(delayedSum(), ["0,0,0,0", "1,0,5,0", "1,0,2,9", "0,0,0,0"].join("\n"));
    assert.equal(own.med?.fraction, "5/4");
  });
});
