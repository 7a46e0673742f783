import path from "node:path";
import type { ApproximateProgress } from "../../../../common/approximation";
import { type Fraction, fractionText } from "../../../../common/fraction";
import { approximateTask } from "../../approximate/approximate";
import type { SearchOptions } from "../../approximate/request";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import { FIGURES, type Plan, type Setting } from "./design";
import { probabilityStatements } from "./probabilities";

/**
 * The plan as `approximate` shrinks it, with its error still counted from the `exact` text. Where
 * that gains nothing, or cannot prove a mean of so wide a circuit, the plan stands and says so.
 */
export async function refined(
  plan: Plan,
  exact: string,
  target: Fraction,
  options: SearchOptions,
  { format, probabilities }: Setting,
  job: Job<ApproximateProgress>,
): Promise<Plan> {
  // Neither circuit is on disk: the reference is given as an open editor's text would be.
  const reference = path.resolve(`exact.${format === "blif" ? "blif" : "v"}`);
  const read = {
    format,
    flags: {
      reference: plan.text === exact ? [] : [path.basename(reference)],
      probability: probabilityStatements(probabilities),
    },
    access: { open: { [reference]: exact }, isOnDisk: false },
  };
  const source = { path: "generated", text: plan.text };
  const request = { ...options, source, read, limits: { med: fractionText(target) } };
  const unrefined = (reason: string): Plan => ({ ...plan, notice: `Not refined. ${reason}` });
  try {
    const { outcome, text, error } = await approximateTask.run(request, job);
    if (outcome === "unchanged") return unrefined("Nothing more could be removed.");
    const known = FIGURES.filter((name) => error[name]?.value !== undefined);
    if (outcome === "undecided" || error.med?.status !== "proved")
      return unrefined("No smaller circuit was proved in the time.");
    const figures = Object.fromEntries(known.map((name) => [name, error[name]]));
    return { name: plan.name, about: `refined from ${plan.about}`, text, error: figures };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unrefined(error.message.replace(path.basename(reference), "the exact circuit"));
  }
}
