import type { ProofMethod } from "../../../common/approximation";
import { coneOf, FALSE, type Literal, supportOf, type XagData } from "../netlist/xag";
import type { Job } from "../runtime/job";
import { fraig } from "./sat/fraig";
import { CircuitSolver } from "./sat/solver";
import { Simulator } from "./simulation/simulator";

export type Verdict =
  | { status: "proved"; method: Exclude<ProofMethod, "algebra" | "composition"> }
  | { status: "refuted"; pattern: Uint8Array }
  | { status: "unknown" };

/** Gate evaluations that simulation is always preferred for: some 20 ms. */
const QUICK_SIMULATION = 2 ** 33;
/** And the most that it is tried for at all: about a second. */
export const LONGEST_SIMULATION = 2 ** 39;

/** Gate evaluations a millisecond on one core, a little on the hopeful side. */
export const SIMULATION_SPEED = 4e8;

/** The gate evaluations that it takes to try every input that `roots` depend on. */
export function exhaustiveCost(graph: XagData, roots: Literal[]): number {
  const gates = coneOf(graph, roots).reduce((count, needed) => count + needed, 0);
  return gates * 2 ** supportOf(graph, roots).length;
}

/** Decides whether `bad` is false on every input. `conflicts` limits the last SAT call. */
export function proveNever(graph: XagData, bad: Literal, job: Job, conflicts?: number): Verdict {
  if (bad === FALSE) return { status: "proved", method: "structure" };
  const cost = exhaustiveCost(graph, [bad]);
  if (cost <= QUICK_SIMULATION) return simulateAll(graph, bad, job);
  const quick = solve(graph, bad, cost <= LONGEST_SIMULATION ? 300 : 3000, job);
  if (quick.status !== "unknown" || job.stopped) return quick;
  if (cost <= LONGEST_SIMULATION) return simulateAll(graph, bad, job);
  const { graph: reduced, roots } = fraig(graph, [bad], 300, job);
  if (roots[0] === FALSE) return { status: "proved", method: "sat" };
  if (exhaustiveCost(reduced, roots) <= LONGEST_SIMULATION)
    return simulateAll(reduced, roots[0], job);
  return solve(reduced, roots[0], conflicts, job);
}

function solve(graph: XagData, bad: Literal, conflicts: number | undefined, job: Job): Verdict {
  const solver = new CircuitSolver(graph, job);
  try {
    const answer = solver.solve([bad], conflicts);
    if (answer === "satisfiable") return { status: "refuted", pattern: solver.pattern() };
    return answer === "unsatisfiable" ? { status: "proved", method: "sat" } : { status: "unknown" };
  } finally {
    solver.dispose();
  }
}

function simulateAll(graph: XagData, bad: Literal, job: Job): Verdict {
  const support = supportOf(graph, [bad]);
  const simulator = new Simulator(graph, [bad], 2 ** support.length);
  const blockMs = (graph.size * simulator.patternCount) / SIMULATION_SPEED;
  for (let block = 0; block < simulator.blockCount(support.length); block++) {
    if (block % 64 === 63 && job.spend(64 * blockMs)) return { status: "unknown" };
    simulator.enumerate(support, block, block > 0 ? block - 1 : undefined);
    simulator.run();
    const found = simulator.kernel.call.nextSet(simulator.signals[0], 0, simulator.rowBytes);
    if (found >= 0)
      return { status: "refuted", pattern: simulator.inputsAt(found, graph.inputCount) };
  }
  return { status: "proved", method: "exhaustive" };
}
