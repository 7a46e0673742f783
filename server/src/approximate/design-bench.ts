// The testbench of a whole design that states its reference and its budget.
import { designTestbench } from "../export/clocked/testbench";
import { readDesignBudget } from "../formats/budget";
import type { DesignPair } from "../load/design-pair";
import { placed } from "../load/reference";
import type { RtlFile } from "../load/rtl-file";
import { designTraceOf, statedTrace } from "../load/traces";
import { type GivenLimits, limitsOf } from "../metrics/limits";
import { keepsLimits } from "../proof/design/claim";
import { wordLimitsOf, wordRanges } from "../proof/design/limits";
import { boundDesign } from "../proof/design/prove";
import type { Task } from "../runtime/workers";

/** The proof only tells which cycles the bound leaves out. */
const PROOF_MS = 30_000;

export const designBenchTask: Task<{ file: RtlFile; pair: DesignPair }, string> = {
  name: "design bench",
  run({ file: { circuit, options }, pair: { exact, approximate } }, job) {
    let stated: GivenLimits;
    try {
      stated = readDesignBudget(
        circuit.directives.budget,
        exact.words.map(({ name }) => name),
      ).limits;
    } catch (error) {
      throw placed(error);
    }
    const { wce, ...others } = stated;
    const ranges = wordRanges(exact);
    const range = ranges.reduce((sum, one) => sum + one, 0n);
    const limits = wce === undefined ? { each: ranges } : wordLimitsOf(exact, wce);
    const found = boundDesign(exact, approximate, job.within(PROOF_MS), (bounds) =>
      keepsLimits(bounds, limits),
    );
    return designTestbench(
      { exact, approximate, limits },
      {
        provisos: "bounds" in found ? found.bounds.provisos : undefined,
        limits: Object.keys(others).length > 0 ? limitsOf([], others, range) : [],
        trace: designTraceOf(statedTrace(circuit), exact, options.access),
        parameters: [...circuit.setup.parameters.values()],
      },
      job,
    );
  },
};
