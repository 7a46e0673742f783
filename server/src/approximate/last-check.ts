// The search is not trusted: its result is written as text, read afresh and proved again.
import type { ProofMethod } from "../../../common/approximation";
import type { ErrorFigures } from "../../../common/figures";
import type { Circuit } from "../formats/circuit";
import { compare, type CompareOptions } from "../metrics/compare";
import type { MetricName } from "../metrics/findings";
import { buildMiter, type Miter } from "../metrics/miter";
import { reportOf } from "../metrics/report";
import type { Netlist } from "../netlist/netlist";
import { proveBound } from "../proof/prove-bound";
import { Job } from "../runtime/job";
import type { Goal } from "./goal";
import { rule } from "./stated-budget";

export interface Checked {
  circuit: Circuit;
  miter: Miter;
  proof: ProofMethod;
  /** The least bound on the error distance that was proved. */
  ceiling: bigint;
  /** The figures that have a limit on their mean. */
  error: ErrorFigures;
}

const REPORTED: MetricName[] = ["wce", "er", "med", "mse", "mhd", "maxhd"];
/** The longest that proving a mean is tried for, before it is estimated. */
const MEAN_MS = 20_000;
/** Under a fixed effort no proof is hurried, so that the machine's speed cannot show in the result. */
const LONGEST_MS = 600_000;

/** Checks circuits against the reference, under the original's reading. Cancelling does not stop it. */
export class LastCheck {
  constructor(
    private readonly original: Netlist,
    private readonly reference: Netlist,
    private readonly goal: Goal,
    private readonly options: Pick<CompareOptions, "trace" | "jobs">,
  ) {}

  /** `guard` is a tighter bound that the search kept. Without it a sampled mean could hide anything. */
  async of(
    circuit: Circuit,
    deadline: number,
    guard = this.goal.bound,
  ): Promise<Checked | "broken" | "undecided"> {
    const { original, goal } = this;
    const job = new Job().until(Math.min(deadline, Date.now() + LONGEST_MS));
    const miter = buildMiter(original, circuit.netlist, this.reference);
    const verdict = proveBound(miter, guard, goal.mostFlips, job);
    if (verdict.status !== "proved") return verdict.status === "refuted" ? "broken" : "undecided";
    const { rulings, error } =
      goal.means.length > 0
        ? await rule(
            original,
            miter,
            goal.means,
            { trace: this.options.trace, ceiling: guard },
            job.until(Date.now() + MEAN_MS),
          )
        : { rulings: [], error: {} };
    const failing = rulings.map((ruling) => ruling.verdict).find((one) => one !== "holds");
    return failing ?? { circuit, miter, proof: verdict.method, ceiling: guard, error };
  }

  /** The figures that can be had in the time that is left. The limited ones are always there. */
  async figures(
    { miter, ceiling, error: limited }: Checked,
    deadline: number,
  ): Promise<ErrorFigures> {
    const measure = async (metrics: MetricName[], trace?: Uint8Array[]): Promise<ErrorFigures> =>
      reportOf(
        this.original,
        miter,
        await compare(miter, { metrics, trace, ceiling }, new Job().until(deadline)),
        metrics,
      ).error;
    const { trace } = this.options;
    // Worst cases are of every input, even where the means are of a trace.
    const error = {
      ...(await measure(REPORTED, trace)),
      ...(trace && (await measure(["wce", "maxhd"]))),
    };
    for (const [name, bound] of [
      ["wce", ceiling],
      ["maxhd", this.goal.mostFlips],
    ] as const) {
      if (bound !== undefined && error[name]?.status !== "proved")
        error[name] = { value: String(bound), status: "proved", bound: "upper" };
    }
    return { ...error, ...limited };
  }
}
