// The figures of one miter as they come in, and how each engine is asked for those that are missing.
import { mergeEquivalent } from "../../engines/algebra/equivalent-words";
import { BddOracle } from "../../engines/bdd/bdd-oracle";
import { ModelCounter } from "../../engines/counting/counter";
import { inputOrder } from "../../engines/input-order";
import { GivesWay } from "../../engines/oracle";
import { fraig } from "../../engines/sat/fraig";
import { differingPositions } from "../../engines/sat/fraig-pair";
import type { Job } from "../../runtime/job";
import { ErrorLogic } from "../error-logic";
import { type Finding, isProved } from "../findings";
import type { AnyMetric } from "../metric";
import {
  enginesOf,
  findEach,
  type Findings,
  isWorstCase,
  LIMIT_NAMES,
  METRIC_NAMES,
  type MetricName,
} from "../metrics";
import type { Miter } from "../miter";
import { worstByAlgebra } from "./by-algebra";
import { witnessBySat } from "./by-sat";
import { byTables } from "./by-tables";
import { exhaustive, exhaustivePlan } from "./exhaustive";
import { sample } from "./sampling";
import { BddWeigher, Weigher } from "./weigher";

/** The engines that can be asked for by name. */
export const ENGINES = [
  "exhaustive",
  "bdd",
  "tables",
  "counting",
  "sat",
  "algebra",
  "sampling",
] as const;

export type EngineName = (typeof ENGINES)[number];

/** What a figure is credited to. */
export type Credit = EngineName | "trace" | "equivalence";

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
  engines: Partial<Record<MetricName, Credit>>;
}

const MAIN: MetricName[] = ["er", "med", "wce", "mse"];

/** The time of each other figure, when none was asked for by name. */
export const SIDE_MS = 400;

/** Nodes of a first try with BDDs, and the most that ever fit in memory with their weights. */
export const BDD_NODES = { quick: 300_000, most: 8_000_000 };

function isOnlySimulated(name: MetricName): boolean {
  const { bdd, counting, tables, sat, algebra } = enginesOf(name);
  return [bdd, counting, tables, sat, algebra].every((support) => support === "declines");
}

function unlessGivingWay(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof GivesWay)) throw error;
  }
}

export class Measurement {
  logic: ErrorLogic;
  readonly found: Findings = {};
  readonly engines: Comparison["engines"] = {};
  /** Once fraiging has shown that, every figure is a formality for whichever engine comes next. */
  private isEquivalent = false;
  private ceiling?: bigint;
  private readonly wanted: MetricName[];

  constructor(
    miter: Miter,
    readonly options: CompareOptions,
    readonly job: Job,
  ) {
    this.logic = new ErrorLogic(miter);
    this.ceiling = options.ceiling;
    const asked = options.metrics ?? METRIC_NAMES;
    const needsWorstCase = asked.some((name) => {
      const { sampling } = enginesOf(name);
      return sampling.as === "share" && sampling.ofWorstCase;
    });
    this.wanted = [...new Set([...MAIN, ...LIMIT_NAMES, ...METRIC_NAMES])].filter(
      (name) => asked.includes(name) || (name === "wce" && needsWorstCase),
    );
  }

  get missing(): MetricName[] {
    return this.wanted.filter((name) => !isProved(this.found[name]));
  }

  /** The missing figures that are worth a long search. Those that only simulation gives are not. */
  get pressing(): MetricName[] {
    return this.missing.filter(
      (name) => !isOnlySimulated(name) && (this.options.metrics || MAIN.includes(name)),
    );
  }

  take(engine: Credit, findings: Findings): void {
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

  private jobFor(name: MetricName, job: Job): Job {
    return this.pressing.includes(name) || this.options.engine ? job : job.within(SIDE_MS);
  }

  /**
   * Asks an engine for each missing figure in turn. It may give way on one and still get the next.
   */
  private askEach(
    engine: EngineName,
    job: Job,
    find: (engines: AnyMetric["engines"], job: Job, name: MetricName) => Finding | undefined,
  ): void {
    for (const name of this.missing)
      unlessGivingWay(() =>
        this.take(
          engine,
          findEach([name], (engines) => find(engines, this.jobFor(name, job), name)),
        ),
      );
  }

  /** Circuits that simulation cannot tell apart are left to fraiging, which settles every figure. */
  differs(): boolean {
    const { graph, exact, approximate } = this.logic.miter;
    return differingPositions(graph, [...exact, ...approximate]).length > 0;
  }

  fraig(): void {
    const { miter } = this.logic;
    const { first, second, ...merged } = mergeEquivalent(
      { graph: miter.graph, first: miter.exact, second: miter.approximate },
      miter.words.map((word) => word.bits),
      this.job.share(0.5),
    );
    const job = this.job.share(0.15).within(500 + miter.graph.size / 8);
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

  async simulate(job: Job): Promise<void> {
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

  useBdds(limit: number, job: Job): void {
    const { logic } = this;
    unlessGivingWay(() => {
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
      const weigher = new BddWeigher(oracle, logic);
      this.askEach("bdd", job, ({ bdd }, own) => {
        if (bdd === "declines") return undefined;
        oracle.bdd.job = own;
        oracle.tidy();
        return bdd(weigher);
      });
    });
  }

  useAlgebra(job: Job): void {
    const isOfUse = this.missing.some((name) => {
      const { algebra, sampling } = enginesOf(name);
      return (
        algebra !== "declines" ||
        (sampling.as === "mean" && sampling.wantsCeiling && this.ceiling === undefined)
      );
    });
    const found = isOfUse ? worstByAlgebra(this.logic.miter, job) : undefined;
    if (!found) return;
    if (found.most < (this.ceiling ?? Infinity)) this.ceiling = found.most;
    this.askEach("algebra", job, ({ algebra }) =>
      algebra === "declines" ? undefined : algebra(found),
    );
  }

  useTables(job: Job): void {
    const listsValues = this.missing
      .map(enginesOf)
      .some(({ tables }) => tables !== "declines" && tables.listsValues);
    unlessGivingWay(() => {
      const summary = byTables(this.logic, listsValues, job);
      this.askEach("tables", job, ({ tables }) =>
        tables === "declines" ? undefined : tables.found(summary),
      );
    });
  }

  useSat(job: Job): void {
    this.askEach("sat", job, ({ sat }, own, name) => {
      const start = isWorstCase(name) ? this.found[name]?.pattern : undefined;
      return sat === "declines" ? undefined : sat(this.logic, start, own);
    });
  }

  count(job: Job): void {
    const { logic } = this;
    unlessGivingWay(() => {
      const counter = new ModelCounter(logic.graph, logic.inputs, this.order(), job);
      const weigher = new Weigher(counter, logic);
      this.askEach("counting", job, ({ counting }, own) => {
        counter.job = own;
        return counting === "declines" ? undefined : counting(weigher, this.found.wce);
      });
    });
  }

  sample(mostMs: number): void {
    const { wce } = this.found;
    const job = this.job.share(0.7).within(mostMs);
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
  findWitness(): void {
    const { wce } = this.found;
    if (!wce || wce.pattern || wce.value === 0n) return;
    wce.pattern = witnessBySat(
      this.logic.graph,
      this.logic.distance,
      wce.value,
      this.job.share(0.5),
    );
  }
}
