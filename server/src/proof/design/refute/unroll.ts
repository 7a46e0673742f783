// Bounded model checking: asks SAT for a short run that breaks a claim.
import { CircuitSolver } from "../../../engines/sat/solver";
import { FALSE, type Literal, Xag } from "../../../netlist/xag";
import type { Job } from "../../../runtime/job";
import type { Quarry, Run } from "./quarry";

/** Of all the cycles together, and of the question about one. */
const MOST = { gates: 200_000, cycles: 256, conflicts: 3000, unanswered: 3 };

/** The run is the shortest there is, unless the solver gave up on a shorter one. */
export function runByUnrolling(
  { machine, uses, broken, startsAtZero, startsWithReset }: Quarry,
  longest: number,
  job: Job<never>,
): Run | undefined {
  const { inputBits, unknownBits } = machine;
  const length = Math.min(longest, MOST.cycles, Math.floor(MOST.gates / machine.graph.size));
  if (length < 1) return undefined;
  const graph = new Xag(unknownBits + length * inputBits);
  const inputsAt = (cycle: number): Literal[] =>
    machine.inputs.flatMap(({ first, width }, input) => {
      const use = uses[input];
      if (cycle === 0 && startsWithReset && typeof use === "object") return [use.reset];
      if (use === "clock") return [FALSE];
      const from = unknownBits + cycle * inputBits + first;
      return Array.from({ length: width }, (_, bit) => graph.input(from + bit));
    });
  let state = machine.start.map((start) =>
    start < 2 ? start : startsAtZero ? FALSE : graph.input(start - 2),
  );
  const solver = new CircuitSolver(graph, job);
  try {
    for (let cycle = 0, unanswered = 0; cycle < length && unanswered < MOST.unanswered; cycle++) {
      if (job.spend(machine.graph.size * 2e-3)) break;
      const frame = [...inputsAt(cycle), ...state];
      const [isBroken, ...next] = graph.import(machine.graph, frame, [broken, ...machine.next]);
      state = next;
      const answer = solver.solve([isBroken], MOST.conflicts);
      if (answer === "unknown") unanswered++;
      if (answer !== "satisfiable") continue;
      const pattern = solver.pattern();
      return {
        start: pattern.slice(0, unknownBits),
        inputs: Array.from({ length: cycle + 1 }, (_, at) =>
          Uint8Array.from(inputsAt(at), (bit) => (bit < 2 ? bit : pattern[(bit >> 1) - 1])),
        ),
      };
    }
    return undefined;
  } finally {
    solver.dispose();
  }
}
