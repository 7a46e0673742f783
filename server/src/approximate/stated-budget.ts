// Whether a circuit keeps the budget that it states against its reference.
import path from "node:path";
import { type BudgetMetric, TITLES } from "../../../common/choices";
import { type ErrorFigures, figureText } from "../../../common/figures";
import { decimalText, fraction, isAbove, toNumber } from "../../../common/fraction";
import { proveNever, type Verdict } from "../engines/prove";
import type { Limit } from "../formats/budget";
import type { Circuit } from "../formats/circuit";
import { reportingFaults } from "../formats/design";
import { describePlace, type Diagnostic, Diagnostics, ReadFault } from "../formats/diagnostics";
import { Files } from "../formats/files";
import type { Place, Source } from "../formats/source";
import { openNetlist } from "../load/open";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { compare, type CompareOptions } from "../metrics/compare";
import { hamming, wrongBits } from "../metrics/distance";
import { buildMiter, type Miter, pairing } from "../metrics/miter";
import { exampleOf, reportOf } from "../metrics/report";
import { anyOf, exceeds } from "../netlist/bit-vectors";
import type { Netlist } from "../netlist/netlist";
import { keptOutputs } from "../netlist/words";
import { proveBound } from "../proof/prove-bound";
import { InputError } from "../runtime/errors";
import type { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";

/** The circuit that the `reference` directive names. Throws a `ReadFault` there if it is unfit. */
async function loadReference(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
): Promise<Netlist | undefined> {
  const { reference, source, netlist } = circuit;
  if (!reference) return undefined;
  const named = new Files(options.access).named(reference.text, reference);
  try {
    if (path.resolve(named.path) === path.resolve(source.path))
      throw new InputError("It is this very file.");
    const exact = await openNetlist(
      named.path,
      { access: options.access, flags: { library: options.flags?.library } },
      job,
    );
    pairing(netlist, exact);
    return exact;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ReadFault(
      "bad-reference",
      reference,
      `The reference cannot be used. ${error.message.split("\n")[0]}`,
    );
  }
}

/** Like `loadReference`, for a command: a fault is an `InputError` with its place. */
export function requireReference(
  circuit: Circuit,
  options: ReadOptions,
  job: Job,
): Promise<Netlist | undefined> {
  return loadReference(circuit, options, job).catch((error: unknown) => {
    throw error instanceof ReadFault
      ? new InputError(`${describePlace(error.place)} ${error.message}`)
      : error;
  });
}

export interface Ruling {
  metric: BudgetMetric;
  /** An estimated mean holds if its whole interval is within the limit. */
  verdict: "holds" | "broken" | "undecided";
  /** The figure against its limit, such as `wce 96 ≤ 100`. */
  text: string;
  example?: string;
}

/** Measures the limited figures. A worst-case limit only ever holds by proof. */
export async function rule(
  netlist: Netlist,
  miter: Miter,
  limits: Pick<Limit, "metric" | "most">[],
  options: CompareOptions,
  job: Job,
): Promise<{ rulings: Ruling[]; error: ErrorFigures }> {
  const metrics = limits.map(({ metric }) => metric);
  // A worst case of 0 proves `mred`, which could else only be sampled.
  const isSame = miter.exact.every((bit, position) => bit === miter.approximate[position]);
  const comparison = await compare(
    miter,
    { ...options, metrics: isSame ? [...metrics, "wce"] : metrics },
    job.until(Date.now() + (job.deadline - Date.now()) * 0.7),
  );
  const { error } = reportOf(netlist, miter, comparison, metrics);
  const rulings = limits.map(({ metric, most }): Ruling => {
    const found = comparison.found[metric];
    let verdict: Ruling["verdict"] = "undecided";
    if (found && "isProved" in found) {
      if (isAbove(fraction(found.value, 1n), most)) verdict = "broken";
      else if (found.isProved) verdict = "holds";
      else {
        // Proving a limit can be far easier than finding the worst case.
        const bound = most.numerator / most.denominator;
        const proof = proveWorst(miter, metric, bound, job);
        verdict = ({ proved: "holds", refuted: "broken", unknown: "undecided" } as const)[
          proof.status
        ];
        if (proof.status === "proved")
          error[metric] = { value: String(bound), status: "proved", bound: "upper" };
        if (proof.status === "refuted")
          error[metric] = {
            value: String(bound + 1n),
            status: "estimated",
            bound: "lower",
            ...exampleOf(netlist, miter, proof.pattern),
          };
      }
    } else if (found?.interval) {
      verdict =
        found.interval[1] <= toNumber(most)
          ? "holds"
          : found.interval[0] > toNumber(most)
            ? "broken"
            : "undecided";
    } else if (found) {
      verdict = isAbove(found.value, most) ? "broken" : "holds";
    }
    const figure = error[metric] ?? { status: "unknown" };
    const sign = { holds: "≤", broken: ">", undecided: "against" }[verdict];
    return {
      metric,
      verdict,
      text: `${metric} ${figureText(figure)} ${sign} ${decimalText(most, 6)}`,
      example: figure.example,
    };
  });
  return { rulings, error };
}

/** Decides one worst-case limit alone, so that a wrong kept output is not blamed on it. */
function proveWorst(miter: Miter, metric: BudgetMetric, bound: bigint, job: Job): Verdict {
  const { graph, words, exact } = miter;
  if (metric === "maxhd")
    return proveNever(graph, exceeds(graph, hamming(graph, wrongBits(graph, miter)), bound), job);
  const approximate = [...miter.approximate];
  for (const bit of keptOutputs(words, exact.length)) approximate[bit] = exact[bit];
  return proveBound({ ...miter, approximate }, bound, undefined, job);
}

export interface BudgetStatus {
  verdict: Ruling["verdict"];
  /** One line for a code lens. */
  summary: string;
  error: ErrorFigures;
  diagnostics: Diagnostic[];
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
  const reference = await loadReference(circuit, options, job).catch((fault: unknown) =>
    reportingFaults(diagnostics, () => {
      throw fault;
    }),
  );
  if (!place) return undefined;
  if (!reference)
    return {
      verdict: "broken",
      summary: "The reference cannot be used",
      error: {},
      diagnostics: diagnostics.list,
    };
  const miter = buildMiter(netlist, netlist, reference);
  const isKeptDecided = await checkKept(
    netlist,
    miter,
    place,
    diagnostics,
    job.until(Date.now() + (job.deadline - Date.now()) / 3),
  );
  const { rulings, error } = await rule(netlist, miter, budget, { jobs }, job);
  // A mean has no one failing input, so the worst one stands for it.
  const needsExample = rulings.some(({ verdict, example }) => verdict === "broken" && !example);
  const worst = needsExample
    ? reportOf(
        netlist,
        miter,
        await compare(miter, { metrics: ["wce"] }, job.until(Date.now() + 500)),
      ).error.wce
    : undefined;
  rulings.forEach(({ metric, verdict, text, example = worst?.example }, index) => {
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
  const isOpen = !isKeptDecided || rulings.some(({ verdict }) => verdict === "undecided");
  const verdict = diagnostics.errorCount > 0 ? "broken" : isOpen ? "undecided" : "holds";
  const how = Object.values(error).every(({ status }) => status === "proved")
    ? "proved"
    : "estimated";
  const title = {
    holds: `Within budget, ${how}`,
    broken: "Over budget",
    undecided: "Budget undecided",
  }[verdict];
  const summary =
    budget.length === 0 && verdict === "holds"
      ? "No budget is set"
      : [title, ...rulings.map(({ text }) => text)].join(" · ");
  return { verdict, summary, error, diagnostics: diagnostics.list };
}

/** Reports an output outside the words that differs from the reference. Returns whether that was settled. */
async function checkKept(
  netlist: Netlist,
  miter: Miter,
  place: Place,
  diagnostics: Diagnostics,
  job: Job,
): Promise<boolean> {
  const kept = keptOutputs(miter.words, miter.exact.length);
  if (kept.length === 0) return true;
  const wrong = wrongBits(miter.graph, miter);
  const proof = proveNever(
    miter.graph,
    anyOf(
      miter.graph,
      kept.map((bit) => wrong[bit]),
    ),
    job,
  );
  if (proof.status === "refuted") {
    diagnostics.add(
      "budget-broken",
      place,
      `An output that must stay exact differs from the reference. ${exampleOf(netlist, miter, proof.pattern).example}`,
    );
  }
  if (proof.status === "unknown")
    diagnostics.add(
      "budget-undecided",
      place,
      "The kept outputs could not be proved exact in the time.",
    );
  return proof.status !== "unknown";
}

export const budgetTask: Task<{ source: Source; options: ReadOptions }, BudgetStatus | undefined> =
  {
    name: "budget",
    run: ({ source, options }, job) =>
      checkBudget(soundCircuit(read(source, options)), options, 1, job),
  };
