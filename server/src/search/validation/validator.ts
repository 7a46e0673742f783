import { exhaustiveCost, LONGEST_SIMULATION, proveNever, type Verdict } from "../../engines/prove";
import type { Random } from "../../engines/random";
import { emptyNetwork, type Network } from "../../netlist/network";
import { FALSE, Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import { Clock } from "../clock";
import { Pricer } from "../pricing";
import { breach, type Problem } from "../problem";
import { WORK } from "../tuning";
import { BudgetLogic, type WithBudget, withInputCount } from "./budget-logic";
import { MeanBank } from "./mean-bank";
import { WorstCaseBank } from "./worst-case-bank";

/** Decides whether networks keep a problem's limits. */
export class Validator {
  readonly bank: WorstCaseBank;
  readonly meanBank?: MeanBank;
  readonly pricer: Pricer;
  /** Nodes of the largest network with its budgetLogic. */
  readonly capacity: number;
  /** Whether simulation can settle every proof, so that none needs a limit. */
  readonly isSimulable: boolean;
  private readonly budgetLogic: BudgetLogic;
  private readonly buffer: Network;

  constructor(
    private readonly problem: Problem,
    random: Random,
    readonly clock = new Clock(false),
  ) {
    const { start, reference, bound, means, largest } = problem;
    this.budgetLogic = new BudgetLogic(problem, bound);
    // A smaller bound's comparators can be longer, but never by more than the whole budgetLogic.
    this.capacity = largest + this.budgetLogic.size * 2 + start.outputs.length * 16 + 64;
    this.bank = new WorstCaseBank(reference, this.capacity, random);
    if (means.length > 0) this.meanBank = new MeanBank(problem, this.capacity, random);
    this.pricer = new Pricer(problem.pricing, problem.workload);
    this.buffer = emptyNetwork(start.inputCount + start.outputs.length, this.capacity);
    // A miter is about twice the circuit.
    this.isSimulable = 2.5 * exhaustiveCost(start, start.outputs) <= LONGEST_SIMULATION;
  }

  /** Whether a network keeps every limit, the one on delay included. A proof gets about `mostMs`. */
  rule(network: Network, job: Job, mostMs = Infinity): "holds" | "broken" | "undecided" {
    if (!this.passesBanks(network) || this.pricer.ofNetwork(network).score === Infinity)
      return "broken";
    if (this.excess(network) > 1) return "broken";
    const { status } = this.prove(network, this.problem.bound, job, mostMs);
    return ({ proved: "holds", refuted: "broken", unknown: "undecided" } as const)[status];
  }

  /** A quick test, which proves nothing unless the banks are complete. */
  passesBanks(network: Network): boolean {
    if (network.size + network.outputs.length > this.problem.largest) return false;
    const checked = this.attach(network);
    this.clock.work(checked.size * WORK.perNode.banks);
    if (this.bank.findViolations(checked, 1).length > 0) return false;
    const means = this.meanBank?.measure(checked) ?? [];
    return means.every((mean, index) => mean <= this.problem.means[index].most);
  }

  /** Where means are only sampled: the largest share of its limit that one may truly be. Else 0. */
  excess(network: Network): number {
    const { meanBank, problem } = this;
    if (!meanBank || meanBank.isExact) return 0;
    const checked = this.attach(network);
    const ends = meanBank.upperEnds(checked);
    this.clock.work(checked.size * meanBank.blocksRun * WORK.perNode.block);
    return Math.max(...ends.map((end, index) => end && end / problem.means[index].most));
  }

  /**
   * Proves the limits on every input for a network that has passed the banks. They learn from a
   * failure.
   */
  prove(network: Network, bound: bigint, outer: Job, mostMs: number): Verdict {
    if (this.bank.isComplete) return { status: "proved", method: "exhaustive" };
    const { problem, clock } = this;
    const miter = new Xag(network.inputCount, network.size * 3);
    const exact = miter.import(problem.reference.graph, miter.inputs(), problem.reference.outputs);
    const approximate = miter.import(network, miter.inputs(), network.outputs);
    const bad = breach(miter, problem, { exact, approximate }, bound);
    const { job, conflicts } = clock.allow(this.isSimulable ? Infinity : mostMs, outer);
    const verdict = proveNever(miter, bad, job, conflicts);
    if (verdict.status === "refuted") this.bank.learn(verdict.pattern);
    if (verdict.status === "unknown") clock.wait(mostMs);
    else if (verdict.status === "proved" && verdict.method === "exhaustive")
      clock.work(exhaustiveCost(miter, [bad]) / WORK.evaluationsPerVisit);
    clock.work(miter.size * (bad === FALSE ? WORK.perNode.trivialProof : WORK.perNode.proof));
    return verdict;
  }

  private attach(network: Network): WithBudget {
    return this.budgetLogic.attach(withInputCount(network, this.buffer.inputCount, this.buffer));
  }
}
