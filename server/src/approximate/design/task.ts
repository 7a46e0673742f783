// A whole design, made smaller: share the budget, rewrite the text, and prove it again.
import type { ApproximateProgress } from "../../../../common/approximation";
import type { Reason } from "../../../../common/design-result";
import type { Replacement } from "../../allocate/operator";
import { exactBounds } from "../../allocate/oracle";
import type { Plan } from "../../allocate/plan";
import { type PricedPlan, priced } from "../../allocate/planner";
import { refineBest } from "../../allocate/refine";
import { Reporter } from "../../allocate/report";
import { operatorsOf, SiteFinder } from "../../allocate/sites";
import { Surveyor } from "../../allocate/survey";
import { areaOfDesign, type DesignArea } from "../../datapath/area";
import type { Design } from "../../datapath/design";
import type { Expression, Site } from "../../datapath/expression";
import { type LoadedDesign, loadDesign } from "../../load/datapath/load";
import type { Bounds, WordLimits } from "../../proof/design/claim";
import { checkAssumptions } from "../../proof/design/control/assumptions";
import { totalLimit } from "../../proof/design/limits";
import { proveDesign } from "../../proof/design/prove";
import { regionOfDesign } from "../../rewrite/rtl/region";
import { InputError } from "../../runtime/errors";
import { Job } from "../../runtime/job";
import { withUsual } from "../../runtime/options";
import type { Task } from "../../runtime/workers";
import { SEARCH_OPTIONS } from "../../search/options";
import { withMargin } from "../../search/pricing";
import { deadlineOf } from "../../search/search";
import { Budget, limitsLeft, totalBound } from "./budget";
import { culpritsOf } from "./culprits";
import { LastCheck, type Proved, type Unproved } from "./last-check";
import { type Checks, MOST_MEAN_LOAD, type Planned, Planning } from "./planning";
import type { DesignApproximation, DesignRequest } from "./request";
import { type Findings, resultOf, UNITS } from "./result";
import { CANCELLED_CHECK_MS, Stages } from "./stages";

/** Planning mostly ends long before this share of the time. Where not, it gains more than searching. */
const PLANNING_SHARE = 0.65;
const FAILED = "Its replacement did not pass the last check.";

export const approximateDesignTask: Task<DesignRequest, DesignApproximation, ApproximateProgress> =
  {
    name: "approximate design",
    run(request, job) {
      const timed = new Job(() => job.cancelled, job.report, deadlineOf(job, request.effort));
      const { source, read = {}, reference } = request;
      const loaded = request.loaded ?? loadDesign(source, read, { withExpressions: true });
      const exact = reference
        ? loadDesign(reference.source, reference.read ?? {}, { readAs: loaded.design }).design
        : loaded.design;
      return new Run(request, loaded, exact, timed).result();
    },
  };

class Run {
  private readonly stages: Stages;
  private readonly budget: Budget;
  private readonly before: DesignArea;
  private readonly mostDepth: number;
  private readonly finder: SiteFinder;
  private readonly surveyor: Surveyor;
  private readonly reporter: Reporter;
  private readonly lastCheck: LastCheck;
  private readonly planning: Planning;
  /** The design as it was given. */
  private readonly given: Proved;
  private readonly setbacks = new Map<Expression, Reason>();
  private readonly faults = new Map<Plan, Unproved>();

  constructor(
    private readonly request: DesignRequest,
    private readonly loaded: LoadedDesign,
    private readonly exact: Design,
    private readonly job: Job<ApproximateProgress>,
  ) {
    const { design, expressions } = loaded;
    this.before = areaOfDesign(design);
    this.stages = new Stages(job, Boolean(request.effort), this.before.gates);
    checkAssumptions(exact, this.stages.for("check", 0.2));
    this.budget = new Budget(exact, request);
    this.mostDepth = withMargin(this.before.depth, withUsual(SEARCH_OPTIONS, request).delayMargin);
    const isInRegion = request.region
      ? regionOfDesign(loaded, request.region)
      : (): boolean => true;
    this.finder = new SiteFinder(
      design,
      expressions,
      (one) => one.fixed === undefined && isInRegion(one),
    );
    this.surveyor = new Surveyor(design, this.stages.lasting);
    this.reporter = new Reporter(design, expressions, isInRegion, this.surveyor);
    this.lastCheck = new LastCheck(request, loaded, exact);
    this.given = { files: [], text: request.source.text, design, bounds: this.spent(), notes: [] };
    this.planning = new Planning(
      this.finder,
      this.surveyor,
      this.budget,
      this.given.bounds,
      this.mostDepth,
    );
  }

  /**
   * The plan of truncated operators is proved first. That gives a result to fall back on, and tells
   * how much time the check of a searched one will take.
   */
  async result(): Promise<DesignApproximation> {
    const { job, request, budget, planning } = this;
    this.report("searching", this.before.area);
    const planned = planning.first(this.stages.planning(PLANNING_SHARE));
    const checks: Checks = {
      faultOf: (plan) => this.faults.get(plan),
      culpritsOf: (plan) => this.culpritsOf(plan, planned.limits),
    };
    let found: Findings | undefined;
    let checkMs = 0;
    for (const attempt of planning.attempts(planned, checks, this.stages.planning(1))) {
      const started = Date.now();
      found = this.checked(attempt, planned.limits);
      checkMs = Date.now() - started;
      if (found || job.stopped) break;
    }
    if (found) this.report("searching", found.after.area);
    // A searched operator takes longer to prove than a truncated one.
    const searching = job.until(job.deadline - 2 * checkMs - 500);
    if (found?.plan && !searching.stopped) {
      const isFirst = found.plan === planned.plans[0].plan;
      const plans = isFirst ? planned.plans : [{ plan: found.plan, cost: found.after }];
      const better = await this.searched({ ...planned, plans }, searching);
      const isWanted = better.plans[0] && better.plans[0].plan !== found.plan;
      if (isWanted && (!job.cancelled || checkMs < CANCELLED_CHECK_MS))
        found = this.checked(better.plans[0], better.limits, found.after) ?? found;
    }
    return resultOf(request, this.exact, budget, found ?? this.unchanged(planned.limits));
  }

  /** A search makes errors more common, so under a limit on a mean it may need a second, tighter go. */
  private async searched(planned: Planned, job: Job): Promise<Planned> {
    const { request, budget, planning } = this;
    const isTwice = budget.means.length > 0;
    const effort = request.effort && request.effort / (isTwice ? 2 : 1);
    const refined = async ({ limits, plans }: Planned, own: Job): Promise<Planned> => {
      const plan = await refineBest(
        plans,
        { ...request, effort },
        (one) => {
          const next = priced(this.finder, one);
          return next.cost.depth <= this.mostDepth ? next : undefined;
        },
        own,
        (area) => this.report("searching", area),
      );
      return { limits, plans: plan ? [plan] : [] };
    };
    const first = await refined(planned, isTwice ? job.share(0.4) : job);
    if (!isTwice || !first.plans[0]) return first;
    const load = planning.meanLoadOf(first.plans[0].plan, this.stages.for("figures"));
    if (load <= MOST_MEAN_LOAD) return first;
    const share = (0.95 / load) ** (budget.limited.includes("mse") ? 0.5 : 1);
    const total = Number(totalLimit(planned.limits)) * share;
    return refined(planning.withTotal(total, this.stages.planning(0.2)), job);
  }

  /** Undefined unless the plan's text is proved, and is smaller than `rival`. */
  private checked(
    { plan, cost }: PricedPlan,
    limits: WordLimits,
    rival = this.before,
  ): Findings | undefined {
    const { before, budget } = this;
    const setBack = (kind: Reason["kind"], text: string): undefined => {
      if (rival === before) this.setBack(plan.replacements, kind, text);
    };
    if (cost.area >= rival.area) return undefined;
    if (cost.depth > this.mostDepth)
      return setBack(
        "no-gain",
        `Its replacement lengthens the critical path from ${before.depth} to ${cost.depth} gates. Allow that with --delay-margin.`,
      );
    this.report("proving", cost.area);
    const proved = this.lastCheck.of(plan.replacements, limits, () => this.stages.checking());
    if ("fault" in proved) {
      this.faults.set(plan, proved);
      return setBack("proof-ran-out", `${FAILED} ${proved.fault}`);
    }
    const after = areaOfDesign(proved.design);
    if (after.area >= rival.area) return undefined;
    const error = budget.figuresOf(
      proved.design,
      totalBound(proved.bounds),
      this.stages.for("figures"),
    );
    if (budget.loadOf(error) > 1)
      return setBack(
        "no-gain",
        "Its replacement passed the limit on a mean when it was measured again.",
      );
    const operators = this.operatorsOf(limits, plan);
    return { outcome: "smaller", proved, plan, before, after, error, operators };
  }

  /** An operator keeps its first reason. */
  private setBack(replacements: Replacement[], kind: Reason["kind"], text: string): void {
    for (const one of replacements.flatMap(({ site }) => operatorsOf(site)))
      if (!this.setbacks.has(one)) this.setbacks.set(one, { kind, text, advice: [] });
  }

  /** Once the sites at fault are known, the others are no longer blamed. */
  private culpritsOf(plan: Plan, limits: WordLimits): Site[] {
    const [{ replacements }, unproved] = [plan, this.faults.get(plan)];
    if (!unproved || unproved.kind === "late") return [];
    const faultOf = (some: Replacement[]): string | undefined => {
      const proved = this.lastCheck.of(some, limits, () => this.stages.checking());
      return "fault" in proved && proved.kind !== "late" ? proved.fault : undefined;
    };
    const culprits = culpritsOf({ replacements, fault: unproved.fault }, faultOf, this.job);
    if (culprits.length > 0)
      for (const one of replacements.flatMap(({ site }) => operatorsOf(site)))
        this.setbacks.delete(one);
    for (const one of culprits)
      this.setBack(one.replacements, "proof-ran-out", `${FAILED} ${one.fault}`);
    return culprits.map((one) => one.replacements[0].site);
  }

  private unchanged(limits: WordLimits): Findings {
    const { given, before, budget } = this;
    const unproved = [...this.faults.values()].at(-1);
    const error = budget.figuresOf(
      given.design,
      totalBound(given.bounds),
      this.stages.for("figures"),
    );
    if (budget.loadOf(error) > 1) throw this.overAlready("is already over this budget");
    return {
      outcome: unproved ? "undecided" : "unchanged",
      proved: { ...given, notes: unproved ? [unproved.fault] : [] },
      before,
      after: before,
      error,
      operators: this.operatorsOf(limits),
    };
  }

  private operatorsOf(limits: WordLimits, plan?: Plan): Findings["operators"] {
    const terms = { limits: limitsLeft(limits, this.given.bounds), settles: true };
    // Where nothing was saved, the reasons are all that the user gets.
    const job = this.stages.for("reasons", plan ? 0.1 : 1);
    const {
      setbacks,
      planning: { isLate },
    } = this;
    return this.reporter.report({ terms, plan, setbacks, isLate, isCounted: job.isCounted }, job);
  }

  /** The errors that the given design has against its reference. They must keep the budget. */
  private spent(): Bounds {
    const { exact, loaded, budget } = this;
    if (exact === loaded.design) return exactBounds(exact);
    const claim = { exact, approximate: loaded.design, limits: budget.worst };
    const proof = proveDesign(claim, this.stages.for("check", 0.4));
    if (proof.verdict === "holds") return proof.bounds;
    throw this.overAlready(
      proof.verdict === "broken"
        ? "is already over this budget"
        : `could not be proved to keep this budget (${proof.reason.replace(/\.$/, "")})`,
    );
  }

  private overAlready(state: string): InputError {
    return new InputError(
      `Against its reference, ${this.request.reference?.name}, the design ${state}.`,
    );
  }

  private report(stage: ApproximateProgress["stage"], area: number): void {
    this.job.report({ stage, areaBefore: this.before.area, area, areaUnit: UNITS.area });
  }
}
