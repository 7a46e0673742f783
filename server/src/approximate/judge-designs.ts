// The error of one whole design against another: what can be proved, what can be found, and the means.
import type { Figure, InputSequence, Report } from "../../../common/figures";
import { type Design, isClocked } from "../datapath/design";
import { reach } from "../datapath/interval";
import { sequenceTableOf, vcdOf } from "../export/sequence";
import { describeReading } from "../load/datapath/load";
import { measureDesigns, type MeasureOptions } from "../metrics/clocked/measure";
import { mismatchOf } from "../metrics/clocked/monitor";
import type { Bounds, Counterexample, DesignClaim } from "../proof/design/claim";
import { wordLimitsOf, wordRanges } from "../proof/design/limits";
import { assumedOf, boundDesign, obstacleText, proveDesign } from "../proof/design/prove";
import { largestErrorFound, refuteDesign } from "../proof/design/refute";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { totalBound } from "./design/budget";

export interface JudgeRequest extends Pick<MeasureOptions, "metrics" | "trace" | "seed"> {
  exact: Design;
  approximate: Design;
  /** The limit to decide. Without one, the best bound is looked for. */
  wce?: string;
}

export interface Judgement {
  report: Report;
  /** The text of a VCD file, if there is a counterexample. */
  vcd?: string;
}

/** Reading may have used up the time, and then each of these still gets this long. */
const LEAST_MS = { proof: 5000, figures: 500 };
/** Once a limit is decided, the figures beside it take no longer than this. */
const BRIEF_MS = 1000;

const ONE_CYCLE = "With --one-cycle their gates are compared, one cycle at a time.";

interface Finding {
  verdict?: Report["verdict"];
  bounds?: Bounds;
  counterexample?: Counterexample;
  reason?: string;
}

export const judgeDesignsTask: Task<JudgeRequest, Judgement> = {
  name: "judge designs",
  run: judgeDesigns,
};

export function judgeDesigns(request: JudgeRequest, job: Job): Judgement {
  const { exact, approximate, wce, metrics, trace, seed } = request;
  const mismatch = mismatchOf(exact, approximate);
  if (mismatch) throw new InputError(mismatch);
  const limits = wce === undefined ? { each: wordRanges(exact) } : wordLimitsOf(exact, wce);
  const claim = { exact, approximate, limits };
  const atLeast = (ms: number, part: number): Job =>
    new Job(() => job.cancelled).within(Math.max(ms, job.left * part));
  const proving = atLeast(LEAST_MS.proof, 0.8);
  const found: Finding =
    wce === undefined ? bestBounds(claim, proving) : proveDesign(claim, proving);
  const { verdict, counterexample } = found;
  const bounds = found.bounds?.breach ? undefined : found.bounds;
  const ceiling = bounds && totalBound(bounds);
  const brief = (): Job => atLeast(LEAST_MS.figures, 0.5).within(verdict ? BRIEF_MS : Infinity);
  const largest =
    metrics.includes("wce") && largestErrorFound(claim, bounds?.provisos, brief(), { seed });
  const largestFound: Figure | undefined = largest
    ? { value: String(largest.error), status: "estimated", bound: "lower", ...exampleOf(largest) }
    : undefined;
  const proved: Figure | undefined =
    ceiling === undefined
      ? undefined
      : largest && largest.error === ceiling
        ? { ...largestFound, status: "proved", bound: undefined }
        : { value: String(ceiling), status: "proved", bound: "upper" };
  const others = metrics.filter((name) => name !== "wce");
  const means = measureDesigns(
    exact,
    approximate,
    { metrics: others, trace, seed, ceiling },
    brief(),
  );
  job.throwIfCancelled();
  const isUnpaired = found.reason !== undefined && !found.bounds && isClocked(exact);
  const report: Report = {
    reading: describeReading(exact),
    notices: trace ? [`Means are measured on the trace's ${trace.length} cycles only.`] : [],
    error: { wce: proved ?? largestFound ?? { status: "unknown" }, ...means },
    verdict,
    reason: isUnpaired ? `${found.reason} ${ONE_CYCLE}` : found.reason,
    counterexample: counterexample && {
      message: counterexample.message,
      ...sequenceTableOf(claim, counterexample),
    },
    design: {
      words: (bounds?.words ?? []).map(({ error }, word) => ({
        name: exact.words[word].name,
        bound: String(reach(error)),
        limit: wce === undefined ? undefined : limits.each[word]?.toString(),
      })),
      assumed: assumedOf(exact, bounds?.provisos ?? { unsettled: [], limited: [] }),
      largestFound,
    },
  };
  return { report, vcd: counterexample && vcdOf(claim, counterexample) };
}

function exampleOf({
  error,
  run,
}: {
  error: bigint;
  run: Counterexample;
}): Pick<Figure, "example"> {
  return error > 0n ? { example: run.message } : {};
}

/** Where not even the kept outputs are proved, a run is looked for that shows one to be wrong. */
function bestBounds(claim: DesignClaim, job: Job): Finding {
  const found = boundDesign(claim.exact, claim.approximate, job.share(0.85));
  const bounds = "bounds" in found ? found.bounds : undefined;
  const obstacle = bounds?.breach ?? bounds?.words.find((word) => word.obstacle)?.obstacle;
  const reason =
    "reason" in found ? found.reason : obstacle && obstacleText(found.design, obstacle);
  const counterexample = bounds && !bounds.breach ? undefined : refuteDesign(claim, undefined, job);
  return { bounds, counterexample, reason: counterexample ? undefined : reason };
}

/** The VCD text of an input on which the gates of two designs without registers break a limit. */
export function waveformOf(
  pair: Pick<DesignClaim, "exact" | "approximate">,
  { cycles: [{ inputs: input }], message }: InputSequence,
): string | undefined {
  const { cells, inputs } = pair.exact.datapath;
  if (inputs.some(({ name }) => !(name in input))) return undefined;
  const values = inputs.map(({ name, node }) =>
    BigInt.asUintN(cells[node].width, BigInt(input[name])),
  );
  return vcdOf(pair, { start: new Map(), inputs: [values], message });
}
