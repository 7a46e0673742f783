// The largest number that some bits of a graph can spell, by three engines.
import { BddOracle } from "../../../engines/bdd/bdd-oracle";
import { inputOrder } from "../../../engines/input-order";
import { GivesWay, InputWeights } from "../../../engines/oracle";
import { SIMULATION_SPEED } from "../../../engines/prove";
import { CircuitSolver } from "../../../engines/sat/solver";
import { Simulator } from "../../../engines/simulation/simulator";
import { type Literal, supportOf, type Xag } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";

/**
 * For each list of bits, lowest first, a number that it never passes when read unsigned. Undefined
 * means no answer.
 */
export type Peaks = (graph: Xag, numbers: Literal[][], job: Job) => bigint[] | undefined;

/** Finding the peaks of a block of patterns takes about as long as simulating this many gates. */
export const PEAK_GATES = 1000;
const CONFLICTS_PER_BIT = 10_000;

/** Exact. The caller sees to it that there are few enough inputs. */
export const peaksBySimulation: Peaks = (graph, numbers, job) => {
  const roots = numbers.flat();
  const support = supportOf(graph, roots);
  const simulator = new Simulator(graph, roots, 2 ** support.length);
  let taken = 0;
  const planes = numbers.map(({ length }) => simulator.signals.slice(taken, (taken += length)));
  const peaks = numbers.map(() => 0n);
  const blockMs = ((graph.size + PEAK_GATES) * simulator.patternCount) / SIMULATION_SPEED;
  for (let block = 0; block < simulator.blockCount(support.length); block++) {
    if (block % 64 === 63 && job.spend(64 * blockMs)) return undefined;
    simulator.enumerate(support, block, block > 0 ? block - 1 : undefined);
    simulator.run();
    planes.forEach((signals, at) => {
      const value = simulator.numberAt(signals, simulator.largestAt(signals));
      if (value > peaks[at]) peaks[at] = value;
    });
  }
  return peaks;
};

/** Exact, within a limit on nodes. The last number decides the order of the variables. */
const byBddWithin =
  (limit: number): Peaks =>
  (graph, numbers, job) => {
    const order = inputOrder(
      graph,
      numbers[numbers.length - 1].map((bit) => [bit]),
    );
    try {
      const options = { order, limit, sifts: false };
      const oracle = new BddOracle(graph, new InputWeights(graph.inputCount), options, job);
      oracle.prepare(numbers.flat());
      return numbers.map((bits) => oracle.largest(bits).value);
    } catch (error) {
      if (error instanceof GivesWay) return undefined;
      throw error;
    }
  };

export const peaksByBdd = byBddWithin(500_000);
/** It gives up within some 50 ms. */
export const peaksBySmallBdd = byBddWithin(30_000);

/** From the top bit down. From the first bit that is not decided, all count as ones. */
export const peaksBySat: Peaks = (graph, numbers, job) => {
  const solver = new CircuitSolver(graph, job);
  try {
    return numbers.map((bits) => {
      const chosen: Literal[] = [];
      let peak = (1n << BigInt(bits.length)) - 1n;
      for (let at = bits.length - 1; at >= 0; at--) {
        const answer = solver.solve([...chosen, bits[at]], CONFLICTS_PER_BIT);
        if (answer === "unknown") break;
        if (answer === "satisfiable") chosen.push(bits[at]);
        else peak -= 1n << BigInt(at);
      }
      return peak;
    });
  } finally {
    solver.dispose();
  }
};
