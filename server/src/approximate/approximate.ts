import type { ApproximateProgress, Approximation } from "../../../common/approximation";
import { toNumber } from "../../../common/fraction";
import { type CellChoice, cellChoiceOf } from "../formats/cells/logic-cells";
import type { Circuit } from "../formats/circuit";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import { levelsOf } from "../netlist/cost/gate-figures";
import { circuitDepth, gateCount } from "../netlist/gates";
import { type Network, networkOf } from "../netlist/network";
import type { Region } from "../netlist/region";
import { describeWords } from "../netlist/words";
import { budgetComments } from "../rewrite/budget-directives";
import { regionOf } from "../rewrite/region";
import { readBack, textsOf } from "../rewrite/write-back";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { anneal } from "../search/anneal/anneal";
import type { Candidate, MethodResult } from "../search/method";
import { PUBLISHED } from "../search/methods";
import { Pricer, type Pricing, scoreOf } from "../search/pricing";
import { problemOf } from "../search/problem";
import { type Workload, workloadOf } from "../search/workload";
import { type Goal, goalOf } from "./goal";
import { type Checked, LastCheck } from "./last-check";
import { type ApproximateRequest, DEFAULT_DELAY_MARGIN, DEFAULT_SECONDS } from "./request";
import { requireReference } from "./stated-budget";

/** Nodes. Every step of the search visits all of them. */
const LARGEST_CIRCUIT = 200_000;
/** A check gets this long, even once the time is up. */
const LEAST_CHECK_MS = 2000;

/** Shrinks a circuit under a budget. Cancelling keeps the best result that is proved. */
export const approximateTask: Task<ApproximateRequest, Approximation, ApproximateProgress> = {
  name: "approximate",
  async run(request, job) {
    return new Run(request, job).result();
  },
};

type Outcome = Pick<Approximation, "outcome" | "after" | "details" | "notes"> & {
  checked: Checked;
};

class Run {
  private readonly started = Date.now();
  private readonly deadline: number;
  private readonly options: ReadOptions;
  private readonly circuit: Circuit;
  private readonly goal: Goal;
  private readonly region: Region;
  private readonly start: Network;
  private readonly workload: Workload;
  private readonly choice?: CellChoice;
  private readonly pricing: Pricing;
  private readonly pricer: Pricer;
  private readonly before: Approximation["before"];

  constructor(
    private readonly request: ApproximateRequest,
    private readonly job: Job<ApproximateProgress>,
  ) {
    const { objective = "area", effort, delayMargin = DEFAULT_DELAY_MARGIN } = request;
    const hasNoTime = !effort && job.deadline === Infinity;
    this.deadline = effort
      ? Infinity
      : hasNoTime
        ? this.started + DEFAULT_SECONDS * 1000
        : job.deadline;
    this.options = request.read ?? {};
    const circuit = (this.circuit = soundCircuit(read(request.source, this.options)));
    const { size, probabilities } = circuit.netlist;
    if (size > LARGEST_CIRCUIT)
      throw new InputError(
        `Circuits of up to ${LARGEST_CIRCUIT} two-input gates can be approximated; this has ${size}.`,
      );
    this.goal = goalOf(circuit, request.limits);
    this.region = regionOf(circuit, request.region);
    this.start = networkOf(circuit.netlist, this.region);
    this.workload = workloadOf(probabilities?.map(toNumber), request.trace);
    this.choice = cellChoiceOf(circuit);
    const cells = this.choice?.hasFigures ? this.choice.cells : undefined;
    this.pricing = { objective, mostDelay: Infinity, mostLevels: Infinity, cells };
    this.pricer = new Pricer(this.pricing, this.workload);
    this.before = this.costOf(circuit);
    if (delayMargin === "none") return;
    this.pricing.mostDelay = this.before.delay * (1 + delayMargin);
    this.pricing.mostLevels = levelsOf(this.start, this.start.outputs) * (1 + delayMargin);
  }

  async result(): Promise<Approximation> {
    const { circuit, goal, region, start, workload, pricing, request, job, deadline, options } =
      this;
    const { netlist } = circuit;
    const { method = "anneal" } = request;
    const reserveMs = this.reserveMs();
    const reference = (await requireReference(circuit, options, job)) ?? netlist;
    const lastCheck = new LastCheck(netlist, reference, goal, request);
    const given = await lastCheck.of(
      circuit,
      Math.max(Date.now() + LEAST_CHECK_MS, (Date.now() + deadline) / 2),
    );
    if (typeof given === "string") {
      const state =
        given === "broken"
          ? "is already over this budget"
          : "could not be proved in the time to keep this budget";
      throw new InputError(
        `Against its reference, ${circuit.reference?.text ?? "itself"}, the circuit ${state}.`,
      );
    }
    const problem = problemOf(given.miter, goal, {
      start,
      startsExact: reference === netlist,
      workload,
      pricing,
    });
    const found = await (PUBLISHED[method] ?? anneal)(
      { circuit, region, problem, request },
      new Job(
        () => job.cancelled,
        ({ area }) => this.report("searching", area),
        deadline - reserveMs,
      ),
    );
    const { checked, ...outcome } = await this.choose(found, lastCheck, given, problem.bound);
    const isReadByFlags = Boolean(
      options.oneWord || options.signed || options.flags?.word || options.flags?.keep,
    );
    const figuresMs = Math.min(Math.max(deadline - 100 - Date.now(), 60), 1500);
    return {
      ...outcome,
      text: checked.circuit.source.text,
      method,
      objective: pricing.objective,
      before: this.before,
      units: this.pricer.units,
      bound: String(goal.bound),
      proof: checked.proof,
      error: await lastCheck.figures(checked, Date.now() + figuresMs),
      limited: goal.limits.map(({ metric }) => metric),
      reading: describeWords(netlist.words, netlist.outputNames),
      reference: circuit.reference?.text,
      directives: budgetComments(circuit, goal.limits, isReadByFlags),
    };
  }

  /** The last check reads and maps the text again, which takes about as long as getting here did. */
  private reserveMs(): number {
    const readings = this.choice?.isMapped ? 6 : 3;
    const meansMs = this.goal.means.length > 0 && this.start.inputCount > 20 ? 700 : 0;
    return Math.min(
      200 + readings * (Date.now() - this.started) + meansMs,
      (this.deadline - Date.now()) / 2,
    );
  }

  /** The first candidate whose text costs less than the original, and passes the last check. */
  private async choose(
    found: MethodResult,
    lastCheck: LastCheck,
    given: Checked,
    guard: bigint,
  ): Promise<Outcome> {
    const { pricing, before, job } = this;
    const toldBy = ({
      details = found.details,
      notes = found.notes ?? [],
    }: Partial<Candidate>): Pick<Outcome, "details" | "notes"> => ({ details, notes });
    let outcome: Outcome["outcome"] = "unchanged";
    for (const candidate of found.candidates) {
      const { circuit, cost } = this.cheapestText(candidate.network);
      if (scoreOf(cost, pricing) >= scoreOf(before, pricing)) continue;
      this.report("proving", cost.area);
      const leastMs = LEAST_CHECK_MS + 4 * candidate.proofMs;
      const checked = await lastCheck.of(
        circuit,
        Math.max(job.cancelled ? 0 : this.deadline, Date.now() + leastMs),
        guard,
      );
      if (typeof checked !== "string")
        return { outcome: "smaller", after: cost, checked, ...toldBy(candidate) };
      outcome = "undecided";
    }
    return { outcome, after: before, checked: given, ...toldBy({}) };
  }

  private cheapestText(network: Network): { circuit: Circuit; cost: Approximation["after"] } {
    const { circuit, region, choice, pricing, options } = this;
    return [...textsOf(circuit, region, network, choice, pricing.mostDelay)]
      .map((text) => readBack(circuit, text, options))
      .map((one) => ({ circuit: one, cost: this.costOf(one) }))
      .reduce((best, next) =>
        scoreOf(next.cost, pricing) < scoreOf(best.cost, pricing) ? next : best,
      );
  }

  private costOf(circuit: Circuit): Approximation["before"] {
    const { netlist } = circuit;
    return {
      gates: gateCount(netlist),
      depth: circuitDepth(netlist),
      ...this.pricer.ofCircuit(circuit),
    };
  }

  private report(stage: ApproximateProgress["stage"], area: number): void {
    this.job.report({
      stage,
      areaBefore: this.before.area,
      area,
      areaUnit: this.pricer.units.area,
    });
  }
}
