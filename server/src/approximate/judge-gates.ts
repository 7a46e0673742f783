// Whether two netlists keep a limit on the worst case.
import type { Figure, Report } from "../../../common/figures";
import { limitsOf, netlistLimits } from "../metrics/limits";
import { exampleOf } from "../metrics/report";
import type { Netlist } from "../netlist/netlist";
import { checkWidths, outputRange } from "../netlist/words";
import { miterOf } from "../proof/claim";
import { prove } from "../proof/prove";
import type { Task } from "../runtime/workers";

export interface GateVerdict extends Pick<Report, "verdict" | "reason" | "counterexample"> {
  /** What the verdict shows of the worst case. */
  figure: Figure;
}

export const judgeGatesTask: Task<
  { exact: Netlist; approximate: Netlist; wce: string },
  GateVerdict
> = {
  name: "judge gates",
  async run({ exact, approximate, wce }, job) {
    const { words } = exact;
    checkWidths(words);
    const limits = limitsOf([], netlistLimits({ wce }, words), outputRange(words));
    const claim = { exact, approximate, readAs: exact, limits };
    const proof = await prove(claim, job);
    job.throwIfCancelled();
    const { verdict } = proof;
    if (verdict === "undecided") {
      const reason = "Neither a proof nor an input that breaks the limit was found in the time.";
      return { verdict, reason, figure: { status: "unknown" } };
    }
    if (verdict === "holds") {
      const value = String(limits[0].most.numerator / limits[0].most.denominator);
      return { verdict, figure: { value, status: "proved", bound: "upper" } };
    }
    const pattern = proof.counterexample as Uint8Array;
    const { input = {}, example = "" } = exampleOf(exact, miterOf(claim), pattern);
    const counterexample = { message: example, start: {}, cycles: [{ inputs: input }] };
    return { verdict, counterexample, figure: { status: "unknown" } };
  },
};
