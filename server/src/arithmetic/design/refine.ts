import type { ApproximateProgress } from "../../../../common/approximation";
import { type Fraction, fractionText } from "../../../../common/fraction";
import { approximateCircuit } from "../../approximate/approximate";
import { applyEdits } from "../../formats/source";
import { withDirectives } from "../../formats/with-directives";
import { InputError } from "../../runtime/errors";
import type { Job } from "../../runtime/job";
import type { SearchOptions } from "../../search/options";
import { circuitOf, FIGURES, netlistOf, type Plan, readOptionsOf, type Setting } from "./design";

/**
 * The plan as `approximate` shrinks it, with its error still counted from the `exact` text. Where
 * that gains nothing, or cannot prove a mean of so wide a circuit, the plan stands and says so.
 */
export async function refined(
  plan: Plan,
  exact: string,
  target: Fraction,
  options: SearchOptions,
  setting: Setting,
  job: Job<ApproximateProgress>,
): Promise<Plan> {
  const reference =
    plan.text === exact
      ? undefined
      : { netlist: netlistOf(exact, setting), name: "the exact circuit" };
  const request = {
    ...options,
    read: readOptionsOf(setting),
    reference,
    limits: { med: fractionText(target) },
  };
  const unrefined = (reason: string): Plan => ({ ...plan, notice: `Not refined. ${reason}` });
  try {
    const { outcome, text, error } = await approximateCircuit(
      circuitOf(plan.text, setting),
      request,
      job,
    );
    if (outcome === "unchanged") return unrefined("Nothing more could be removed.");
    const known = FIGURES.filter((name) => error[name]?.value !== undefined);
    if (outcome === "undecided" || error.med?.status !== "proved")
      return unrefined("No smaller circuit was proved in the time.");
    const figures = Object.fromEntries(known.map((name) => [name, error[name]]));
    const about = `refined from ${plan.about}`;
    return { name: plan.name, about, text: withoutLeftovers(text, setting), error: figures };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unrefined(error.message);
  }
}

/** A rewrite keeps the modules that it no longer uses, but no other file can need those of a new design. */
function withoutLeftovers(text: string, setting: Setting): string {
  const { modules, copies, format } = circuitOf(text, setting);
  const used = new Set(copies.map(({ module }) => module.name));
  const removals = modules
    .filter(({ name }) => !used.has(name))
    .map(({ extent: { start, end } }) => ({
      start,
      end: end + Number(text[end] === "\n"),
      text: "",
    }));
  const tidy = applyEdits(text, removals).replace(/^\(\* top \*\)\s*/m, "");
  return withDirectives(tidy, format, [], ["top"]);
}
