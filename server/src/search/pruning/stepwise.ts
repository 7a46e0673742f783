// The loop that both pruning papers share: edit one node, check the error, undo the step that is too much.
import type { Netlist } from "../../netlist/netlist";
import { toggle } from "../../runtime/option-kinds";
import type { MethodResult } from "../method";
import { type Edit, edited, nameOf } from "./edits";
import type { Trials } from "./trials";

export const KEEP_GOING = toggle({
  help: "Passes over a step that breaks the budget. The papers stop there; going on gives smaller circuits.",
  setting: { key: "approximate.keepGoing" },
});

export interface Stepper {
  /** The next edit of the circuit as it now is, of a node that has not been refused. */
  next(current: Netlist, refused: Set<number>): Edit | undefined;
  /** The method's own limit, beside the budget. */
  allows?(current: Netlist): boolean;
  describe(edits: Edit[]): { details: object; note: string };
}

interface Steps {
  edits: Edit[];
  /** What ended the loop, and at which node. */
  end: "budget" | "threshold" | "unproved" | "time" | "exhausted" | "discarded";
  node?: number;
}

/** With `keepGoing`, a step that fails is passed over, where the papers stop. */
export function stepwise(
  netlist: Netlist,
  stepper: Stepper,
  trials: Trials,
  keepGoing = false,
): MethodResult {
  const steps = takeSteps(netlist, stepper, trials, keepGoing);
  const accountOf = (edits: Edit[]): Omit<MethodResult, "candidates"> => {
    const { end, node }: Steps =
      edits.length === steps.edits.length ? steps : { edits, end: "discarded" };
    const stoppedAt = node === undefined ? undefined : nameOf(netlist, node);
    const { details, note } = stepper.describe(edits);
    return { details: { ...details, end, stoppedAt }, notes: [note, describeEnd(end, stoppedAt)] };
  };
  const candidates = trials.candidates.map((one) => ({ ...one, ...accountOf(one.edits) }));
  return { candidates, ...accountOf([]) };
}

/**
 * Steps are checked by simulation, and proved a run at a time: on a wide circuit a proof for each
 * would leave time for few.
 */
function takeSteps(netlist: Netlist, stepper: Stepper, trials: Trials, keepGoing: boolean): Steps {
  const refused = new Set<number>();
  let edits: Edit[] = [];
  while (trials.spent < 1) {
    const run = simulatedRun(netlist, edits, stepper, trials, keepGoing ? refused : undefined);
    const proved = longestProved(run, edits.length, trials);
    edits = proved.edits;
    if (proved.end === "time") continue;
    if (!keepGoing || proved.node === undefined) return proved;
    refused.add(proved.node);
  }
  return { edits, end: "time" };
}

/** Takes at most half of the time that is left, so that the rest can prove it. */
function simulatedRun(
  netlist: Netlist,
  earlier: Edit[],
  stepper: Stepper,
  trials: Trials,
  refused?: Set<number>,
): Steps {
  const edits = [...earlier];
  const until = (1 + trials.spent) / 2;
  do {
    const edit = stepper.next(edited(netlist, edits), refused ?? new Set());
    if (!edit) return { edits, end: "exhausted" };
    const tried = [...edits, edit];
    const isAllowed = stepper.allows?.(edited(netlist, tried)) ?? true;
    if (isAllowed && trials.passesSimulation(tried)) edits.push(edit);
    else if (refused) refused.add(edit.node);
    else return { edits, end: isAllowed ? "budget" : "threshold", node: edit.node };
  } while (trials.spent < until);
  return { edits, end: "time" };
}

/** Bisects for the last step of the run that can be proved. The first `known` already are. */
function longestProved(run: Steps, known: number, trials: Trials): Steps {
  let [low, high, { end }] = [known, run.edits.length, run];
  for (let count = high; count > low; count = Math.ceil((low + high) / 2)) {
    const verdict = trials.spent < 1 ? trials.rule(run.edits.slice(0, count)) : "undecided";
    if (verdict === "holds") low = count;
    else [high, end] = [count - 1, verdict === "broken" ? "budget" : "unproved"];
  }
  return { edits: run.edits.slice(0, low), end, node: run.edits[low]?.node ?? run.node };
}

/** Why the loop ended, in a sentence. */
function describeEnd(end: Steps["end"], name: string | undefined): string {
  return {
    budget: `Pruning ${name} as well would break the budget.`,
    threshold: `Pruning ${name} as well would take the propagated error past its threshold.`,
    unproved: `Pruning ${name} as well could not be proved in the time.`,
    time: "The time ran out.",
    discarded: "Later steps gained nothing, or did not pass the last check.",
    exhausted: "Nothing is left to try.",
  }[end];
}
