// A circuit's text, made smaller: search, rewrite, and prove again.
import type { ApproximateProgress, Approximation } from "../../../common/approximation";
import type { Circuit } from "../formats/circuit";
import { notedApproximate } from "../formats/with-directives";
import { read, soundCircuit } from "../load/read";
import { requireReference } from "../load/reference";
import { boundsOf, type Limit, limitsOf, meansOf } from "../metrics/limits";
import type { Region } from "../netlist/region";
import { describeWords, outputRange } from "../netlist/words";
import { type HoldingProof, methodOf } from "../proof/claim";
import { budgetComments } from "../rewrite/budget-directives";
import { regionOf } from "../rewrite/region";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import type { Candidate } from "../search/method";
import { SEARCH_OPTIONS } from "../search/options";
import { deadlineOf, search, type SearchResult } from "../search/search";
import { requireNetlistClaim } from "../load/netlist-claim";
import { figuresAfter, LastCheck } from "./last-check";
import type { ApproximateRequest, SourceRequest } from "./request";
import { TextPricer } from "./text-pricer";

/** Nodes. Every step of the search visits all of them. */
export const LARGEST_CIRCUIT = 200_000;
/** A check gets this long, even once the time is up. */
const LEAST_CHECK_MS = 2000;
/** For the figures that have no limit. */
const FIGURES_MS = { least: 60, most: 1500 };

const KEPT_BOXES =
  "What registers and black boxes take in stays exact in a netlist, and with --one-cycle. Only behavioural Verilog is approximated across its registers.";

export const approximateTask: Task<SourceRequest, Approximation, ApproximateProgress> = {
  name: "approximate",
  run(request, job) {
    const started = Date.now();
    return approximateCircuit(
      soundCircuit(read(request.source, request.read)),
      request,
      job,
      started,
    );
  },
};

/**
 * Shrinks a circuit under a budget. Cancelling keeps the best result that is proved. `started` is
 * when reading the circuit began, which tells how long reading a result will take.
 */
export function approximateCircuit(
  circuit: Circuit,
  request: ApproximateRequest,
  job: Job<ApproximateProgress>,
  started = Date.now(),
): Promise<Approximation> {
  const { size } = circuit.netlist;
  if (size > LARGEST_CIRCUIT)
    throw new InputError(
      `Circuits of up to ${LARGEST_CIRCUIT} two-input gates can be approximated; this has ${size}.`,
    );
  const timed = new Job(() => job.cancelled, job.report, deadlineOf(job, request.effort));
  return new Run(circuit, request, timed).result(started);
}

interface Chosen extends Pick<Approximation, "outcome" | "text" | "after" | "details" | "notes"> {
  proof: HoldingProof;
}

class Run {
  private readonly limits: Limit[];
  private readonly region: Region;
  private readonly pricer: TextPricer;

  constructor(
    private readonly circuit: Circuit,
    private readonly request: ApproximateRequest,
    private readonly job: Job<ApproximateProgress>,
  ) {
    requireNetlistClaim(circuit, request.limits);
    this.limits = limitsOf(circuit.budget, request.limits, outputRange(circuit.netlist.words));
    this.region = regionOf(circuit, request.region);
    this.pricer = new TextPricer(circuit, request);
  }

  async result(started: number): Promise<Approximation> {
    const { circuit, limits, region, pricer, request, job } = this;
    const { netlist, source } = circuit;
    const { trace, read: options = {} } = request;
    const reserveMs = this.reserveMs(started);
    const notices: string[] = [];
    const reference =
      request.reference?.netlist ??
      (await requireReference(circuit, options, job, notices)) ??
      netlist;
    const lastCheck = new LastCheck({ exact: reference, readAs: netlist, limits, trace });
    const given = await this.checkGiven(lastCheck);
    const seeds = (request.seeds ?? []).flatMap(
      (text) => read({ path: source.path, text }, options).circuit?.netlist ?? [],
    );
    const { technology, objective } = pricer.pricing;
    const found = await search(
      netlist,
      { ...request, limits, reference, region, seeds, technology, delay: pricer.before.delay },
      job.until(job.deadline - reserveMs).reporting(({ area }) => this.report("searching", area)),
    );
    const { proof, text, ...outcome } = await this.choose(found, lastCheck, given);
    const isReadByFlags = Boolean(
      options.oneWord || options.signed || options.flags?.word || options.flags?.keep,
    );
    const figuresBy = Math.max(job.deadline - 100, Date.now() + FIGURES_MS.least);
    const bound = boundsOf(limits, netlist.words).distance;
    const isInexact = outcome.outcome === "smaller" && bound !== 0n;
    return {
      ...outcome,
      ...(outcome.outcome === "unchanged" && netlist.boxes.length > 0 && { obstacle: KEPT_BOXES }),
      notes: [...outcome.notes, ...notices],
      text: isInexact ? notedApproximate(text, circuit.format) : text,
      method: request.method ?? SEARCH_OPTIONS.method.usual,
      objective,
      before: pricer.before,
      units: pricer.units,
      bound: String(bound),
      proof: methodOf(proof),
      error: await figuresAfter(proof, figuresBy, FIGURES_MS.most),
      limited: limits.map(({ metric }) => metric),
      reading: describeWords(netlist.words, netlist.outputNames),
      reference: circuit.reference?.text,
      directives: budgetComments(circuit, limits, isReadByFlags, request.traceFile),
    };
  }

  /** The last check reads and maps the text again, which takes about as long as getting here did. */
  private reserveMs(started: number): number {
    const readings = this.pricer.isMapped ? 6 : 3;
    const meansMs =
      meansOf(this.limits).length > 0 && this.circuit.netlist.inputCount > 20 ? 700 : 0;
    return Math.min(200 + readings * (Date.now() - started) + meansMs, this.job.left / 2);
  }

  /** The circuit as given must keep the budget, since it is the result if nothing better is found. */
  private async checkGiven(lastCheck: LastCheck): Promise<HoldingProof> {
    const { circuit, request, job } = this;
    const proof = await lastCheck.of(
      circuit.netlist,
      Date.now() + Math.max(LEAST_CHECK_MS, job.left / 2),
    );
    if (proof.verdict === "holds") return proof;
    const state =
      proof.verdict === "broken"
        ? "is already over this budget"
        : "could not be proved in the time to keep this budget";
    const name = request.reference?.name ?? circuit.reference?.text ?? "itself";
    throw new InputError(`Against its reference, ${name}, the circuit ${state}.`);
  }

  /** The first candidate whose text costs less than the original, and passes the last check. */
  private async choose(
    found: SearchResult,
    lastCheck: LastCheck,
    given: HoldingProof,
  ): Promise<Chosen> {
    const { pricer, job } = this;
    const toldBy = ({
      details = found.details,
      notes = found.notes ?? [],
    }: Partial<Candidate>): Pick<Chosen, "details" | "notes"> => ({ details, notes });
    let outcome: Chosen["outcome"] = "unchanged";
    for (const candidate of found.candidates) {
      const { circuit, cost } = pricer.cheaperText(candidate.network, this.region) ?? {};
      if (!circuit || !cost) continue;
      this.report("proving", cost.area);
      const leastMs = LEAST_CHECK_MS + 4 * candidate.proofMs;
      const deadline = Math.max(job.cancelled ? 0 : job.deadline, Date.now() + leastMs);
      const proof = await lastCheck.of(circuit.netlist, deadline, found.bound);
      if (proof.verdict === "holds")
        return {
          outcome: "smaller",
          text: circuit.source.text,
          after: cost,
          proof,
          ...toldBy(candidate),
        };
      outcome = "undecided";
    }
    return {
      outcome,
      text: this.circuit.source.text,
      after: pricer.before,
      proof: given,
      ...toldBy({}),
    };
  }

  private report(stage: ApproximateProgress["stage"], area: number): void {
    const { before, units } = this.pricer;
    this.job.report({ stage, areaBefore: before.area, area, areaUnit: units.area });
  }
}
