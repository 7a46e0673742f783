import { Random } from "../../engines/random";
import { type Network, networkOf } from "../../netlist/network";
import type { Job } from "../../runtime/job";
import { Clock } from "../clock";
import type { Candidate, MethodInput } from "../method";
import type { Scored } from "../pricing";
import { PRUNING, ROUNDS, WORK } from "../tuning";
import { Validator } from "../validation/validator";
import { type Edit, edited } from "./edits";

/** Tries edits of a circuit against its budget, and keeps the method's time. */
export class Trials {
  /** The best circuits that were proved, best first. */
  readonly candidates: (Candidate & Scored & { edits: Edit[] })[] = [];
  readonly clock: Clock;
  readonly random: Random;
  private readonly proofMs: number;
  private readonly validator: Validator;
  private readonly started: number;
  private readonly totalMs: number;

  constructor(
    private readonly input: MethodInput,
    readonly job: Job<{ area: number }>,
  ) {
    const { effort, seed } = input;
    this.clock = new Clock(Boolean(effort));
    this.random = new Random(seed);
    this.validator = new Validator(input.problem, this.random, this.clock);
    this.started = this.clock.now;
    this.totalMs = effort ? effort * PRUNING.msPerEffort : job.left;
    this.proofMs = Math.max(ROUNDS.leastProofMs, this.totalMs * PRUNING.proofShare);
  }

  /** The share of the time that is used: 1 or more once the method must end. */
  get spent(): number {
    return this.job.stopped ? 1 : (this.clock.now - this.started) / this.totalMs;
  }

  /** A quick test, whose failure is certain. */
  passesSimulation(edits: Edit[]): boolean {
    return this.validator.passesBanks(this.networkWith(edits));
  }

  /** Proves the budget, and keeps the circuit if it is the best so far. */
  rule(edits: Edit[]): "holds" | "broken" | "undecided" {
    const [network, started] = [this.networkWith(edits), Date.now()];
    const verdict = this.validator.rule(network, this.job, this.proofMs);
    if (verdict === "holds") this.offer(edits, network, Date.now() - started);
    return verdict;
  }

  /** The same for a circuit that the method has proved itself. */
  accept(edits: Edit[], proofMs: number): Scored {
    return this.offer(edits, this.networkWith(edits), proofMs);
  }

  private offer(edits: Edit[], network: Network, proofMs: number): Scored {
    const scored = this.validator.pricer.ofNetwork(network);
    this.clock.work(network.size * WORK.pruning.pricing);
    if (scored.score < (this.candidates[0]?.score ?? Infinity)) {
      this.candidates.unshift({ edits, network, proofMs, ...scored });
      this.candidates.splice(PRUNING.mostCandidates);
      this.job.report({ area: scored.area });
    }
    return scored;
  }

  private networkWith(edits: Edit[]): Network {
    const { netlist, region } = this.input;
    this.clock.work(netlist.size * WORK.pruning.edit);
    return networkOf(edited(netlist, edits), region);
  }
}
