import { type Fraction, parseFraction } from "../../../../common/fraction";
import type { ErrorLogic } from "../error-logic";
import type { Mean } from "../findings";
import { enginesOf, findEach, type Findings, type MetricName } from "../metrics";
import { planFor } from "./by-simulation";
import { addSums, emptySums, Tally } from "./tally";

/** The exact figures of the user's own input vectors, each counted once. */
export function measureTrace(
  logic: ErrorLogic,
  metrics: MetricName[],
  patterns: Uint8Array[],
): Findings {
  const plan = planFor(logic, metrics, true);
  const tally = new Tally(plan, 0, 1);
  const { block } = tally;
  const rough = new Map(plan.metrics.map((name) => [name, 0]));
  for (let first = 0; first < patterns.length; first += block.patternCount) {
    // The last block is filled up with repeats, of weight 0.
    const slots = Array.from({ length: block.patternCount }, (_, slot) => first + slot);
    if (first + block.patternCount > patterns.length)
      tally.setWeights(slots.map((slot) => BigInt(slot < patterns.length)));
    slots.forEach((slot, at) =>
      (patterns[slot] ?? patterns[0]).forEach((bit, input) =>
        block.kernel.setBit(block.rowSignal((input + 1) * 2), at, bit),
      ),
    );
    const earlier = tally.sums;
    tally.sums = emptySums(plan);
    tally.add();
    for (const [name, sum] of rough) {
      const { sampling } = enginesOf(name);
      if (sampling.as === "mean" && sampling.roughly)
        rough.set(
          name,
          sum + (sampling.roughly(tally.sums) * Number(tally.sums.total)) / patterns.length,
        );
    }
    tally.sums = addSums(earlier, tally.sums);
  }
  // Where a fraction is too long to give, only rounding stands between this and the truth.
  const rounded = (mean = 0): Mean => ({
    value: parseFraction(String(mean)) as Fraction,
    interval: [mean * (1 - 1e-9), mean * (1 + 1e-9)],
  });
  return findEach(
    plan.metrics,
    ({ simulation }, name) => simulation.found(tally.sums, plan) ?? rounded(rough.get(name)),
  );
}
