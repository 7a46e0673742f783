import { CircuitSolver } from "../../engines/sat/solver";
import { exceeds, numberFromBits, type Vector } from "../../netlist/bit-vectors";
import { evaluate, type Literal, type Xag } from "../../netlist/xag";
import type { Job } from "../../runtime/job";
import type { Worst } from "../findings";

/** The largest number that the bits spell, settled from the top bit down. Out of time, the best seen. */
export function largestBySat(
  graph: Xag,
  bits: Vector,
  start: Uint8Array | undefined,
  job: Job,
): Worst {
  const solver = new CircuitSolver(graph, job);
  const best = (pattern: Uint8Array): Worst => ({
    value: numberFromBits(evaluate(graph, pattern, bits)),
    pattern,
    isProved: false,
  });
  let worst = best(start ?? new Uint8Array(graph.inputCount));
  const settled: Literal[] = [];
  try {
    for (let bit = bits.length - 1; bit >= 0; bit--) {
      const isSet = (): number => Number((worst.value >> BigInt(bit)) & 1n);
      const answer = isSet() ? undefined : solver.solve([...settled, bits[bit]]);
      if (answer === "unknown") return worst;
      if (answer === "satisfiable") worst = best(solver.pattern());
      settled.push(bits[bit] ^ isSet() ^ 1);
    }
    return { ...worst, isProved: true };
  } finally {
    solver.dispose();
  }
}

/** An input on which the bits spell at least `value`, if one is found in time. */
export function witnessBySat(
  graph: Xag,
  bits: Vector,
  value: bigint,
  job: Job,
): Uint8Array | undefined {
  const reaches = exceeds(graph, bits, value - 1n);
  const solver = new CircuitSolver(graph, job);
  const pattern = solver.solve([reaches]) === "satisfiable" ? solver.pattern() : undefined;
  solver.dispose();
  return pattern;
}
