// Whether a circuit keeps the budget that it states against its reference.
import { TITLES } from "../../../common/choices";
import type { ErrorFigures, InputSequence } from "../../../common/figures";
import type { Circuit } from "../formats/circuit";
import { type Diagnostic, Diagnostics, ReadFault } from "../formats/diagnostics";
import type { Place } from "../formats/source";
import { requireNetlistClaim } from "../load/netlist-claim";
import type { ReadOptions } from "../load/read";
import { loadReference } from "../load/reference";
import { statedTrace, traceOf } from "../load/traces";
import { compare } from "../metrics/compare";
import type { Miter } from "../metrics/miter";
import { exampleOf, reportOf } from "../metrics/report";
import type { Netlist } from "../netlist/netlist";
import { keptOutputs } from "../netlist/words";
import { proveBounds } from "../proof/bounds";
import { type Claim, miterOf } from "../proof/claim";
import { figuresOf, ruleOnEach, type Ruling, rulingText } from "../proof/rulings";
import type { Job } from "../runtime/job";

export interface BudgetStatus {
  verdict: Ruling["verdict"];
  /** One line for a code lens. */
  summary: string;
  error: ErrorFigures;
  diagnostics: Diagnostic[];
  /** Of a whole design: what its bound rests on, or else a run that breaks it and its VCD text. */
  assumed?: string[];
  counterexample?: InputSequence;
  vcd?: string;
}

export function unusableReference({ code, place, message, suggestion }: ReadFault): BudgetStatus {
  const diagnostics = new Diagnostics();
  diagnostics.add(code, place, message, suggestion);
  const summary = "The reference cannot be used";
  return { verdict: "broken", summary, error: {}, diagnostics: diagnostics.list };
}

/** Checks a file's `budget` against its `reference`. Undefined if it names no reference. */
export async function checkBudget(
  circuit: Circuit,
  options: ReadOptions,
  jobs: number,
  job: Job,
): Promise<BudgetStatus | undefined> {
  const { netlist, budget, reference: place } = circuit;
  const diagnostics = new Diagnostics();
  const notices: string[] = [];
  if (!place) return undefined;
  requireNetlistClaim(circuit);
  let reference: Netlist;
  try {
    reference = (await loadReference(circuit, options, job, notices)) as Netlist;
  } catch (fault) {
    if (fault instanceof ReadFault) return unusableReference(fault);
    throw fault;
  }
  if (notices.length > 0) diagnostics.add("pairing", place, notices.join(" "));
  const trace = traceOf(statedTrace(circuit), netlist, options.access);
  const claim = { exact: reference, approximate: netlist, readAs: netlist, limits: budget, trace };
  const miter = miterOf(claim);
  const kept = checkKept(claim, miter, place, diagnostics, job.share(1 / 3));
  const rulings = await ruleOnEach(claim, miter, { jobs }, job);
  const error = figuresOf(rulings);
  // A mean has no one failing input, so the worst one stands for it.
  const needsExample = rulings.some(
    ({ verdict, figure }) => verdict === "broken" && !figure.example,
  );
  const worst = needsExample
    ? reportOf(netlist, miter, await compare(miter, { metrics: ["wce"] }, job.within(500))).error
        .wce
    : undefined;
  rulings.forEach((ruling, index) => {
    const {
      metric,
      verdict,
      figure: { example = worst?.example },
    } = ruling;
    const text = rulingText(ruling);
    const what = `The ${TITLES[metric]}`;
    if (verdict === "broken")
      diagnostics.add(
        "budget-broken",
        budget[index].place,
        `${what} is over its budget (${text})${example ? `. ${example}` : "."}`,
      );
    if (verdict === "undecided")
      diagnostics.add(
        "budget-undecided",
        budget[index].place,
        `${what} could not be settled in the time (${text}).`,
      );
  });
  const isOpen = kept === "undecided" || rulings.some(({ verdict }) => verdict === "undecided");
  const verdict = diagnostics.errorCount > 0 ? "broken" : isOpen ? "undecided" : "holds";
  const how = Object.values(error).every(({ status }) => status === "proved")
    ? "proved"
    : "estimated";
  const title = {
    holds: `Within budget, ${how}`,
    broken: kept === "broken" ? "A kept output is wrong" : "Over budget",
    undecided: "Budget undecided",
  }[verdict];
  // Figures within their limits would only distract from a wrong output.
  const shown = rulings.filter((ruling) => kept !== "broken" || ruling.verdict === "broken");
  const summary =
    budget.length === 0 && verdict === "holds"
      ? "No budget is set"
      : [
          title,
          ...shown.map(rulingText),
          ...(trace && shown.length > 0 ? ["means on its trace"] : []),
        ].join(" · ");
  return { verdict, summary, error, diagnostics: diagnostics.list };
}

/** Reports an output outside the words that differs from the reference. */
function checkKept(
  claim: Claim,
  miter: Miter,
  place: Place,
  diagnostics: Diagnostics,
  job: Job,
): Ruling["verdict"] {
  const kept = keptOutputs(miter.words, miter.exact.length);
  if (kept.length === 0) return "holds";
  const proof = proveBounds(claim, miter, {}, kept, job);
  if (proof.verdict === "broken" && proof.counterexample) {
    diagnostics.add(
      "budget-broken",
      place,
      `An output that must stay exact differs from the reference. ${exampleOf(claim.readAs, miter, proof.counterexample).example}`,
    );
  }
  if (proof.verdict === "undecided")
    diagnostics.add(
      "budget-undecided",
      place,
      "The kept outputs could not be proved exact in the time.",
    );
  return proof.verdict;
}
