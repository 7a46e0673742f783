// Chooses the engines for each figure, and shares the time among them.
import { fraction } from "../../../common/fraction";
import { mergeEquivalent } from "../engines/algebra/equivalent-words";
import { BddOracle } from "../engines/bdd/bdd-oracle";
import { ModelCounter } from "../engines/counting/counter";
import { inputOrder } from "../engines/input-order";
import { GivesWay } from "../engines/oracle";
import { fraig } from "../engines/sat/fraig";
import { differingPositions } from "../engines/sat/fraig-pair";
import type { Job } from "../runtime/job";
import { ErrorLogic } from "./error-logic";
import { type EngineName, type Findings, isProved, type MetricName, METRICS } from "./findings";
import { worstByAlgebra } from "./measure/by-algebra";
import { askBdds, askOracle } from "./measure/by-oracle";
import { largestBySat, witnessBySat } from "./measure/by-sat";
import { byTables } from "./measure/by-tables";
import { exhaustive, exhaustiveMs, exhaustivePlan } from "./measure/exhaustive";
import { measureTrace, sample } from "./measure/sampling";
import type { Miter } from "./miter";

export interface CompareOptions {
  /** By default all; then only the main ones may take all of the time. */
  metrics?: MetricName[];
  /** Use only this engine. What it cannot give stays unknown. */
  engine?: EngineName;
  /** Input vectors to measure on, in place of all inputs. */
  trace?: Uint8Array[];
  /** A bound on the error distance that is proved already. It narrows the intervals of estimates. */
  ceiling?: bigint;
  jobs?: number;
  seed?: number;
}

export interface Comparison {
  found: Findings;
  engines: Partial<Record<MetricName, EngineName>>;
}

const MAIN: MetricName[] = ["er", "med", "wce", "mse"];
/** The time of each other figure, when none was asked for by name. */
const SIDE_MS = 400;
/** Simulation of up to this long is never worth trying to avoid. */
const QUICK_SIMULATION_MS = 1500;
/** Nodes of a first try with BDDs, and the most that ever fit in memory with their weights. */
const BDD_NODES = { quick: 300_000, most: 8_000_000 };

export async function compare(
  miter: Miter,
  options: CompareOptions,
  job: Job,
): Promise<Comparison> {
  const run = new Run(miter, options, job);
  if (options.trace) run.take("trace", measureTrace(run.logic, run.missing, options.trace));
  else await (options.engine ? run.withOnly(options.engine) : run.withAny());
  job.throwIfCancelled();
  return { found: run.found, engines: run.engines };
}

class Run {
  logic: ErrorLogic;
  readonly found: Findings = {};
  readonly engines: Comparison["engines"] = {};
  /** Once fraiging has shown that, every figure is a formality for whichever engine comes next. */
  private isEquivalent = false;
  private ceiling?: bigint;
  private readonly wanted: MetricName[];

  constructor(
    miter: Miter,
    private readonly options: CompareOptions,
    private readonly job: Job,
  ) {
    this.logic = new ErrorLogic(miter);
    this.ceiling = options.ceiling;
    const asked = options.metrics ?? METRICS;
    this.wanted = [...new Set([...MAIN, ...METRICS])].filter(
      (name) => asked.includes(name) || (name === "wce" && asked.includes("pwce")),
    );
  }

  get missing(): MetricName[] {
    return this.wanted.filter((name) => !isProved(this.found[name]));
  }

  /** The missing figures that are worth a long search. Only simulation can prove `mred`. */
  private get pressing(): MetricName[] {
    return this.missing.filter(
      (name) => name !== "mred" && (this.options.metrics || MAIN.includes(name)),
    );
  }

  take(engine: EngineName, findings: Findings): void {
    for (const name of this.missing.filter((one) => findings[one])) {
      const [known, next] = [this.found[name], findings[name]].map((one) =>
        one && "isProved" in one ? one.value : undefined,
      );
      if (!isProved(findings[name]) && known !== undefined && next !== undefined && known >= next)
        continue;
      Object.assign(this.found, { [name]: findings[name] });
      this.engines[name] = this.isEquivalent && !this.options.engine ? "equivalence" : engine;
    }
  }

  async withOnly(engine: EngineName): Promise<void> {
    if (engine !== "sampling") this.fraig();
    if (engine === "exhaustive") await this.simulate(this.job);
    if (engine === "bdd") this.useBdds(BDD_NODES.most, this.job);
    if (engine === "tables") this.useTables(this.job);
    if (engine === "counting") this.count(this.job);
    if (engine === "algebra") this.useAlgebra(this.job);
    if (engine === "sat") this.useSat(this.job);
    // Only the job's own time may cut the sample short, so that one seed gives one estimate.
    if (engine === "sampling") this.sample(Infinity);
    this.findWitness();
  }

  async withAny(): Promise<void> {
    const simulationMs = (): number =>
      exhaustiveMs(exhaustivePlan(this.logic, this.missing, false)) / (this.options.jobs ?? 1);
    const steps: (() => void | Promise<void>)[] = [
      () => (simulationMs() <= QUICK_SIMULATION_MS ? this.simulate(this.share(0.9)) : undefined),
      () => this.useBdds(BDD_NODES.quick, this.share(0.3)),
      () => (this.differs() ? this.useAlgebra(this.share(0.4)) : undefined),
      () => this.fraig(),
      () => this.simulate(this.share(0.95)),
      () => this.useTables(this.share(0.1)),
      () => this.useBdds(BDD_NODES.most, this.share(0.6)),
      () =>
        this.useSat(
          this.share(this.pressing.every((name) => name === "wce" || name === "maxhd") ? 0.9 : 0.5),
        ),
      () => this.count(this.share(0.6)),
    ];
    for (const [index, step] of steps.entries()) {
      if (this.pressing.length > 0 || (index === 0 && this.missing.length > 0)) await step();
      this.job.throwIfCancelled();
    }
    this.findWitness();
    const { wce } = this.found;
    if (wce?.isProved && wce.value === 0n)
      this.take(this.engines.wce as EngineName, { mred: { value: fraction(0n, 1n) } });
    if (this.missing.length > 0) this.sample(this.pressing.length > 0 ? 3000 : SIDE_MS / 2);
  }

  /** A job with this share of the time that is left. */
  private share(part: number): Job {
    return this.job.until(Date.now() + (this.job.deadline - Date.now()) * part);
  }

  private jobFor(name: MetricName, job: Job): Job {
    return this.pressing.includes(name) || this.options.engine
      ? job
      : job.until(Date.now() + SIDE_MS);
  }

  private attempt(engine: EngineName, find: () => Findings): boolean {
    try {
      this.take(engine, find());
      return true;
    } catch (error) {
      if (error instanceof GivesWay) return false;
      throw error;
    }
  }

  /** Circuits that simulation cannot tell apart are left to fraiging, which settles every figure. */
  private differs(): boolean {
    const { graph, exact, approximate } = this.logic.miter;
    return differingPositions(graph, [...exact, ...approximate]).length > 0;
  }

  private fraig(): void {
    const { miter } = this.logic;
    const { first, second, ...merged } = mergeEquivalent(
      { graph: miter.graph, first: miter.exact, second: miter.approximate },
      miter.words.map((word) => word.bits),
      this.share(0.5),
    );
    const job = this.share(0.15).until(Date.now() + 500 + miter.graph.size / 8);
    this.isEquivalent = first.every((output, bit) => output === second[bit]);
    const conflicts = this.isEquivalent ? 0 : 100;
    const { graph, roots } = fraig(merged.graph, [...first, ...second], conflicts, job);
    this.logic = new ErrorLogic({
      ...miter,
      graph,
      exact: roots.slice(0, miter.exact.length),
      approximate: roots.slice(miter.exact.length),
    });
  }

  private async simulate(job: Job): Promise<void> {
    const plan = exhaustivePlan(this.logic, this.missing, this.options.metrics !== undefined);
    try {
      this.take(
        "exhaustive",
        await exhaustive(plan, this.logic.miter.probabilities, this.options.jobs ?? 1, job),
      );
    } catch (error) {
      if (!(error instanceof GivesWay)) throw error;
    }
  }

  private order(): number[] {
    const { graph, exact, approximate, words } = this.logic.miter;
    const inWords = words.flatMap((word) => word.bits);
    const positions = [...new Set([...inWords, ...exact.keys()])];
    return inputOrder(
      graph,
      positions.map((bit) => [exact[bit], approximate[bit]]),
    );
  }

  private useBdds(limit: number, job: Job): void {
    const { logic } = this;
    this.attempt("bdd", () => {
      const oracle = new BddOracle(
        logic.graph,
        logic.inputs,
        { order: this.order(), limit, sifts: limit > BDD_NODES.quick },
        job,
      );
      const { exact, approximate } = logic.miter;
      oracle.prepare(
        exact.flatMap((literal, bit) =>
          literal === approximate[bit] ? [] : [literal, approximate[bit]],
        ),
      );
      // The outputs fit, so the order is a good one and the figures may take more room.
      oracle.bdd.limit = Math.min(limit * 8, BDD_NODES.most);
      for (const name of this.missing) {
        oracle.bdd.job = this.jobFor(name, job);
        if (this.missing.includes(name))
          this.attempt("bdd", () => askBdds(oracle, logic, name, this.found));
      }
      return {};
    });
  }

  private useAlgebra(job: Job): void {
    const needsCeiling = this.missing.some((name) => name === "med" || name === "mse");
    if (!this.missing.includes("wce") && (!needsCeiling || this.ceiling !== undefined)) return;
    const { worst, most } = worstByAlgebra(this.logic.miter, job) ?? {};
    if (most !== undefined && most < (this.ceiling ?? Infinity)) this.ceiling = most;
    this.take("algebra", { wce: worst });
  }

  private useTables(job: Job): void {
    const listsValues = this.missing.some((name) => name === "med" || name === "distribution");
    this.attempt("tables", () => byTables(this.logic, listsValues, job));
  }

  private useSat(job: Job): void {
    const { graph, distance, hamming } = this.logic;
    for (const [name, bits] of [
      ["wce", distance],
      ["maxhd", hamming],
    ] as const) {
      if (this.missing.includes(name))
        this.take("sat", {
          [name]: largestBySat(graph, bits, this.found[name], this.jobFor(name, job)),
        });
    }
  }

  private count(job: Job): void {
    const { logic } = this;
    this.attempt("counting", () => {
      const counter = new ModelCounter(logic.graph, logic.inputs, this.order(), job);
      for (const name of this.missing) {
        counter.job = this.jobFor(name, job);
        if (this.missing.includes(name))
          this.attempt("counting", () => askOracle(counter, logic, name, this.found));
      }
      return {};
    });
  }

  private sample(mostMs: number): void {
    const { wce } = this.found;
    const job = this.share(0.7).until(Date.now() + mostMs);
    this.take(
      "sampling",
      sample(
        this.logic,
        this.missing,
        { largest: wce?.isProved ? wce.value : undefined, ceiling: this.ceiling },
        this.options.seed ?? 1,
        job,
      ),
    );
  }

  /** Tables give the worst case without an input that reaches it. */
  private findWitness(): void {
    const { wce } = this.found;
    if (!wce || wce.pattern || wce.value === 0n) return;
    wce.pattern = witnessBySat(this.logic.graph, this.logic.distance, wce.value, this.share(0.5));
  }
}
